"""Reads what a viewport shows, how it is lit, and how it looks at it."""

from dataclasses import replace
from pathlib import Path

import bpy
import numpy as np
from bpy.types import Depsgraph, LayerCollection

from ...core.errors import Error
from ...core.images.pixels import srgb_to_linear
from ...core.scene.materials import Color
from ...core.scene.motion import turned_scene
from ...core.scene.scene import Scene, View, World
from ...core.scene.studio import in_studio, with_view
from .. import compat
from ..read.evaluated.background import for_viewports
from ..read.object import Purpose
from ..read.scene import Shows, read_scene
from ..read.world import hdri_world
from ..settings.model_holders import all_owners, has_model
from ..types import Context, Object
from .live_updates import clock
from .resources import resources

_OBJECT_TYPES = ("mesh", "curve", "surf", "meta", "font", "empty", "curves")


def is_rendered(context: Context) -> bool:
    return context.space_data.shading.type == "RENDERED" and context.engine == "RTSHADING"


def is_in_studio(context: Context) -> bool:
    return context.scene.rtshading.viewport_light == "STUDIO" and not is_rendered(context)


def why_paused(context: Context) -> str:
    """Empty unless the viewport is set to show something that the models would hide."""
    shading = context.space_data.shading
    if shading.type in ("WIREFRAME", "RENDERED") and not is_rendered(context):
        return "Shows in Solid and Material Preview, and in Rendered with the RT Shading engine"
    if shading.type == "SOLID" and shading.show_xray and shading.xray_alpha < 1:
        return "Paused while X-Ray is on"
    return ""


def unannounced_state(context: Context, depsgraph: Depsgraph) -> object:
    """What the scenes depend on that changes with no update."""
    space = context.space_data
    return (
        depsgraph.as_pointer(),
        len(bpy.data.images),
        for_viewports.results,
        (space.shading.type, is_rendered(context), _uses_scenes(context, "world")),
        space.local_view is None,
        space.use_local_collections,
        [getattr(space, f"show_object_viewport_{kind}") for kind in _OBJECT_TYPES],
    )


def read_scenes(context: Context, depsgraph: Depsgraph) -> list[Scene]:
    """One for each side of the split."""
    settings, rendered = context.scene.rtshading, is_rendered(context)
    if not (rendered or settings.skybox or settings.show_map or any(map(has_model, all_owners()))):
        return [Scene()]
    purpose = replace(
        purpose_of(context),
        viewport=not rendered,
        needs_plain=rendered or _plain_objects_matter(context),
        background=for_viewports,
    )
    other = {"model": settings.split_model, "technique": settings.split_technique}
    right = replace(purpose, changes={name: value for name, value in other.items() if value != "SAME"})
    shows = shown_in(context, depsgraph)
    return [
        read_scene(depsgraph, resources().meshes, shows, each)
        for each in (purpose, right)[: 1 + settings.split]
    ]


def purpose_of(context: Context) -> Purpose:
    """A world that `lit` replaces is not read."""
    needs_world = context.scene.rtshading.skybox if is_in_studio(context) else _uses_scenes(context, "world")
    return Purpose(
        shows_all=context.space_data.shading.type == "SOLID", world=None if needs_world else World()
    )


def shown_in(context: Context, depsgraph: Depsgraph) -> Shows:
    # Local view, and hiding the lights' icons, should not put the lights out.
    lamps = {member for member in _unhidden(depsgraph.view_layer.layer_collection) if member.type == "LIGHT"}

    def shows(original: Object) -> bool:
        return (
            not original.hide_get()
            if original in lamps
            else original.visible_get(viewport=context.space_data)
        )

    return shows


def lighting_state(context: Context) -> object:
    """Equal for as long as `lit` makes the same of a scene."""
    settings, shading = context.scene.rtshading, context.space_data.shading
    if is_in_studio(context):
        return (settings.studio_turn[:], _facing(context))
    hdri = None
    if not _uses_scenes(context, "world"):
        turn = compat.hdri_follows_view(shading) and _facing(context)
        hdri = (shading.studio_light, shading.studiolight_intensity, shading.studiolight_rotate_z, turn)
    return (hdri, _uses_scenes(context, "lights"), _angles(context), context.scene.cursor.location[:])


