"""An off-screen picture with depth."""

from typing import Any, Literal

import numpy as np
import gpu
from gpu.types import GPUFrameBuffer, GPUTexture

from ..core.arrays import Floats
from ..core.errors import Error


class Target:
    def __init__(self, width: int, height: int, color_format: Literal["RGBA16F", "RGBA32F"]) -> None:
        limit = gpu.capabilities.max_texture_size_get()
        if max(width, height) > limit:
            raise Error(f"A picture of {width} x {height} is too large for this GPU. Its limit is {limit}.")
        self.size = (width, height)
        self.color = GPUTexture(self.size, format=color_format)
        self.depth = GPUTexture(self.size, format="DEPTH_COMPONENT32F")
        self.framebuffer: Any = GPUFrameBuffer(color_slots=self.color, depth_slot=self.depth)

    def read(self) -> Floats:
        """(height, width, 4), bottom row first."""
        width, height = self.size
        pixels = np.empty((height, width, 4), np.float32)
        # Reading into our own array is quick, and avoids the scrambled strides of a Buffer before 5.0.
        into = gpu.types.Buffer("FLOAT", pixels.size, pixels.reshape(-1))
        with self.framebuffer.bind():
            self.framebuffer.read_color(0, 0, width, height, 4, 0, "FLOAT", data=into)
        return pixels
