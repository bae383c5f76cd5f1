"""A finished picture: the mean of several frames, each shifted within the pixel."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..core.arrays import Floats
from ..core.sampling import pixel_samples
from ..core.scene.scene import View
from .device.target import Target


def render_still(
    draw: Callable[[View, Target], None],
    view: View,
    size: tuple[int, int],
    samples: int,
    goes_on: Callable[[float], bool] | None = None,
) -> Floats:
    """`goes_on` is told the progress, and can end the picture early."""
    target = Target(*size, "RGBA32F")
    total = np.zeros((size[1], size[0], 4), np.float32)
    for index, offset in enumerate(pixel_samples(samples)):
        x, y = (1 - 2 * offset) / size
        draw(replace(view, shift=(x, y), seed=index / samples), target)
        total += target.read()
        if goes_on and not goes_on((index + 1) / samples):
            break
    total /= index + 1
    return total
