"""Samples an image as Cycles does."""

from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats, Ints
from ...core.scene.materials import Texture, Wrap


@dataclass(frozen=True, eq=False)
class Bitmap:
    pixels: np.ndarray  # (height, width, 4): bytes as they are stored, or scene-linear float32
    is_srgb: bool = False  # decoded after blending
    has_holes: bool = False  # colours blend by their alpha, so that those of clear texels do not show


def sample(bitmap: Bitmap, texture: Texture, uv: Floats) -> Floats:
    """(4, n) at a mesh's (2, n) UVs, not yet decoded from sRGB."""
    height, width = bitmap.pixels.shape[:2]
    a, b, c, d, e, f = texture.placement
    columns = _taps((a * uv[0] + b * uv[1] + c) * width, width, texture)
    rows = _taps((d * uv[0] + e * uv[1] + f) * height, height, texture)
    is_bytes = bitmap.pixels.dtype == np.uint8
    # One number for a whole texel is several times quicker to fetch than four.
    texels = bitmap.pixels.reshape(-1).view(np.uint32 if is_bytes else np.complex128)

    total, cover = np.zeros((4, uv.shape[1]), np.float32), np.float32(1e-30)
    for row, row_weights in rows:
        for column, column_weights in columns:
            fetched = texels.take(row * width + column).view(bitmap.pixels.dtype).reshape(-1, 4)
            values = np.multiply(fetched.T, row_weights * column_weights, order="C")
            if bitmap.has_holes:
                values[:3] *= (weights := fetched[:, 3] + np.float32(1e-3))
                cover = cover + weights * row_weights * column_weights
            total += values
    if bitmap.has_holes:
        total[:3] /= cover
    return np.multiply(total, np.float32(1 / 255), out=total) if is_bytes else total


def _taps(places: Floats, size: int, texture: Texture) -> list[tuple[Ints, Floats]]:
    """Along one axis: the texels to blend, with their weights."""
    places = np.clip(places if texture.nearest else places - np.float32(0.5), -1e9, 1e9)
    below = np.floor(places)
    first, share = below.astype(np.int32), places - below
    taps = [(first, np.ones_like(share))] if texture.nearest else [(first, 1 - share), (first + 1, share)]
    return [_wrapped(texels, weights, size, texture.wrap) for texels, weights in taps]


def _wrapped(texels: Ints, weights: Floats, size: int, wrap: Wrap) -> tuple[Ints, Floats]:
    if texels.min(initial=0) >= 0 and texels.max(initial=0) < size:
        return texels, weights
    if wrap == Wrap.REPEAT:
        return texels % size, weights
    if wrap == Wrap.MIRROR:
        return np.minimum(texels % (2 * size), ~texels % (2 * size)), weights
    inside = texels.clip(0, size - 1)
    return inside, weights * (inside == texels) if wrap == Wrap.CLIP else weights
