"""Finds the parameters with which a model comes closest to a BRDF, by Levenberg and Marquardt's method."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from ..arrays import Floats, Ints
from ..models.custom_models import COLOR
from ..models.models import DIFFUSE, SPECULAR, SPECULAR_COLOR, TANGENT_ROTATION, Parameter, Value
from .merl import SHAPE, cell_directions, cell_values

Values = dict[str, Value]
Evaluate = Callable[[Sequence[Values]], Floats]  # to the (sets, directions, 3) radiance of each set

_DIRECTIONS = 48**2
# Measurements beyond 80° are not to be trusted, but only there do some models differ. They count a hundredth.
_GRAZING, _HORIZON = np.cos(np.radians((80, 88)))
_TINTS = ((DIFFUSE.name, COLOR.name), (SPECULAR.name, SPECULAR_COLOR.name))
_NOISE = 2e-5  # of the error, from the shader's rounding
_KNEE = 0.01  # a number is sought on a logarithmic scale above this, and on a linear one below


@dataclass(frozen=True, eq=False)
class Samples:
    cells: Ints  # of a MERL table, whose middles the directions are
    lights: Floats
    views: Floats
    weights: Floats  # the solid angles that they stand for: the cells are densest at the peak


def samples_for(table: Floats | None) -> Samples:
    """Always the same for one table, whose unmeasured cells are left out. There may be none."""
    random = np.random.default_rng(0)
    cells = random.integers(0, SHAPE, (40 * _DIRECTIONS, 3))
    lights, views = cell_directions(cells, 360 * random.random(len(cells)))
    lowest = np.minimum(lights[:, 2], views[:, 2])
    counts = lowest > _HORIZON
    if table is not None:
        counts &= cell_values(table, cells)[:, 0] >= 0
    kept = np.flatnonzero(counts)[:_DIRECTIONS]
    i, j, _ = cells[kept].T + 0.5
    weights = i * np.sin(np.radians(i**2 / 90)) * np.sin(np.radians(2 * j))
    weights[lowest[kept] < _GRAZING] /= 100
    return Samples(cells[kept], lights[kept], views[kept], weights)


class Goal:
    """The radiance that is wanted. Its cube root keeps a bright peak from outweighing all the rest."""

    def __init__(self, evaluate: Evaluate, wanted: Floats, weights: Floats) -> None:
        self._evaluate, self._wanted = evaluate, _root(wanted)
        weights = np.sqrt(weights / weights.sum())[:, None]
        self._weights = weights / max(float(np.linalg.norm(weights * self._wanted)), 1e-3)

    def residuals(self, sets: Sequence[Values]) -> Floats:
        return ((_root(self._evaluate(sets)) - self._wanted) * self._weights).reshape(len(sets), -1)

    def error(self, values: Values) -> float:
        return float(np.linalg.norm(self.residuals([values])))


def _root(radiance: Floats) -> Floats:
    return np.cbrt(np.fmin(np.fmax(radiance, 0), 1e12).astype(np.float32))


def fit_values(
    goal: Goal, parameters: Sequence[Parameter], start: Values, switches: Sequence[str], extras: Values
) -> tuple[Values, float]:
    """The best values and their error. Of two that are as good, the one nearer to `start` wins.

    Each state of the `switches` is tried. Then each of the `extras` is let loose from its first guess, with
    the parameters whose names start with its own, and stays only if it helps.
    """
    best, least = start, np.inf

    def tries(values: Values, held: Collection[str], *, is_plainer: bool = False) -> bool:
        nonlocal best, least
        before, tried = best, None
        # A quarter turn of the grain can stand for a swap of two parameters, so it is held at first.
        for names in ((*held, TANGENT_ROTATION.name), tuple(held)):
            free = [each for each in parameters if _is_free(each, values) and not each.name.startswith(names)]
            if free != tried and (least > _NOISE or is_plainer):
                found, tried = _Search(goal, free, values).best() if free else values, free
                most = 1.02 * least + _NOISE if is_plainer and best is before else 0.98 * least - _NOISE
                if (error := goal.error(found)) < most:
                    best, least = found, error
        return best is not before

    for flips in product((False, True), repeat=len(switches)):
        tries(start | {name: flip != start[name] for name, flip in zip(switches, flips, strict=True)}, extras)
    added: list[str] = []
    for name in (each for each in extras if each in {parameter.name for parameter in parameters}):
        added += [name] * tries(best | {name: extras[name]}, extras.keys() - {name, *added})
    for name in added[-2::-1]:  # a later one may have made it needless
        if tries(best | {name: start[name]}, {name, *extras.keys() - added}, is_plainer=True):
            added.remove(name)
    best = _tidied(goal, best, start, parameters)
    return best, goal.error(best)


def _is_free(parameter: Parameter, values: Mapping[str, Value]) -> bool:
    is_shown = not parameter.shown_if or values.get(parameter.shown_if[0]) == parameter.shown_if[1]
    return is_shown and not isinstance(parameter.default, bool) and parameter.limits[0] < parameter.limits[1]


class _Search:
    """Over points that have a coordinate for each free number."""

    def __init__(self, goal: Goal, free: list[Parameter], fixed: Values) -> None:
        self._goal, self._free, self._fixed = goal, free, fixed
        self._owners = [each for each in free for _ in np.ravel(each.default)]
        self._is_linear = np.array([each.is_angle for each in self._owners])
        self._limits = self._points(np.array([each.limits for each in self._owners]).T)

    def best(self) -> Values:
        start = self._points(np.hstack([self._fixed[each.name] for each in self._free]))
        # Strewn over the sliders, for a highlight of another width is in another valley.
        ends = self._points(np.array([each.slider for each in self._owners]).T)
        is_strewn = np.array([isinstance(each.default, float) for each in self._owners])
        ends = ends.clip(*self._limits)
        strewn = np.where(
            is_strewn, np.random.default_rng(0).uniform(ends[0], ends[1], (48, len(start))), start
        )
        leads = strewn[np.argsort(np.linalg.norm(self._residuals(strewn), axis=1))[:3]]
        tried = [self._descend(start, 10)]
        tried += [self._descend(each, 10) for each in leads if tried[0][1] > _NOISE]
        lead = next(
            point for point, error in tried if error <= 1.02 * min(each[1] for each in tried) + _NOISE
        )
        return self._values(self._descend(lead, 80)[0])

    def _descend(self, point: Floats, rounds: int) -> tuple[Floats, float]:
        here, damping = self._residuals(point[None])[0], 1e-3
        for _ in range(rounds):
            nudges = np.where(point + 4e-3 > self._limits[1], -4e-3, 4e-3)
            slopes = (self._residuals(point + np.diag(nudges)) - here) / nudges[:, None]
            downhill = -slopes @ here
            is_pinned = np.where(downhill > 0, point >= self._limits[1], point <= self._limits[0])
            slopes[is_pinned], downhill[is_pinned] = 0, 0
            dampings = damping * np.array((1e-2, 1e-1, 1, 30))
            normal = slopes @ slopes.T + dampings[:, None, None] * np.eye(len(point))
            steps = (np.linalg.inv(normal) @ downhill).clip(-1.5, 1.5)
            trials = (point + steps).clip(*self._limits)
            residuals = self._residuals(trials)
            errors, before = np.linalg.norm(residuals, axis=1), np.linalg.norm(here)
            if errors.min() < before:
                at = errors.argmin()
                point, here, damping = trials[at], residuals[at], max(dampings[at], 1e-9)
                if errors[at] > 0.9995 * before or errors[at] < 0.1 * _NOISE:
                    break
            elif (damping := 1000 * damping) > 10:
                break
        return point, float(np.linalg.norm(here))

    def _residuals(self, points: Floats) -> Floats:
        return self._goal.residuals([self._values(each) for each in points])

    def _points(self, numbers: Floats) -> Floats:
        return np.where(self._is_linear, numbers, np.arcsinh(numbers / _KNEE))

    def _values(self, point: Floats) -> Values:
        numbers = iter(np.where(self._is_linear, point, _KNEE * np.sinh(point * ~self._is_linear)).tolist())
        return self._fixed | {
            each.name: (next(numbers), next(numbers), next(numbers))
            if isinstance(each.default, tuple)
            else next(numbers)
            for each in self._free
        }


def _tidied(goal: Goal, values: Values, start: Values, parameters: Sequence[Parameter]) -> Values:
    """Of the sets that look the same, the plainest: full-bright tints, and what has no effect left alone."""
    most = 1.001 * goal.error(values) + _NOISE
    limits = {each.name: each.limits for each in parameters}

    def attempt(changes: Values) -> None:
        nonlocal values
        is_allowed = all(np.max(value) <= limits[name][1] for name, value in changes.items())
        if is_allowed and goal.error(values | changes) <= most:
            values = values | changes

    def reset() -> None:
        for each in parameters:
            attempt({each.name: start[each.name]})

    reset()
    for strength, tint in (pair for pair in _TINTS if limits.keys() >= set(pair)):
        attempt({strength: 0.0})
        peak = max(float(np.max(values[tint])), 1e-12)
        red, green, blue = (np.array(values[tint]) / peak).tolist()
        attempt({strength: float(np.max(values[strength])) * peak, tint: (red, green, blue)})
    reset()
    return values
