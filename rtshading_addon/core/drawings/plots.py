"""Where a model is measured for its plots. The normal is Z, and the tangent X."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from ..arrays import Floats, unit

Measure = Callable[[Floats, Floats], Floats]  # from (..., 3) directions to the light and the eye, to RGB
ALBEDO_ANGLES = np.array([*range(0, 90, 5), 88], float)
_RINGS, _SPOKES = 96, 96


@dataclass(frozen=True, eq=False)
class Plots:
    """`slice` and `lobe` are the BRDF: radiance over irradiance, per steradian."""

    light: Floats
    albedo: Floats  # (angles, 3), for light that comes in along the tangent
    slice_angles: Floats  # degrees from the normal, positive away from the light
    slice: Floats  # (angles, 3)
    lobe_directions: Floats  # (rings, spokes, 3)
    lobe: Floats  # (rings, spokes, 3)

    @property
    def warning(self) -> str:
        most = self.albedo.max(axis=1)
        if not most.max() > 1.005:
            return ""
        return (
            f"Reflects more light than arrives: {most.max():.2f} times at {ALBEDO_ANGLES[most.argmax()]:.0f}°"
        )


def make_plots(measure: Measure, light: Floats, albedo: Floats | None = None) -> Plots:
    """The `albedo` does not depend on the light, and may be given."""
    light = unit(np.array((*light[:2], max(light[2], 0.02))))
    mirror = light * (-1, -1, 1)
    onward = unit(mirror * (1, 1, 0)) if light[:2].any() else np.array((-1.0, 0.0, 0.0))
    # Densest at the mirror direction, so that no peak falls between two samples.
    peak, steps = np.degrees(np.arccos(light[2])), np.linspace(0, 1, 181) ** 2
    angles = np.concatenate([peak - (peak + 89.5) * steps[:0:-1], peak + (89.5 - peak) * steps])
    in_plane = np.outer(np.sin(np.radians(angles)), onward) + np.outer(np.cos(np.radians(angles)), (0, 0, 1))
    around = _mirrored(
        light, np.linspace(0, 0.999, _RINGS)[:, None] ** 2, np.linspace(0, 2 * np.pi, 2 * _SPOKES + 1)
    )[0]
    return Plots(
        light=light,
        albedo=measure_albedo(measure) if albedo is None else albedo,
        slice_angles=angles,
        slice=measure(light, in_plane) / light[2],
        lobe_directions=around,
        lobe=measure(light, around) / light[2],
    )


def measure_albedo(measure: Measure) -> Floats:
    lights, views, weights = _albedo_samples()
    return np.einsum("ars,arsc->ac", weights, measure(lights, views))


@cache
def _albedo_samples() -> tuple[Floats, Floats, Floats]:
    incidence = np.radians(ALBEDO_ANGLES)[:, None, None]
    lights = np.stack(np.broadcast_arrays(np.sin(incidence), 0.0, np.cos(incidence)), axis=-1)
    # Densest at the peak, and towards the tangent and the bitangent, where anisotropic lobes are thin.
    even, steps = (
        2 * np.pi * (np.arange(_SPOKES) + 0.5) / _SPOKES,
        ((np.arange(_RINGS) + 0.5) / _RINGS)[:, None],
    )
    views, solid_angles = _mirrored(lights, steps**3, even - 0.24 * np.sin(4 * even))
    cells = 3 * steps**2 / _RINGS * (1 - 0.96 * np.cos(4 * even)) * 2 * np.pi / _SPOKES
    return (
        lights,
        views.astype(np.float32),
        (solid_angles * cells * views[..., 2] / np.cos(incidence)).astype(np.float32),
    )


def _mirrored(lights: Floats, shares: Floats, turns: Floats) -> tuple[Floats, Floats]:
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
