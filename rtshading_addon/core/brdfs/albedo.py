"""The share of light that a model reflects."""

from collections.abc import Callable
from functools import cache

import numpy as np

from ..arrays import Floats

Measure = Callable[[Floats, Floats], Floats]  # from (..., 3) directions to the light and the eye, to RGB
ALBEDO_ANGLES = np.array([*range(0, 90, 5), 88], float)
MOST_ALBEDO = 1.005  # what is left for the error of the integral
_RINGS, _SPOKES = 96, 96


def measure_albedo(measure: Measure, azimuth: float = 0.0) -> Floats:
    """(angles, 3), for light that comes in at `azimuth` degrees to the tangent."""
    lights, views, weights = _albedo_samples()
    cosine, sine = np.cos(np.radians(azimuth)), np.sin(np.radians(azimuth))
    turn = np.array([(cosine, sine, 0), (-sine, cosine, 0), (0, 0, 1)], np.float32)
    return np.einsum("ars,arsc->ac", weights, measure(lights @ turn, views @ turn))


@cache
def _albedo_samples() -> tuple[Floats, Floats, Floats]:
    incidence = np.radians(ALBEDO_ANGLES)[:, None, None]
    lights = np.stack(np.broadcast_arrays(np.sin(incidence), 0.0, np.cos(incidence)), axis=-1)
    # Densest at the peak, and towards the tangent and the bitangent, where anisotropic lobes are thin.
    even, steps = (
        2 * np.pi * (np.arange(_SPOKES) + 0.5) / _SPOKES,
        ((np.arange(_RINGS) + 0.5) / _RINGS)[:, None],
    )
    views, solid_angles = mirrored(lights, steps**3, even - 0.24 * np.sin(4 * even))
    cells = 3 * steps**2 / _RINGS * (1 - 0.96 * np.cos(4 * even)) * 2 * np.pi / _SPOKES
    return (
        lights,
        views.astype(np.float32),
        (solid_angles * cells * views[..., 2] / np.cos(incidence)).astype(np.float32),
    )


def mirrored(lights: Floats, shares: Floats, turns: Floats) -> tuple[Floats, Floats]:
    """The light, mirrored about facets that tilt by a share of what would send it to the horizon.

    Also gives the solid angle of those rays, for each unit of share and of turn.
    """
    ends = (
        np.pi / 4
        + np.arctan2(lights[..., 0] * np.cos(turns) + lights[..., 1] * np.sin(turns), lights[..., 2]) / 2
    )
    tilts = ends * shares
    halves = np.stack([np.sin(tilts) * np.cos(turns), np.sin(tilts) * np.sin(turns), np.cos(tilts)], axis=-1)
    cosines = (halves * lights).sum(axis=-1)
    return 2 * cosines[..., None] * halves - lights, 4 * cosines * np.sin(tilts) * ends