def lit(context: Context, scene: Scene) -> Scene:
    """As the studio light, the viewport's own switches and the turntable have it."""
    shading, to_view = context.space_data.shading, np.array(context.region_data.view_matrix)
    if is_in_studio(context):
        return in_studio(scene, np.linalg.pinv(to_view), *context.scene.rtshading.studio_turn)
    if not _uses_scenes(context, "lights"):
        scene = replace(scene, lights=())
    if not _uses_scenes(context, "world"):
        path = Path(shading.selected_studio_light.path)
        try:
            world = hdri_world(path, shading.studiolight_intensity, -shading.studiolight_rotate_z)
        except Error as refusal:
            return replace(scene, notices=(*scene.notices, str(refusal)))
        world = with_view(world, to_view) if compat.hdri_follows_view(shading) else world
        scene = replace(scene, world=world, environment_light="MODEL")
    return turned_scene(scene, np.array(context.scene.cursor.location), *_angles(context))


def view_of(context: Context) -> View:
    region, rendered = context.region_data, is_rendered(context)
    return View(
        world_to_view=np.array(region.view_matrix),
        projection=np.array(region.window_matrix),
        clip_planes=np.array([plane[:] for plane in region.clip_planes]) if region.use_clip_planes else None,
        sky=not context.scene.render.film_transparent if rendered else context.scene.rtshading.skybox,
        backdrop=None if rendered else _backdrop(context),
    )


def needs_headlight(context: Context, scene: Scene) -> bool:
    """Whether, with no lamp, nothing would show the form."""
    is_lit_by_world = (
        scene.environment_light == "MODEL" and scene.world.panorama and not scene.world.only_reflected
    )
    return not (scene.lights or is_lit_by_world or is_rendered(context))


def _uses_scenes(context: Context, what: str) -> bool:
    """Its "lights", or its "world"."""
    shading = context.space_data.shading
    return shading.type == "SOLID" or getattr(
        shading, f"use_scene_{what}{'_render' * (shading.type == 'RENDERED')}"
    )


def _facing(context: Context) -> object:
    return context.region_data.view_matrix.to_quaternion()[:]


def _angles(context: Context) -> tuple[float, float]:
    settings = context.scene.rtshading
    turns = settings.turntable and context.region_data.view_perspective != "CAMERA"
    return clock.table * turns, clock.orbit * settings.orbit_lights


def _plain_objects_matter(context: Context) -> bool:
    """Whether they cast, catch or are mirrored. Reading a heavy scene for nothing would be slow."""
    settings = context.scene.rtshading
    world_casts = settings.environment_light == "MODEL" or not _uses_scenes(context, "world")
    lamps_cast = any(light.use_shadow and light.users for light in bpy.data.lights)
    if settings.shadows != "NONE" and not is_in_studio(context) and (world_casts or lamps_cast):
        return True
    return any(owner.rtshading.live for owner in all_owners())


def _unhidden(layer: LayerCollection) -> set[bpy.types.Object]:
    """The objects of the collections whose eye is open."""
    if layer.hide_viewport or layer.exclude:
        return set()
    return set(layer.collection.objects).union(*map(_unhidden, layer.children))


def _backdrop(context: Context) -> Color:
    shading, world = context.space_data.shading, context.scene.world
    if shading.type == "SOLID" and shading.background_type == "VIEWPORT":
        red, green, blue = shading.background_color[:]
    elif shading.type == "SOLID" and shading.background_type == "WORLD" and world:
        red, green, blue = world.color[:]
    else:
        theme = context.preferences.themes[0].view_3d.space.gradients
        red, green, blue = srgb_to_linear(np.array(theme.high_gradient))
    return (red, green, blue)
