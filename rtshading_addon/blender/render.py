"""Renders a scene through its camera, with or without a window."""

import warnings
from typing import Any

import bpy
import numpy as np

from ..core.arrays import Floats
from ..core.errors import Error, require_whole
from ..core.scene import Scene, View
from ..rendering.still import render_still
from .gpu_context import require_gpu_context
from .images import notice_unsaved_pixels
from .read_scene import SceneReader
from .shared import shared

MAX_SIDE = 16384
MAX_SAMPLES = 1024


def render(scene: Any, width: int, height: int, samples: int) -> Floats:
    require_scene(scene)
    require_whole("width", width, 1, MAX_SIDE)
    require_whole("height", height, 1, MAX_SIDE)
    require_whole("samples", samples, 1, MAX_SAMPLES)
    _require_camera(scene)
    plain, depsgraph = read_for_still(scene)
    view = camera_view(scene, depsgraph, width, height)
    return draw_still(plain, view, (width, height), samples)


def require_scene(scene: Any) -> None:
    if not isinstance(scene, bpy.types.Scene):
        raise Error(f"{scene!r} is not a scene. Pass one such as bpy.context.scene.")
    if not hasattr(scene, "rtshading"):
        raise Error("RT Shading is not enabled. Enable the add-on, or call rtshading_addon.register().")


def read_for_still(scene: Any, apart: int = 0, *, unwrapped: bool = False) -> tuple[Scene, Any]:
    """The scene as it is now, and its depsgraph."""
    require_gpu_context(scene.name)
    layer: Any = bpy.context.view_layer if scene == bpy.context.scene else scene.view_layers[0]
    layer.update()
    notice_unsaved_pixels()
    renderable = _renderable(scene.collection)
    plain = SceneReader(shared().meshes, viewport=False, apart=apart, unwrapped=unwrapped).read(
        layer.depsgraph, lambda original: original in renderable and original.visible_get(view_layer=layer)
    )
    return plain, layer.depsgraph


def draw_still(scene: Scene, view: View, size: tuple[int, int], samples: int) -> Floats:
    state, images = shared(), shared().images()
    pixels = render_still(
        lambda shifted, target: state.renderer.draw(scene, shifted, state.still, target, images),
        view,
        size,
        samples,
    )
    for notice in state.still.notices:
        warnings.warn(notice, stacklevel=4)
    return pixels


def _require_camera(scene: Any) -> None:
    camera = scene.camera
    if camera is None or camera.type != "CAMERA":
        raise Error(f'Scene "{scene.name}" has no camera. Add one, and set it as scene.camera.')
    if camera.data.type not in ("PERSP", "ORTHO"):
        raise Error(f'Camera "{camera.name}" is neither perspective nor orthographic. Change its type.')


def _renderable(collection: Any) -> set[Any]:
    if collection.hide_render:
        return set()
    own = {member for member in collection.objects if not member.hide_render}
    return own.union(*map(_renderable, collection.children))


def camera_view(scene: Any, depsgraph: Any, width: int, height: int) -> View:
    camera = scene.camera.evaluated_get(depsgraph)
    projection = camera.calc_matrix_camera(
        depsgraph, x=width, y=height, scale_x=scene.render.pixel_aspect_x, scale_y=scene.render.pixel_aspect_y
    )
    to_view = np.array(camera.matrix_world.normalized().inverted_safe())
    return View(to_view, np.array(projection), sky=not scene.render.film_transparent)
