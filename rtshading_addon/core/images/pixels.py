"""Image maths. Images are (height, width, channels), bottom row first."""

from collections.abc import Callable

import numpy as np

from ..arrays import Floats, Ints

LUMINANCE = (0.2126, 0.7152, 0.0722)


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


def shrink(image: Floats, factor: int) -> Floats:
    """The mean of each square of `factor` texels. What is left over at the edges is dropped."""
    if factor == 1:
        return image
    height, width = (side // factor * factor for side in image.shape[:2])
    rows = image[:height, :width].reshape(-1, factor, width, *image.shape[2:]).mean(axis=1)
    return rows.reshape(len(rows), -1, factor, *image.shape[2:]).mean(axis=2)


def shrink_to(image: Floats, longest: int) -> Floats:
    return shrink(image, min(-(-max(image.shape[:2]) // longest), *image.shape[:2]))


def blur(image: Floats, sigma: float, *, tiling: bool) -> Floats:
    """A Gaussian blur of (height, width), with `sigma` in texels."""
    if sigma <= 0:
        return image
    border = 0 if tiling else min(int(3 * sigma) + 1, max(image.shape))
    padded = np.pad(image, border, "symmetric")
    frequencies = np.fft.fftfreq(padded.shape[0])[:, None] ** 2 + np.fft.rfftfreq(padded.shape[1]) ** 2
    spectrum = np.fft.rfft2(padded) * np.exp(-2 * (np.pi * sigma) ** 2 * frequencies)
    blurred = np.fft.irfft2(spectrum, padded.shape).astype(np.float32)
    return blurred[border : border + image.shape[0], border : border + image.shape[1]]
