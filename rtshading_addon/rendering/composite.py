"""Lays a picture over the bound framebuffer, smoothed, and sorted against the depth that is there."""

import numpy as np
import gpu
from gpu.types import GPUBatch, GPUShader, GPUShaderCreateInfo, GPUStageInterfaceInfo

from . import glsl
from .state import gpu_state
from .target import Target
from .uploads import vertex_buffer

SUPERSAMPLING = 2  # the picture's samples along each side of a pixel; lib/resolve.glsl assumes it


class Compositor:
    def __init__(self, *, with_points: bool) -> None:
        """`with_points` is slower, and works where a fragment shader cannot write depth."""
        self._with_points = with_points
        self._shader = _points_shader() if with_points else _screen_shader()

    def draw(self, picture: Target, *, in_front: bool = False) -> None:
        width, height = (side // SUPERSAMPLING for side in picture.size)
        with gpu_state(
            blend="ALPHA_PREMULT", depth_test="ALWAYS" if in_front else "LESS_EQUAL", depth_write=False
        ):
            self._shader.bind()
            self._shader.uniform_sampler("picture", picture.color)
            self._shader.uniform_sampler("picture_depth", picture.depth)
            if self._with_points:
                gpu.state.program_point_size_set(True)
                row = vertex_buffer({"position": np.stack([np.arange(width), np.zeros(width)], axis=1)})
                GPUBatch(type="POINTS", buf=row).draw_instanced(self._shader, instance_count=height)
            else:
                corners = vertex_buffer({"position": np.array([(-1.0, -1.0), (3.0, -1.0), (-1.0, 3.0)])})
                GPUBatch(type="TRIS", buf=corners).draw(self._shader)


def _screen_shader() -> GPUShader:
    interface = GPUStageInterfaceInfo("composite")
    interface.smooth("VEC2", "screen_uv")
    info = _common_info(interface)
    info.depth_write("ANY")
    info.vertex_source(glsl.source("passes/composite.vert"))
    info.fragment_source(glsl.source("lib/math", "lib/resolve", "passes/composite.frag"))
    return gpu.shader.create_from_info(info)


def _points_shader() -> GPUShader:
    interface = GPUStageInterfaceInfo("composite_points")
    interface.flat("VEC4", "point_color")
    info = _common_info(interface)
    info.vertex_source(glsl.source("lib/math", "lib/resolve", "passes/composite_points.vert"))
    info.fragment_source(glsl.source("passes/flat_color.frag"))
    return gpu.shader.create_from_info(info)


def _common_info(interface: GPUStageInterfaceInfo) -> GPUShaderCreateInfo:
    info = GPUShaderCreateInfo()
    info.sampler(0, "FLOAT_2D", "picture")
    info.sampler(1, "FLOAT_2D", "picture_depth")
    info.vertex_in(0, "VEC2", "position")
    info.vertex_out(interface)
    info.fragment_out(0, "VEC4", "pixel")
    return info
