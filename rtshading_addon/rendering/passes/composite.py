"""Lays a picture over the bound framebuffer, smoothed, and sorted against the depth that is there."""

import numpy as np
import gpu
from gpu.types import GPUBatch

from ...core.scene.materials import Color
from ..device.programs import Programs
from ..device.state import gpu_state
from ..device.target import Target
from ..device.uploads import vertex_buffer

SUPERSAMPLING = 2  # the picture's samples along each side of a pixel; lib/resolve.glsl assumes it


def composite(programs: Programs, picture: Target, *, with_points: bool, on_top: bool = False) -> None:
    """`with_points` is slower, and works where a fragment shader cannot write depth."""
    inputs = {"picture": picture.color, "picture_depth": picture.depth}
    with gpu_state(blend="ALPHA_PREMULT", depth_test="ALWAYS" if on_top else "LESS_EQUAL", depth_write=False):
        if not with_points:
            programs.fill("composite", inputs, ["ON_TOP"] * on_top)
            return
        width, height = (side // SUPERSAMPLING for side in picture.size)
        program = programs.get("composite_points", "flat_color")
        program.bind(inputs)
        gpu.state.program_point_size_set(True)
        row = vertex_buffer({"position": np.stack([np.arange(width), np.zeros(width)], axis=1)})
        GPUBatch(type="POINTS", buf=row).draw_instanced(program.shader, instance_count=height)


def remove_background(programs: Programs, picture: Target, backdrop: Color) -> None:
    """From the bound overlay buffer. Where Blender drew nothing, it would be added to the picture."""
    with gpu_state(blend="SUBTRACT", depth_test="LESS_EQUAL", depth_write=False):
        programs.fill("under_picture", {"picture": picture.color, "backdrop": backdrop})
