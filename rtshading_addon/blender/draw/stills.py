"""Renders a scene through its camera, with or without a window."""

import warnings
from collections.abc import Callable, Mapping
from typing import cast

import bpy
import numpy as np
from bpy.types import Collection, Depsgraph, Object

from ...core.arrays import Floats
from ...core.errors import Error, require_whole
from ...core.scene.motion import turned_scene, turned_view
from ...core.scene.scene import Instances, Scene, View
from ...rendering.device.target import Target
from ...rendering.still import render_still
from .. import types
from ..images import notice_unsaved_pixels
from ..read.object import Purpose
from ..read.scene import read_scene
from .gpu_context import require_gpu_context
from .live_updates import angles_at_frame
from .resources import Resources, resources

MAX_SIDE = 16384
MAX_SAMPLES = 1024


def render(scene: types.Scene, width: int, height: int, samples: int) -> Floats:
    require_scene(scene)
    require_whole("width", width, 1, MAX_SIDE)
    require_whole("height", height, 1, MAX_SIDE)
    require_whole("samples", samples, 1, MAX_SAMPLES)
    require_camera(scene, scene.camera)
    plain, depsgraph = read_for_still(scene, purpose_for(width, height))
    plain, view = in_motion(scene, plain, camera_view(scene, depsgraph, width, height, scene.camera))
    pixels = draw_still(resources(), plain, view, (width, height), samples)
    for notice in resources().still.notices:
        warnings.warn(notice, stacklevel=4)
    return pixels


def purpose_for(width: int, height: int) -> Purpose:
    """A small picture needs no large textures."""
    return Purpose(largest_texture=max(4 * width, 4 * height, 1024))


def output_size(scene: types.Scene) -> tuple[int, int]:
    output = scene.render
    width, height = (
        max(side * output.resolution_percentage // 100, 1)
        for side in (output.resolution_x, output.resolution_y)
    )
    if max(width, height) > MAX_SIDE:
        raise Error(f"A picture of {width} x {height} is too large. The limit is {MAX_SIDE}.")
    return width, height


def require_scene(scene: object) -> None:
    if not isinstance(scene, bpy.types.Scene):
        raise Error(f"{scene!r} is not a scene. Pass one such as bpy.context.scene.")
    if not hasattr(scene, "rtshading"):
        raise Error("RT Shading is not enabled. Enable the add-on, or call rtshading_addon.register().")


def read_for_still(scene: types.Scene, purpose: Purpose = Purpose()) -> tuple[Scene, Depsgraph]:
    """The scene as it is now, and its depsgraph."""
    require_gpu_context(scene.name)
    layer = bpy.context.view_layer if scene == bpy.context.scene else scene.view_layers[0]
    layer.update()
    notice_unsaved_pixels()
    renderable = _renderable(scene.collection)

    def shows(original: Object) -> bool:
        return original in renderable and original.visible_get(view_layer=layer)

    depsgraph = cast(Depsgraph, layer.depsgraph)
    return read_scene(depsgraph, resources().meshes, shows, purpose), depsgraph


def read_apart(
    scene: types.Scene, owner: Object, *, unwrapped: bool = False, changes: Mapping[str, object] = {}
) -> tuple[Scene, tuple[Instances, ...], Depsgraph]:
    """The scene, the part of it that is this object, and the depsgraph."""
    plain, depsgraph = read_for_still(
        scene, Purpose(apart=owner.session_uid, unwrapped=unwrapped, changes=changes)
    )
    own = tuple(group for group in plain.instances if group.owner == owner.session_uid)
    if not own:
        raise Error(f'"{owner.name}" is not drawn. Give it faces, and enable it for renders.')
    return plain, own, depsgraph


def in_motion(scene: types.Scene, plain: Scene, view: View) -> tuple[Scene, View]:
    pivot, (table, orbit) = np.array(scene.cursor.location), angles_at_frame(scene)
    return turned_scene(plain, pivot, table, orbit), turned_view(view, pivot, table)


def draw_still(
    state: Resources,
    scene: Scene,
    view: View,
    size: tuple[int, int],
    samples: int,
    goes_on: Callable[[float], bool] | None = None,
) -> Floats:
    images = state.images()

    def draw(shifted: View, target: Target) -> None:
        state.renderer.draw(scene, shifted, state.still, target, images)

    return render_still(draw, view, size, samples, goes_on)


def require_camera(scene: types.Scene, camera: Object | None) -> None:
    if camera is None or camera.type != "CAMERA":
        raise Error(f'Scene "{scene.name}" has no camera. Add one, and set it as scene.camera.')
    if camera.data.type not in ("PERSP", "ORTHO"):
        raise Error(f'Camera "{camera.name}" is neither perspective nor orthographic. Change its type.')


def _renderable(collection: Collection) -> set[Object]:
    if collection.hide_render:
        return set()
    own = {member for member in collection.objects if not (member.hide_render or _is_only_instanced(member))}
    return own.union(*map(_renderable, collection.children))


def _is_only_instanced(member: Object) -> bool:
    """A viewport shows it in its own place too, and a render does not."""
    return member.parent is not None and member.parent.instance_type in ("VERTS", "FACES")


def camera_view(
    scene: types.Scene, depsgraph: Depsgraph, width: int, height: int, camera: Object | None
) -> View:
    camera = camera.evaluated_get(depsgraph)
    projection = camera.calc_matrix_camera(
        depsgraph, x=width, y=height, scale_x=scene.render.pixel_aspect_x, scale_y=scene.render.pixel_aspect_y
    )
    to_view = np.array(camera.matrix_world.normalized().inverted_safe())
    return View(to_view, np.array(projection), sky=not scene.render.film_transparent)
