"""Lays a picture over the bound framebuffer, smoothed, and sorted against the depth that is there."""

import numpy as np
import gpu
from gpu.types import GPUBatch

from ...core.scene.materials import Color
from ..device.programs import Programs
from ..device.state import gpu_state
from ..device.target import Target
from ..device.uploads import vertex_buffer

SUPERSAMPLING = 2  # the most samples that a picture has along each side of a pixel
_MOST_SAMPLES = 12_000_000  # 140 MB of colour and depth; refining and transparency need as much again


def supersampling_for(width: int, height: int) -> int:
    """1 on a large screen, whose pixels are small anyway."""
    return SUPERSAMPLING if width * height * SUPERSAMPLING**2 <= _MOST_SAMPLES else 1


def composite(
    programs: Programs,
    picture: Target,
    *,
    with_points: bool,
    on_top: bool = False,
    supersampling: int = SUPERSAMPLING,
) -> None:
    """`with_points` is slower, and works where a fragment shader cannot write depth."""
    inputs = {"picture": picture.color, "picture_depth": picture.depth, "supersampling": supersampling}
    with gpu_state(blend="ALPHA_PREMULT", depth_test="ALWAYS" if on_top else "LESS_EQUAL", depth_write=False):
        if not with_points:
            programs.fill("composite", inputs, ["ON_TOP"] * on_top)
            return
        width, height = (side // supersampling for side in picture.size)
        program = programs.get("composite_points", "flat_color")
        program.bind(inputs)
        gpu.state.program_point_size_set(True)
        row = vertex_buffer({"position": np.stack([np.arange(width), np.zeros(width)], axis=1)})
        GPUBatch(type="POINTS", buf=row).draw_instanced(program.shader, instance_count=height)


def remove_background(programs: Programs, picture: Target, backdrop: Color) -> None:
    """From the bound overlay buffer. Where Blender drew nothing, it would be added to the picture."""
    with gpu_state(blend="SUBTRACT", depth_test="LESS_EQUAL", depth_write=False):
        programs.fill("under_picture", {"picture": picture.color, "backdrop_color": backdrop})
