"""The closest point of a mesh, for many points at once. embreex has no such query."""

from collections.abc import Iterator

import numpy as np

from ...core.arrays import Floats, Ints, ramps
from ..vectors import along_segment, cross, dot
from .tracer import Hits

_FAN = 4  # children of a box
_CHUNK = 2**16  # triangles
_BATCH = 2048
_MOST_BOXES = 48  # kept for one point. More tie only where a whole surface is about equally far


class NearestSurface:
    """Boxes over the triangles in Morton order, searched one level at a time."""

    def __init__(self, positions: Floats, vertices: Ints, *, later: bool = False) -> None:
        """With `later`, run through `build` before the first search."""
        self._positions, self._vertices = positions, vertices
        for _ in () if later else self.build():
            pass

    def build(self) -> Iterator[None]:
        """Yields often, so that a window can stay awake."""
        count = len(self._vertices)
        chunks = [slice(start, start + _CHUNK) for start in range(0, count, _CHUNK)]
        origin, end = np.array([(axis.min(), axis.max()) for axis in self._positions.T]).T
        keys = np.arange(count, dtype=np.int64)
        for chunk in chunks:
            centres = sum(self._positions.take(column, axis=0) for column in self._vertices[chunk].T) / 3
            keys[chunk] |= _morton_codes((centres - origin) / max(float((end - origin).max()), 1e-30)) << 32
            yield
        keys.sort()
        self._order = keys.astype(np.int32)
        yield

        # A box is its two corners, and one point of the surface within it.
        level = np.empty((count, 9), np.float32)
        for chunk in chunks:
            a, b, c = self._positions.take(self._vertices.take(self._order[chunk], axis=0).T, axis=0)
            low, high = np.minimum(np.minimum(a, b), c), np.maximum(np.maximum(a, b), c)
            level[chunk] = np.concatenate([low, high, (a + b + c) / 3], axis=1)
            yield
        self._levels = [level]
        while len(level) > _FAN:
            parents = []
            for start in range(0, len(level), _CHUNK):
                parents.append(_boxes_around(level[start : start + _CHUNK]))
                yield
            self._levels.insert(0, level := np.concatenate(parents))

    def find(self, points: Floats) -> Hits:
        batches = [self._triangles(points[:, at : at + _BATCH]) for at in range(0, points.shape[1], _BATCH)]
        triangles = np.concatenate(batches).astype(np.int32)
        u, v, squared = self._closest(triangles, points)
        return Hits(triangles, u, v, np.sqrt(squared), np.zeros_like(u))

    def _triangles(self, points: Floats) -> Ints:
        owners: Ints = np.arange(points.shape[1])
        boxes: Ints = np.zeros_like(owners)
        for level in self._levels:
            children = np.minimum(len(level) - boxes * _FAN, _FAN)
            owners, boxes = owners.repeat(children), (boxes * _FAN).repeat(children) + ramps(children)
            counts = np.bincount(owners)
            starts = np.cumsum(counts) - counts
            at = points.repeat(counts, axis=1)
            low, high, witness = np.ascontiguousarray(level.take(boxes, axis=0).T).reshape(3, 3, -1)
            gap, offset = np.maximum(np.maximum(low - at, at - high), 0), witness - at
            at_least, at_most = dot(gap, gap), dot(offset, offset)
            best = np.minimum.reduceat(at_most, starts).repeat(counts)
            kept = (at_least <= best) | (at_most == best)
            owners, boxes = _thin_out(owners[kept], boxes[kept], at_most[kept])

        triangles = self._order[boxes]
        squared = self._closest(triangles, points[:, owners])[2]
        starts = np.flatnonzero(np.diff(owners, prepend=-1))
        winners = np.flatnonzero(squared == np.minimum.reduceat(squared, starts)[owners])
        return triangles[winners[np.diff(owners[winners], prepend=-1) > 0]]

    def _closest(self, triangles: Ints, points: Floats) -> tuple[Floats, Floats, Floats]:
        """The weights of each triangle's closest point, and the squared distance to it."""
        a, b, c = np.ascontiguousarray(
            self._positions[self._vertices[triangles]].transpose(1, 2, 0), np.float64
        )
        ab, ac, ap = b - a, c - a, points - a
        normal = cross(ab, ac)
        area = np.maximum(dot(normal, normal), 1e-100)
        u, v = dot(cross(ap, ac), normal) / area, dot(cross(ab, ap), normal) / area
        inside = (u >= 0) & (v >= 0) & (u + v <= 1)
        on_bc, zero = along_segment(points, b, c - b), np.zeros_like(u)
        us = np.stack([u * inside, along_segment(points, a, ab), zero, 1 - on_bc])
        vs = np.stack([v * inside, zero, along_segment(points, a, ac), on_bc])
        offsets = ap[:, None] - us * ab[:, None] - vs * ac[:, None]
        squared = dot(offsets, offsets)
        best = (squared.argmin(axis=0), np.arange(len(u)))
        return us[best].astype(np.float32), vs[best].astype(np.float32), squared[best].astype(np.float32)


def _thin_out(owners: Ints, boxes: Ints, distances: Floats) -> tuple[Ints, Ints]:
    """Where a point has too many boxes, keeps the nearest."""
    counts = np.bincount(owners)
    if counts.max() <= _MOST_BOXES:
        return owners, boxes
    # Positive floats sort as their bits do, and one integer sort is much quicker than lexsort.
    order = np.argsort(owners.astype(np.int64) << 32 | distances.view(np.int32), kind="stable")
    kept = order[ramps(counts) < _MOST_BOXES]
    return owners[kept], boxes[kept]


def _boxes_around(boxes: Floats) -> Floats:
    groups = np.concatenate([boxes, boxes[[-1] * (-len(boxes) % _FAN)]]).reshape(-1, _FAN, 9)
    children = np.ascontiguousarray(groups.swapaxes(0, 1))
    return np.concatenate(
        [children.min(axis=0)[:, :3], children.max(axis=0)[:, 3:6], children[_FAN // 2, :, 6:]], axis=1
    )


def _morton_codes(points: Floats) -> Ints:
    """Of points in the unit cube."""
    cells = (points * 1023).astype(np.intp).clip(0, 1023)
    spread = sum((np.arange(1024, dtype=np.int64) >> bit & 1) << 3 * bit for bit in range(10))
    x, y, z = np.take(spread, cells.T)
    return x | y << 1 | z << 2
