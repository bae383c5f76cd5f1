"""Draws sketches into a viewport's overlay."""

from weakref import WeakKeyDictionary

import numpy as np
import gpu
from gpu.types import GPUBatch, GPUShader, GPUShaderCreateInfo, GPUStageInterfaceInfo

from ..core.arrays import Floats
from ..core.images import srgb_to_linear
from ..core.scene import View
from ..core.sketches import Sketch
from . import glsl
from .state import gpu_state
from .uploads import vertex_buffer


class SketchPainter:
    def __init__(self) -> None:
        self._batches: WeakKeyDictionary[Sketch, GPUBatch] = WeakKeyDictionary()
        self._shader = _shader()

    def draw(self, sketch: Sketch, matrix: Floats, view: View, *, lift: float) -> None:
        """`lift` is how far it moves towards the eye, in depth only, to stay clear of the surface."""
        if sketch not in self._batches:
            colors = np.column_stack([srgb_to_linear(sketch.colors[:, :3]), sketch.colors[:, 3]])
            vertices = vertex_buffer({"position": sketch.positions, "color": colors})
            self._batches[sketch] = GPUBatch(type=sketch.primitive, buf=vertices)
        to_view = view.world_to_view @ matrix
        if view.projection[3, 3] == 0:  # sliding along the view rays changes no pixel
            to_view[:3] *= 1 - min(lift / max(float(np.linalg.norm(to_view[:3, 3])), 1e-9), 0.01)
        else:
            to_view[2, 3] += lift
        is_solid = sketch.primitive == "TRIS" and sketch.colors[0, 3] == 1
        with gpu_state(blend="ALPHA", depth_test="LESS_EQUAL", depth_write=bool(is_solid)):
            self._shader.bind()
            self._shader.uniform_float("to_clip", (view.projection @ to_view).T.ravel().tolist())
            self._batches[sketch].draw(self._shader)


def _shader() -> GPUShader:
    interface = GPUStageInterfaceInfo("sketch")
    interface.flat("VEC4", "point_color")
    info = GPUShaderCreateInfo()
    info.push_constant("MAT4", "to_clip")
    info.vertex_in(0, "VEC3", "position")
    info.vertex_in(1, "VEC4", "color")
    info.vertex_out(interface)
    info.fragment_out(0, "VEC4", "pixel")
    info.vertex_source(glsl.source("passes/sketch.vert"))
    info.fragment_source(glsl.source("passes/flat_color.frag"))
    return gpu.shader.create_from_info(info)
