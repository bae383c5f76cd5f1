"""Cubemaps on the GPU: a sharp atlas, and the blurred levels of glsl/lib/cube.glsl."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from gpu.types import GPUTexture

from ...core.arrays import Floats
from ...core.images.cubemaps import Panorama
from ..device.programs import Programs
from ..device.state import gpu_state
from ..device.target import Target
from ..device.uploads import float_texture

MAX_FACE = 1024
_SMALLEST_SHARP = 128
# Each blurred level's size, and the Phong exponent of those that are wide enough to sum every texel.
_LEVELS = ((128, None), (64, None), (32, None), (16, 39.0), (16, 9.8), (16, 2.4), (16, 1.0))


@dataclass(frozen=True, eq=False)
class Cube:
    sharp: Target
    programs: Programs

    @cached_property
    def blurred(self) -> Target:
        return self.sharp if self.sharp.size[1] == 3 else _levels(self.sharp, self.programs)  # one colour

    @property
    def inputs(self) -> dict[str, GPUTexture]:
        return {"cube_sharp": self.sharp.color, "cube_blurred": self.blurred.color}

    def faces(self) -> Floats:
        size = self.sharp.size[1] - 2
        return self.sharp.read().reshape(size + 2, 6, size + 2, 4).transpose(1, 0, 2, 3)[:, 1:-1, 1:-1, :3]


def new_atlas(size: int) -> Target:
    return Target(6 * (size + 2), size + 2, "RGBA16F", depth=False)


def white_cube(programs: Programs) -> Cube:
    """For a world of one colour."""
    atlas = new_atlas(1)
    with atlas.framebuffer.bind():
        atlas.framebuffer.clear(color=(1, 1, 1, 1))
    return Cube(atlas, programs)


def cube_of(panorama: Panorama, programs: Programs, largest_face: int | None = None) -> Cube:
    pixels = np.nan_to_num(panorama.pixels).clip(0, 65000)
    if panorama.projection == "EQUIRECTANGULAR":
        pixels = np.pad(pixels, ((0, 0), (1, 1), (0, 0)), "wrap")
    size = min(max(1 << (len(pixels) - 1).bit_length(), _SMALLEST_SHARP), largest_face or MAX_FACE)
    sharp = new_atlas(size)
    _fill(programs, sharp, 0, size, float_texture(pixels, "RGBA16F"), panorama.projection)
    return Cube(sharp, programs)


def _levels(sharp: Target, programs: Programs) -> Target:
    size = sharp.size[1] - 2
    halved = {size: sharp}
    while size > _LEVELS[-1][0]:
        size //= 2
        halved[size] = new_atlas(size)
        _fill(programs, halved[size], 0, size, halved[2 * size].color, "HALVED")

    blurred = Target(6 * (_LEVELS[0][0] + 2), sum(size + 2 for size, _ in _LEVELS), "RGBA16F", depth=False)
    with blurred.framebuffer.bind():
        blurred.framebuffer.clear(color=(0, 0, 0, 1))  # what a level leaves free must not be NaN
    bottom = 0
    for size, exponent in _LEVELS:
        way = "WIDE_LOBE" if exponent else "NARROW_LOBE"
        _fill(programs, blurred, bottom, size, halved[size].color, way, exponent or 0)
        bottom += size + 2
    return blurred


def _fill(
    programs: Programs,
    atlas: Target,
    bottom: int,
    size: int,
    source: GPUTexture,
    way: str,
    exponent: float = 0,
) -> None:
    with (
        atlas.region(0, bottom, 6 * (size + 2), size + 2),
        gpu_state(blend="NONE", depth_test="NONE", depth_write=False),
    ):
        programs.fill("cube_level", {"source": source, "settings": (size, exponent)}, [way])
