"""An off-screen picture, its depth, or both."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
import gpu
from gpu.types import GPUFrameBuffer, GPUTexture

from ...core.arrays import Floats
from ...core.errors import Error


class Target:
    def __init__(self, width: int, height: int, color_format: str | None, *, depth: bool = True) -> None:
        limit = gpu.capabilities.max_texture_size_get()
        if max(width, height) > limit:
            raise Error(f"A picture of {width} x {height} is too large for this GPU. Its limit is {limit}.")
        self.size, self.color_format = (width, height), color_format
        self.color: Any = GPUTexture(self.size, format=color_format) if color_format else None
        self.depth: Any = GPUTexture(self.size, format="DEPTH_COMPONENT32F") if depth else None
        self.framebuffer: Any = GPUFrameBuffer(color_slots=self.color, depth_slot=self.depth)

    @contextmanager
    def region(self, x: int, y: int, width: int, height: int) -> Iterator[None]:
        """Draws into that part alone."""
        with self.framebuffer.bind():
            gpu.state.viewport_set(x, y, width, height)
            try:
                yield
            finally:
                gpu.state.viewport_set(0, 0, *self.size)

    def wait(self) -> None:
        """Until the GPU has drawn it."""
        with self.framebuffer.bind():
            self.framebuffer.read_color(0, 0, 1, 1, 4, 0, "FLOAT")

    def read(self) -> Floats:
        """(height, width, 4), bottom row first."""
        width, height = self.size
        pixels = np.empty((height, width, 4), np.float32)
        # Reading into our own array is quick, and avoids the scrambled strides of a Buffer before 5.0.
        into = gpu.types.Buffer("FLOAT", pixels.size, pixels.reshape(-1))
        with self.framebuffer.bind():
            self.framebuffer.read_color(0, 0, width, height, 4, 0, "FLOAT", data=into)
        return pixels


def sized(
    target: Target | None, size: tuple[int, int], color_format: str | None, *, depth: bool = True
) -> Target:
    """The same target, if it is of that size and format."""
    return (
        target
        if target and (target.size, target.color_format) == (size, color_format)
        else Target(*size, color_format, depth=depth)
    )
