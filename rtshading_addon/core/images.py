"""Image maths. Images are (height, width, channels), bottom row first."""

from collections.abc import Callable

import numpy as np

from .arrays import Floats, Ints


def srgb_to_linear(values: Floats) -> Floats:
    return np.where(values <= 0.04045, values / 12.92, ((np.maximum(values, 0) + 0.055) / 1.055) ** 2.4)


def linear_to_srgb(values: Floats) -> Floats:
    return np.where(values <= 0.0031308, values * 12.92, 1.055 * np.maximum(values, 0) ** (1 / 2.4) - 0.055)


def sample_bilinear(
    image: Floats, uv: Floats, *, repeat: bool, stored: Callable[[Floats, Ints], Floats] | None = None
) -> Floats:
    """(channels, n) at the (2, n) points. `stored` changes texels, given their indices, before they blend."""
    height, width = image.shape[:2]
    texels = image.reshape(height * width, -1)
    x, y = uv[0] * width - 0.5, uv[1] * height - 0.5
    total = np.zeros((len(x), texels.shape[1]), np.float32)
    for row in (np.floor(y), np.floor(y) + 1):
        for column in (np.floor(x), np.floor(x) + 1):
            weights = (1 - np.abs(x - column)) * (1 - np.abs(y - row))
            place = (row.astype(np.intp), column.astype(np.intp))
            indices = np.ravel_multi_index(place, (height, width), mode="wrap" if repeat else "clip")
            values = texels.take(indices, axis=0)
            total += (stored(values, indices) if stored else values) * weights[:, None]
    return total.T
