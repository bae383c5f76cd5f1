"""Whether a model obeys the two laws of a real surface, and where it does not."""

from dataclasses import dataclass

import numpy as np

from .albedo import ALBEDO_ANGLES, MOST_ALBEDO, Measure, measure_albedo
from .angles import from_normal, light_and_view

_MOST_ASYMMETRY = 0.01
_GRAZING = np.cos(np.radians(85))


@dataclass(frozen=True)
class Finding:
    holds: bool
    worst: float
    light: tuple[float, ...]  # where it is worst: the normal is Z, and the tangent X
    view: tuple[float, ...] | None
    text: str


@dataclass(frozen=True)
class Checks:
    reciprocity: Finding  # its worst is the share of the BRDF that is lost when light and eye change places
    energy: Finding  # its worst is the highest albedo


def check(measure: Measure) -> Checks:
    return Checks(_reciprocity(measure), _energy(measure))


def _reciprocity(measure: Measure) -> Finding:
    half, difference, turn, azimuth = np.random.default_rng(0).random((4, 20_000))
    # Within a degree of the peak, a tight lobe differs by its rounding.
    lights, views = light_and_view(1 + 89 * half**2, 85 * difference, 360 * turn, 360 * azimuth)
    above = np.minimum(lights[:, 2], views[:, 2]) > _GRAZING
    lights, views = lights[above], views[above]
    there, back = measure(lights, views) / lights[:, 2:], measure(views, lights) / views[:, 2:]
    # Where next to nothing is reflected, rounding alone would differ.
    gaps = np.nan_to_num(np.abs(there - back) / np.maximum(np.maximum(there, back), 1e-3), nan=1).max(axis=1)
    at = int(gaps.argmax())
    light, view, worst = lights[at], views[at], float(gaps[at])
    apart = np.degrees(np.angle(complex(*light[:2]) * complex(*view[:2]).conjugate()))
    text = (
        f"Not reciprocal in {(gaps > _MOST_ASYMMETRY).mean():.0%} of the directions tried. Swapping light "
        f"and eye changes it by up to {worst:.0%}, with the light at {from_normal(light):.0f}° and the eye "
        f"at {from_normal(view):.0f}°, {abs(apart):.0f}° apart about the normal"
    )
    holds = worst <= _MOST_ASYMMETRY
    return Finding(holds, worst, tuple(light.tolist()), tuple(view.tolist()), "Reciprocal" if holds else text)


def _energy(measure: Measure) -> Finding:
    azimuths = (0, 45, 90, 135)
    albedos = np.array([measure_albedo(measure, each) for each in azimuths]).max(axis=2)
    albedos = np.nan_to_num(albedos, nan=np.inf, posinf=np.inf)
    turn, tilt = np.unravel_index(albedos.argmax(), albedos.shape)
    worst, failing = float(albedos[turn, tilt]), ALBEDO_ANGLES[albedos.max(axis=0) > MOST_ALBEDO]
    light = tuple(light_and_view(ALBEDO_ANGLES[tilt], 0, 0, azimuths[turn])[0].tolist())
    if not failing.size:
        return Finding(True, worst, light, None, f"Conserves energy: it reflects at most {worst:.0%}")
    span = " to ".join(dict.fromkeys(f"{each:.0f}°" for each in failing[[0, -1]]))
    text = (
        f"Reflects more light than arrives, for light at {span}: "
        f"up to {worst:.2f} times, at {ALBEDO_ANGLES[tilt]:.0f}°"
    )
    if np.isfinite(worst) and albedos[:, tilt].min() < 0.98 * worst:
        text += f" and {azimuths[turn]}° to the tangent"
    return Finding(False, worst, light, None, text)
