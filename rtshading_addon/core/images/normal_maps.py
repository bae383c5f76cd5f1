"""Makes normal maps from heights and photos, and tells their convention."""

import numpy as np

from ..arrays import Floats, unit
from .pixels import LUMINANCE, blur


def slopes_of(heights: Floats, *, tiling: bool) -> tuple[Floats, Floats]:
    """Per unit of U, and of V."""
    padded = np.pad(heights, 1, "wrap") if tiling else np.pad(heights, 1, "reflect", reflect_type="odd")
    rows, columns = heights.shape
    return (
        (padded[1:-1, 2:] - padded[1:-1, :-2]) * (columns / 2),
        (padded[2:, 1:-1] - padded[:-2, 1:-1]) * (rows / 2),
    )


def from_heights(heights: Floats, depth: float, *, tiling: bool) -> Floats:
    """An OpenGL map. `depth` is from black to white, as a share of the image's width."""
    along_u, along_v = slopes_of(heights, tiling=tiling)
    aspect = heights.shape[1] / heights.shape[0]
    return (
        unit(np.stack([-depth * along_u, -depth * aspect * along_v, np.ones_like(heights)], axis=-1)) / 2
        + 0.5
    )


def heights_from_photo(colors: Floats, softness: float, *, tiling: bool) -> Floats:
    """Bright is high. Changes as broad as the photo are its lighting and not its shape, and are dropped."""
    lightness = np.sqrt(np.maximum(colors @ np.array(LUMINANCE, np.float32), 0))
    heights = blur(lightness, softness, tiling=tiling) - blur(
        lightness, max(lightness.shape) / 8, tiling=tiling
    )
    span = float(np.ptp(heights))
    return (heights - heights.min()) / span if span > 1e-5 else np.ones_like(heights)


def likely_convention(texels: Floats) -> str | None:
    """OPENGL or DIRECTX, or None if the tangent-space map does not tell.

    Real slopes have no curl: x changes along V as y does along U. Flipping green negates that.
    """
    x, y = 2 * texels[..., 0] - 1, 2 * texels[..., 1] - 1
    # Clipped, so that the steps at the rims of UV islands do not decide.
    x_along_v = np.clip(x[2:, 1:-1] - x[:-2, 1:-1], -0.2, 0.2)
    y_along_u = np.clip(y[1:-1, 2:] - y[1:-1, :-2], -0.2, 0.2)
    energy = np.sqrt(np.square(x_along_v).sum(dtype=float) * np.square(y_along_u).sum(dtype=float))
    agreement = (x_along_v * y_along_u).sum(dtype=float) / max(energy, 1e-3)
    return None if abs(agreement) < 0.2 else "OPENGL" if agreement > 0 else "DIRECTX"
