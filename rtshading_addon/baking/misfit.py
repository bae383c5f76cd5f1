"""Finds why a high mesh does not lie on its low mesh: its scale, its axes, its place, or flipped faces."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from ..core.arrays import Floats, transform_points
from ..core.errors import Error
from .surfaces.high import HighSurface
from .surfaces.low import LowSurface
from .vectors import dot, length, normalize

_UNITS = (10, 100, 1000, 2.54, 25.4, 1 / 0.0254, 1 / 0.3048, 12, 30.48)
_CLOSE = 0.04  # of the low mesh's size
_POINTS = 192
# Rows of a rotation. Files with Y up and with Z up are the usual cause, so those come first.
_TURNS = sorted(
    (
        turn
        for order in itertools.permutations(range(3))
        for signs in itertools.product((1, -1), repeat=3)
        if np.linalg.det(turn := np.eye(3)[list(order)] * signs) > 0
    ),
    key=lambda turn: (turn[0, 0] < 1, np.trace(turn) < 1, -np.trace(turn)),
)


@dataclass(frozen=True, eq=False)
class Misfit:
    cause: str  # SCALE, AXIS, OFFSET, FLIPPED or UNKNOWN: the first, where there are several
    text: str
    matrix: Floats = field(default_factory=lambda: np.eye(4))  # in the world; it puts the high mesh right
    pair: int = 0
    flipped_low: bool = False  # it is the low mesh that is inside out


class MisfitError(Error):
    def __init__(self, message: str, misfit: Misfit | None) -> None:
        super().__init__(message)
        self.misfit = misfit


def require_overlap(low: LowSurface, high: HighSurface, furthest: float, pair: int) -> None:
    gaps = np.maximum(np.maximum(low.bounds[0] - high.bounds[1], high.bounds[0] - low.bounds[1]), 0)
    gap = float(np.linalg.norm(gaps))
    # Above a flat low mesh is a fine place for the high one. Beside it is not.
    beside = ((gaps > 1e-3 * low.size) & (low.bounds[1] - low.bounds[0] > 0.25 * low.size)).any()
    if beside or gap > furthest:
        misfit = Fit(low, high, pair).misplaced()
        remedy = misfit.text if misfit and misfit.cause != "OFFSET" else "Move the high mesh onto the low one"
        names = f'"{low.part.name}" and "{high.parts[0].name}"'
        raise MisfitError(f"{names} do not overlap: they are {gap:.3g} apart. {remedy}.", misfit)


class Fit:
    """How well a few points of the high mesh lie on the low one."""

    def __init__(self, low: LowSurface, high: HighSurface, pair: int) -> None:
        self._low, self._pair, self._name = low, pair, f'"{high.parts[0].name}"'
        self._low_bounds, self._high_bounds = low.bounds + low.origin, high.bounds + high.origin
        some = np.linspace(0, len(high.vertices) - 1, 16 * _POINTS).astype(np.intp)
        areas = np.cumsum(length(high.area_normals_at(some)))
        chosen = some[np.searchsorted(areas, (np.arange(_POINTS) + 0.5) / _POINTS * areas[-1])]
        self._points = high.positions[high.vertices[chosen]].mean(axis=1) + high.origin
        self._normals = normalize(high.area_normals_at(chosen))

    def flipped(self) -> Misfit | None:
        """Rays then pass the right surface, and may well find the far side's."""
        low = self._low
        nearest = low.nearest.find((self._points - low.origin).T.astype(np.float32))
        agreement = dot(normalize(low.area_normals[nearest.triangle].T), self._normals)
        is_close = nearest.distance < 2 * _CLOSE * low.size
        if (is_close & (agreement < 0)).mean() < 0.8:
            return None
        volume = ((low.corners[:, 0] - low.bounds.mean(axis=0)) * low.area_normals).sum()
        is_low = bool(volume < 0 and not low.cards.all())
        name = f'"{low.part.name}"' if is_low else self._name
        text = f"The faces of {name} are flipped. In Edit Mode, select all, and use Mesh > Normals > Flip"
        return Misfit("FLIPPED", text, pair=self._pair, flipped_low=is_low)

    def misplaced(self) -> Misfit | None:
        """The simplest transform that makes the two fit about as well as any does."""
        tried = [(self._gap(matrix), matrix) for matrix in self._candidates()]
        best = min((gap for gap, _ in tried), default=np.inf)
        if best > _CLOSE or best > 0.4 * self._gap(np.eye(4)):
            return None
        matrix = next(matrix for gap, matrix in tried if gap <= 1.1 * best + 0.001)
        causes, remedies = {}, []
        scale = float(np.linalg.norm(matrix[0, :3]))
        if not np.isclose(scale, 1):
            causes["SCALE"] = f"is {1 / scale:.4g} times as large"
            remedies.append(f"scale it by {scale:.4g}")
        if not np.allclose(matrix[:3, :3] / scale, np.eye(3)):
            causes["AXIS"] = "has other axes"
            remedies.append(f"rotate it {_in_words(matrix[:3, :3] / scale)}")
        if matrix[:3, 3].any():
            causes["OFFSET"] = "is out of place"
            remedies.append("move it by ({:.4g}, {:.4g}, {:.4g})".format(*matrix[:3, 3].round(6) + 0.0))
        found, remedy = " and ".join(causes.values()), ", then ".join(remedies)
        text = f'Beside "{self._low.part.name}", {self._name} {found}: {remedy}'
        return Misfit(next(iter(causes)), text, matrix, self._pair) if causes else None

    def _candidates(self) -> Iterator[Floats]:
        ratio = self._low.size / max(float(np.linalg.norm(np.ptp(self._high_bounds, axis=0))), 1e-30)
        units = [unit**power for unit in _UNITS for power in (1, -1)]
        unit = min(units, key=lambda unit: abs(np.log(unit / ratio)))
        scale = 1.0 if 0.87 < ratio < 1.15 else unit if 0.9 < unit / ratio < 1.1 else ratio
        if scale == ratio and self._low.cards.all():  # a leaf is smaller than its card
            scale = 1.0
        for is_moved, turn in itertools.product((False, True), _TURNS):
            matrix = np.eye(4)
            matrix[:3, :3] = scale * turn
            if is_moved:
                matrix[:3, 3] = self._low_bounds.mean(axis=0) - matrix[:3, :3] @ self._high_bounds.mean(
                    axis=0
                )
            if self._box_gap(matrix) < 2 * _CLOSE:
                yield matrix

    def _gap(self, matrix: Floats) -> float:
        points = (transform_points(matrix, self._points) - self._low.origin).T.astype(np.float32)
        return (
            float(self._low.nearest.find(points).distance.mean()) / self._low.size + self._box_gap(matrix) / 4
        )

    def _box_gap(self, matrix: Floats) -> float:
        box = np.sort(transform_points(matrix, self._high_bounds), axis=0)
        return float(np.abs(box - self._low_bounds).max()) / self._low.size


def _in_words(turn: Floats) -> str:
    """As quarter turns about the world's axes."""

    def about(axis: int, quarters: int) -> Floats:
        quarter = np.roll(np.array([(1, 0, 0), (0, 0, -1), (0, 1, 0)]), (axis, axis), (0, 1))
        return np.linalg.matrix_power(quarter, quarters % 4)

    for x, y, z in sorted(itertools.product((0, 1, -1, 2), repeat=3), key=np.count_nonzero):
        if np.allclose(about(2, z) @ about(1, y) @ about(0, x), turn):
            break
    return " and ".join(
        f"by {90 * own}° about {axis}" for axis, own in zip("XYZ", (x, y, z), strict=True) if own
    )
