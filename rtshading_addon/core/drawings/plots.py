"""Where a model is measured for its plots. The normal is Z, and the tangent X."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, unit
from ..brdfs.albedo import ALBEDO_ANGLES, MOST_ALBEDO, Measure, measure_albedo, mirrored
from ..brdfs.angles import from_normal, light_and_view
from ..errors import Error

_MIDDLES = np.arange(90) + 0.5
HALF_ANGLES = _MIDDLES**2 / 90  # as in MERL's tables: densest at the peak
DIFFERENCE_ANGLES = _MIDDLES
_RINGS, _SPOKES = 96, 192


@dataclass(frozen=True, eq=False)
class Plots:
    """All but the albedo are the BRDF: radiance over irradiance, per steradian."""

    light: Floats
    albedo: Floats  # (angles, 3), for light that comes in along the tangent
    slice_angles: Floats  # degrees from the normal, positive away from the light
    slice: Floats  # (angles, 3)
    lobe_directions: Floats  # (rings, spokes, 3)
    lobe: Floats  # (rings, spokes, 3)
    image_slice: Floats  # (difference angles, half angles, 3)
    half_curve: Floats  # (half angles, 3), where the difference angle is the light's angle
    difference_curve: Floats  # (difference angles, 3), where the half angle is 0

    half_angles = HALF_ANGLES
    difference_angles = DIFFERENCE_ANGLES

    @property
    def warning(self) -> str:
        most = self.albedo.max(axis=1)
        if not most.max() > MOST_ALBEDO:
            return ""
        return (
            f"Reflects more light than arrives: {most.max():.2f} times at {ALBEDO_ANGLES[most.argmax()]:.0f}°"
        )


def make_plots(measure: Measure, light: Floats, albedo: Floats | None = None) -> Plots:
    """The `albedo` does not depend on the light, and may be given."""
    if light.shape != (3,) or light.dtype.kind not in "iuf" or not np.isfinite(light).all():
        raise Error(f"The light is {light.tolist()}. Give a direction, such as (0.6, 0, 0.8).")
    light = unit(np.array((*light[:2], max(light[2], 0.02))))
    mirror = light * (-1, -1, 1)
    onward = unit(mirror * (1, 1, 0)) if light[:2].any() else np.array((-1.0, 0.0, 0.0))
    # Densest at the mirror direction, so that no peak falls between two samples.
    peak, steps = from_normal(light), np.linspace(0, 1, 181) ** 2
    angles = np.concatenate([peak - (peak + 89.5) * steps[:0:-1], peak + (89.5 - peak) * steps])
    in_plane = np.outer(np.sin(np.radians(angles)), onward) + np.outer(np.cos(np.radians(angles)), (0, 0, 1))
    shares, turns = np.linspace(0, 0.999, _RINGS)[:, None] ** 2, np.linspace(0, 2 * np.pi, _SPOKES + 1)
    around = mirrored(light, shares, turns)[0]
    return Plots(
        light=light,
        albedo=measure_albedo(measure) if albedo is None else albedo,
        slice_angles=angles,
        slice=_brdf(measure, light, in_plane),
        lobe_directions=around,
        lobe=_brdf(measure, light, around),
        image_slice=image_slice(measure),
        half_curve=_brdf(measure, *light_and_view(HALF_ANGLES, peak)),
        difference_curve=_brdf(measure, *light_and_view(0, DIFFERENCE_ANGLES)),
    )


def image_slice(measure: Measure) -> Floats:
    return _brdf(measure, *light_and_view(HALF_ANGLES, DIFFERENCE_ANGLES[:, None]))


def lit_ball(measure: Measure, size: int = 96) -> Floats:
    """(size, size, 3): a ball under three suns, of which one grazes it. Its tangent circles the upright."""
    x, y = np.meshgrid(*[np.linspace(-1.04, 1.04, size)] * 2)
    normals = unit(np.stack([x, y, np.sqrt((1 - x**2 - y**2).clip(1e-4))], axis=-1))
    tangents = unit(np.cross((0, 1, 0), normals))
    frames = np.stack([tangents, np.cross(normals, tangents), normals], axis=-2)
    suns = unit(np.array([(-0.5, 0.6, 0.7), (0.8, -0.3, 0.5), (0.7, 0.5, -0.6)]))
    lit = measure(np.einsum("yxij,sj->syxi", frames, suns), frames[..., 2])
    cover = ((1 - np.hypot(x, y)) * size / 2 + 0.5).clip(0, 1)
    return np.einsum("s,syxc->yxc", (2.4, 0.6, 1.5), lit) * cover[..., None]


def _brdf(measure: Measure, lights: Floats, views: Floats) -> Floats:
    return measure(lights, views) / lights[..., 2:]
