"""Directions from Rusinkiewicz's angles. The normal is Z, and the tangent X."""

import numpy as np

from ..arrays import Floats

Degrees = Floats | float


def light_and_view(
    half: Degrees, difference: Degrees, turn: Degrees = 90.0, azimuth: Degrees = 0.0
) -> tuple[Floats, Floats]:
    """The half vector tilts by `half` towards `azimuth`. The light is `difference` off it, at `turn`."""
    half, difference, turn, azimuth = np.radians(np.broadcast_arrays(half, difference, turn, azimuth))
    middle, outward = _direction(half, azimuth), _direction(half + np.pi / 2, azimuth)
    aside = np.cos(turn)[..., None] * outward + np.sin(turn)[..., None] * np.cross(middle, outward)
    along, off = np.cos(difference)[..., None] * middle, np.sin(difference)[..., None] * aside
    return along + off, along - off


def from_normal(direction: Floats) -> float:
    return float(np.degrees(np.arccos(np.clip(direction[2], -1, 1))))


def _direction(tilt: Floats, azimuth: Floats) -> Floats:
    return np.stack([np.sin(tilt) * np.cos(azimuth), np.sin(tilt) * np.sin(azimuth), np.cos(tilt)], axis=-1)
