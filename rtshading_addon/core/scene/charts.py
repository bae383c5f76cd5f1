"""A UV layout for any mesh, without overlaps: its faces are projected along the nearest axis, and packed."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints, connected, sum_at, unit

GAP = 3  # texels around each chart
_FILLED = 0.8  # of the square that the charts' boxes are meant to take
_AXES = np.vstack([np.eye(3), -np.eye(3)])
_STEEPEST = 0.35  # the cosine down to which a face follows its smooth normals into a chart


@dataclass(frozen=True, eq=False)
class Layout:
    uv: Floats  # (triangles, 3, 2)
    width: int
    height: int
    texel_size: float  # in the units of the positions


class Charts:
    """Connected faces that look the same way. One that covers itself, as a spiral does, can be halved."""

    def __init__(self, points: Floats, normals: Floats, corners: Ints) -> None:
        """All are (triangles, 3, ...). Triangles that share a corner are one face, and stay together."""
        self._faces = _components(_neighbours(corners))
        areas = np.cross(points[:, 1] - points[:, 0], points[:, 2] - points[:, 0])
        flat = unit(sum_at(self._faces, areas))[self._faces] @ _AXES.T
        smooth = sum_at(self._faces, normals.sum(axis=1))[self._faces] @ _AXES.T
        self._kinds: Ints = np.where(flat > _STEEPEST, smooth, flat - 1e9).argmax(axis=1)
        order = (self._kinds[:, None] + np.arange(1, 4)) % 3
        self._local = np.take_along_axis(points.astype(np.float64), order[:, None], axis=2)
        welded = np.unique(np.ascontiguousarray(points + 0.0, np.float32).view("V12"), return_inverse=True)[1]
        ends = np.sort([welded.reshape(-1, 3), np.roll(welded.reshape(-1, 3), 1, axis=1)], axis=0)
        self._edges = ends[0].astype(np.int64) * welded.size + ends[1]
        self._charts = self._connected()

    def halve(self, triangles: Ints) -> None:
        """Cuts the charts of these triangles at half their depth."""
        depths = _means(self._faces, self._local[..., 2].mean(axis=1))
        is_moved = np.isin(self._charts, self._charts[triangles]) & (depths > _means(self._charts, depths))
        self._kinds = 2 * self._charts + is_moved
        self._charts = self._connected()

    def packed(self, size: int) -> Layout:
        """In rows, tallest first. It is about `size` texels square, unless the gaps alone need more."""
        charts, flat = self._charts, self._local[..., :2]
        low, high = (np.full((charts.max() + 1, 2), start) for start in (np.inf, -np.inf))
        np.minimum.at(low, charts, flat.min(axis=1))
        np.maximum.at(high, charts, flat.max(axis=1))
        is_tall = np.diff(high - low)[:, 0] > 0
        flat = flat - low[charts, None]
        flat = np.where(is_tall[charts, None, None], flat[..., ::-1], flat)
        extents = np.sort(high - low)[:, ::-1]
        texel = max((extents.prod(axis=1).sum() / _FILLED) ** 0.5, extents.max(), 1e-20) / size
        boxes = np.ceil(extents / texel).astype(np.int64) + 2 * GAP
        width = int(max(boxes[:, 0].max(), boxes.prod(axis=1).sum() ** 0.5))
        places, height = _shelved(boxes, width)
        uv = (flat / texel + (places + GAP)[charts, None]) / (width, height)
        return Layout(uv.astype(np.float32), width, height, float(texel))

    def _connected(self) -> Ints:
        edges = np.unique(self._edges, return_inverse=True)[1].reshape(-1, 3)
        shared = np.column_stack([edges, edges.max() + 1 + self._faces]).astype(np.int64)
        return _components(_neighbours(shared * (self._kinds.max() + 1) + self._kinds[:, None]))


def _neighbours(keys: Ints) -> tuple[int, Ints, Ints]:
    """The number of rows, and pairs that join all the rows which have a key in common."""
    order = np.argsort(keys, axis=None)
    same = np.flatnonzero(np.diff(keys.ravel()[order]) == 0)
    return len(keys), order[same] // keys.shape[1], order[same + 1] // keys.shape[1]


def _components(graph: tuple[int, Ints, Ints]) -> Ints:
    count, starts, ends = graph
    return np.unique(connected(starts, ends, count), return_inverse=True)[1]


def _means(groups: Ints, values: Floats) -> Floats:
    """For each value, the mean of its group."""
    return (np.bincount(groups, values) / np.bincount(groups))[groups]


def _shelved(boxes: Ints, width: int) -> tuple[Ints, int]:
    """Where each box starts, and the height of all."""
    order = np.argsort(-boxes[:, 1], kind="stable")
    ends = np.cumsum(boxes[order, 0])
    starts, places = ends - boxes[order, 0], np.empty_like(boxes)
    first = height = 0
    while first < len(order):
        last = int(np.searchsorted(ends, starts[first] + width, side="right"))
        places[order[first:last], 0], places[order[first:last], 1] = (
            starts[first:last] - starts[first],
            height,
        )
        first, height = last, height + int(boxes[order[first], 1])
    return places, height
