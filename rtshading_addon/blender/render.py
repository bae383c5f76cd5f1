"""Renders a scene through its camera, with or without a window."""

from typing import Any

import bpy
import numpy as np

from ..core.arrays import Floats
from ..core.errors import Error, require_whole
from ..core.scene import View
from ..rendering.still import render_still
from .gpu_context import require_gpu_context
from .read_scene import read_scene
from .shared import shared, texture_finder

MAX_SIDE = 16384
MAX_SAMPLES = 1024


def render(scene: Any, width: int, height: int, samples: int) -> Floats:
    if not isinstance(scene, bpy.types.Scene):
        raise Error(f"{scene!r} is not a scene. Pass one such as bpy.context.scene.")
    if not hasattr(scene, "rtshading"):
        raise Error("RT Shading is not enabled. Enable the add-on, or call rtshading_addon.register().")
    require_whole("width", width, 1, MAX_SIDE)
    require_whole("height", height, 1, MAX_SIDE)
    require_whole("samples", samples, 1, MAX_SAMPLES)
    _require_camera(scene)
    require_gpu_context(scene.name)

    layer: Any = bpy.context.view_layer if scene == bpy.context.scene else scene.view_layers[0]
    layer.update()
    renderable = _renderable(scene.collection)
    state = shared()
    state.last_still = read_scene(
        layer.depsgraph,
        state.meshes,
        lambda original: original in renderable and original.visible_get(view_layer=layer),
        viewport=False,
    )
    return render_still(
        state.renderer,
        state.last_still,
        _camera_view(scene, layer.depsgraph, width, height),
        texture_finder(),
        size=(width, height),
        samples=samples,
        transparent=scene.render.film_transparent,
    )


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


def _camera_view(scene: Any, depsgraph: Any, width: int, height: int) -> View:
    camera = scene.camera.evaluated_get(depsgraph)
    projection = camera.calc_matrix_camera(
        depsgraph, x=width, y=height, scale_x=scene.render.pixel_aspect_x, scale_y=scene.render.pixel_aspect_y
    )
    return View(np.array(camera.matrix_world.normalized().inverted_safe()), np.array(projection))
