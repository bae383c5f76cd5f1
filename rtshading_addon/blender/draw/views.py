"""Reads what a viewport shows, and how it looks at it."""

from dataclasses import replace
from typing import Any

import bpy
import numpy as np

from ...core.images.pixels import srgb_to_linear
from ...core.scene.materials import Color
from ...core.scene.motion import turned_scene
from ...core.scene.scene import Scene, View
from ..read.object import Purpose
from ..read.scene import read_scene
from ..settings.model_holders import all_owners, has_model
from .live_updates import clock
from .resources import resources

_OBJECT_TYPES = ("mesh", "curve", "surf", "meta", "font", "empty")


def is_rendered(context: Any) -> bool:
    return context.space_data.shading.type == "RENDERED" and context.engine == "RTSHADING"


def why_paused(context: Any) -> str:
    """Empty unless the viewport is set to show something that the models would hide."""
    shading = context.space_data.shading
    if shading.type in ("WIREFRAME", "RENDERED") and not is_rendered(context):
        return "Shows in Solid and Material Preview, and in Rendered with the RT Shading engine"
    if shading.type == "SOLID" and shading.show_xray and shading.xray_alpha < 1:
        return "Paused while X-Ray is on"
    return ""


def unannounced_state(context: Any, depsgraph: Any) -> object:
    """What the scenes depend on that changes with no update."""
    space = context.space_data
    return (
        depsgraph.as_pointer(),
        len(bpy.data.images),
        is_rendered(context),
        space.local_view is None,
        space.use_local_collections,
        [getattr(space, f"show_object_viewport_{kind}") for kind in _OBJECT_TYPES],
    )


def read_scenes(context: Any, depsgraph: Any) -> list[Scene]:
    """One for each side of the split."""
    settings, space, rendered = context.scene.rtshading, context.space_data, is_rendered(context)
    if not rendered and not settings.skybox and not any(map(has_model, all_owners())):
        return [Scene()]
    # Local view, and hiding the lights' icons, should not put the lights out.
    lit = {member for member in _unhidden(depsgraph.view_layer.layer_collection) if member.type == "LIGHT"}

    def shows(original: Any) -> bool:
        return not original.hide_get() if original in lit else original.visible_get(viewport=space)

    purpose = Purpose(viewport=not rendered, needs_plain=rendered or _plain_objects_matter(settings))
    other = {"model": settings.split_model, "technique": settings.split_technique}
    right = replace(purpose, changes={name: value for name, value in other.items() if value != "SAME"})
    return [
        read_scene(depsgraph, resources().meshes, shows, each)
        for each in (purpose, right)[: 1 + settings.split]
    ]


def in_motion(context: Any, scene: Scene) -> Scene:
    settings = context.scene.rtshading
    turns = settings.turntable and context.region_data.view_perspective != "CAMERA"
    pivot = np.array(context.scene.cursor.location)
    return turned_scene(scene, pivot, clock.table * turns, clock.orbit * settings.orbit_lights)


def view_of(context: Any) -> View:
    region, rendered = context.region_data, is_rendered(context)
    return View(
        world_to_view=np.array(region.view_matrix),
        projection=np.array(region.window_matrix),
        headlight=not rendered,
        clip_planes=np.array([plane[:] for plane in region.clip_planes]) if region.use_clip_planes else None,
        sky=not context.scene.render.film_transparent if rendered else context.scene.rtshading.skybox,
        backdrop=None if rendered else _backdrop(context),
    )


def _plain_objects_matter(settings: Any) -> bool:
    """Whether they cast, catch or are mirrored. Reading a heavy scene for nothing would be slow."""
    lights: Any = bpy.data.lights
    if settings.shadows != "NONE" and any(light.use_shadow and light.users for light in lights):
        return True
    return any(owner.rtshading.live for owner in all_owners())


def _unhidden(layer: Any) -> set[Any]:
    """The objects of the collections whose eye is open."""
    if layer.hide_viewport or layer.exclude:
        return set()
    return set(layer.collection.objects).union(*map(_unhidden, layer.children))


def _backdrop(context: Any) -> Color:
    shading, world = context.space_data.shading, context.scene.world
    if shading.type == "SOLID" and shading.background_type == "VIEWPORT":
        return shading.background_color[:]
    if shading.type == "SOLID" and shading.background_type == "WORLD" and world:
        return world.color[:]
    theme = context.preferences.themes[0].view_3d.space.gradients
    red, green, blue = srgb_to_linear(np.array(theme.high_gradient))
    return (red, green, blue)
