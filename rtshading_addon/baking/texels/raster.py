"""Finds which UV triangle lies under each sample of each texel."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ...core.arrays import Floats, Ints, ramps
from ...core.sampling import pixel_samples
from ..surfaces.samples import Samples
from ..vectors import picked

_THIN = 1.5  # texels: a triangle this narrow can pass between the samples
_BEYOND = 8  # texels left of the image: further than any block's rim


@dataclass(frozen=True)
class Block:
    """A rectangle of texels: one piece of work."""

    x: int
    y: int
    width: int
    height: int

    @property
    def slices(self) -> tuple[slice, slice]:
        return slice(self.y, self.y + self.height), slice(self.x, self.x + self.width)

    @property
    def size(self) -> int:
        return self.width * self.height

    def grown(self, rim: int) -> "Block":
        return Block(self.x - rim, self.y - rim, self.width + 2 * rim, self.height + 2 * rim)


@dataclass(frozen=True)
class Coverage:
    block: Block
    samples: Samples
    texels: Ints  # for each sample, counted along the block's rows
    ranks: Ints  # which of its texel's samples it is
    overlapped: Ints  # texels that several triangles claim

    def __getitem__(self, chosen: Ints) -> "Coverage":
        return replace(
            self, samples=self.samples[chosen], texels=self.texels.take(chosen), ranks=self.ranks.take(chosen)
        )


def blocks(width: int, height: int, texels: int) -> Iterator[Block]:
    """About `texels` each, and nearly square, so that they have little rim."""
    columns = min(width, 2 ** (texels.bit_length() // 2))
    rows = max(texels // columns, 1)
    for y in range(0, height, rows):
        for x in range(0, width, columns):
            yield Block(x, y, min(columns, width - x), min(rows, height - y))


def signed_areas(corners: Floats) -> Floats:
    """Of (triangles, 3, 2). Negative where the UVs are mirrored."""
    (ax, ay), (bx, by) = (corners[:, 1:] - corners[:, :1]).transpose(1, 2, 0)
    return (ax * by - ay * bx) / 2


class Raster:
    """Each sample belongs to one triangle at most. Of several, the unmirrored and then the first wins."""

    def __init__(self, uv: Floats, width: int, height: int, samples: int) -> None:
        """`uv` is (triangles, 3, 2). What lies outside 0 to 1 is left out."""
        self._offsets = pixel_samples(samples)[:, 0]
        corners = np.nan_to_num(uv.astype(np.float64), nan=0, posinf=0, neginf=0) * (width, height)
        areas = signed_areas(corners)
        inside = (corners.max(axis=1) > 0).all(axis=1) & (corners.min(axis=1) < (width, height)).all(axis=1)
        usable = np.flatnonzero(inside & (np.abs(areas) > 1e-9))
        usable = usable[np.argsort(areas[usable] < 0, kind="stable")]

        # Bottom to top, then left to right: triangles that share an edge then compute the very same edge.
        rising = np.sort(corners[usable, :, 1] + 1j * corners[usable, :, 0], axis=1)
        # Thousands of faces can share the same UVs, and only one of them is drawn.
        _, first, copies = np.unique(rising, axis=0, return_index=True, return_counts=True)
        order = np.argsort(-first)  # winners last, as they are painted last
        self._triangles = usable[first[order]].astype(np.int32)
        self._stacked = copies[order] > 1
        self._y, self._x = rising[first[order]].real.T.copy(), rising[first[order]].imag.T.copy()
        self._left, self._right = self._x.min(axis=0), self._x.max(axis=0)
        lower, upper = [0, 0, 1], [2, 1, 2]  # the long side, and the two short ones
        slopes = (self._x[upper] - self._x[lower]) / np.maximum(self._y[upper] - self._y[lower], 1e-12)
        self._edges = np.stack([self._x[lower].T, self._y[lower].T, slopes.T]).reshape(3, -1)

        self._corners = corners[self._triangles]
        edges = self._corners[:, 1:] - self._corners[:, :1]
        self._to_weights = np.linalg.inv(edges.transpose(0, 2, 1)).transpose(1, 2, 0).copy()
        longest = np.linalg.norm(self._corners - np.roll(self._corners, 1, axis=1), axis=2).max(axis=1)
        self._thin = 2 * np.abs(areas[self._triangles]) < _THIN * longest

    def cover(self, block: Block) -> Coverage:
        near = np.flatnonzero(
            (self._y[2] > block.y)
            & (self._y[0] < block.y + block.height)
            & (self._right > block.x)
            & (self._left < block.x + block.width)
        )
        count = len(self._offsets)
        triangles, lines = self._lines(block, near)
        anchors, ends = self._spans(triangles, lines)
        starts = np.maximum(anchors, block.x)
        lengths = np.minimum(ends, block.x + block.width) - starts
        kept = np.flatnonzero(lengths > 0)
        triangles, lines, anchors, starts, lengths = (
            each.take(kept) for each in (triangles, lines, anchors, starts, lengths)
        )
        overlapped: Ints = np.empty(0, np.intp)
        cells = (lines - block.y * count) * block.width + starts - block.x
        if self._stacked[triangles].any() or _intersect(cells, lengths):
            (triangles, lines, starts, lengths), overlapped = self._settle(block, triangles, cells, lengths)
            anchors = self._spans(triangles, lines)[0]

        # Weights run from where the whole span begins, so that their rounding is the same in any block.
        rows, ranks = np.divmod(lines, count)
        first = self._weights(triangles, anchors + self._offsets[ranks], (lines + 0.5) / count)
        slopes = self._to_weights[:, 0].take(triangles, axis=1)
        before = np.cumsum(lengths) - lengths
        spans, order = np.arange(len(lengths)).repeat(lengths), np.arange(lengths.sum())
        steps = (order + picked(starts - anchors - before, spans)).astype(np.float32)
        u, v = picked(slopes.astype(np.float32), spans) * steps
        u += picked(first[0].astype(np.float32), spans)
        v += picked(first[1].astype(np.float32), spans)
        order += picked((rows - block.y) * block.width + starts - block.x - before, spans)
        coverage = Coverage(
            block=block,
            samples=Samples(picked(self._triangles.take(triangles), spans), u, v),
            texels=order,
            ranks=picked(ranks.astype(np.int32), spans),
            overlapped=overlapped,
        )
        thin = near[self._thin[near]]
        return self._add_thin(block, thin, coverage) if thin.size else coverage

    def _weights(self, triangles: Ints, x: Floats, y: Floats) -> Floats:
        to_weights, (left, bottom) = self._to_weights.take(triangles, axis=2), self._corners[triangles, 0].T
        return to_weights[:, 0] * (x - left) + to_weights[:, 1] * (y - bottom)

    def _lines(self, block: Block, near: Ints) -> tuple[Ints, Ints]:
        """Each triangle with each line that crosses it. A row of texels has a line for each sample."""
        count = len(self._offsets)
        bottom, top = np.ceil(self._y[::2, near] * count - 0.5).clip(
            block.y * count, (block.y + block.height) * count
        )
        heights = (top - bottom).astype(np.intp)
        return near.repeat(heights), bottom.astype(np.intp).repeat(heights) + ramps(heights)

    def _spans(self, triangles: Ints, lines: Ints) -> tuple[Ints, Ints]:
        """The texel of the first sample that each triangle has on its line, and that after the last."""
        count = len(self._offsets)
        y, offsets = (lines + 0.5) / count, self._offsets.take(lines % count)

        def crossing(edges: Ints) -> Ints:
            x0, y0, slope = self._edges.take(edges, axis=1)
            return np.ceil(x0 + (y - y0) * slope - offsets).clip(-_BEYOND, 2**30).astype(np.intp)

        long_side, short_side = (
            crossing(3 * triangles),
            crossing(3 * triangles + 1 + (y >= self._y[1].take(triangles))),
        )
        return np.minimum(long_side, short_side), np.maximum(long_side, short_side)

    def _settle(
        self, block: Block, triangles: Ints, starts: Ints, lengths: Ints
    ) -> tuple[tuple[Ints, Ints, Ints, Ints], Ints]:
        """Paints spans that overlap. Gives the spans that remain, and the texels that were contested."""
        count = len(self._offsets)
        cells = starts.repeat(lengths) + ramps(lengths)
        owners = np.full((block.height * count, block.width), -1, np.int32)
        owners.reshape(-1)[cells] = triangles.repeat(lengths)
        claims = np.bincount(cells, (1 + self._stacked[triangles]).repeat(lengths), owners.size)
        contested = (claims > 1).reshape(block.height, count, block.width).any(axis=1)

        begins = np.flatnonzero(np.diff(owners, prepend=-2))
        lengths = np.diff(begins, append=owners.size)
        triangles = owners.reshape(-1)[begins]
        kept = triangles >= 0
        lines, starts = np.divmod(begins[kept], block.width)
        return (triangles[kept], lines + block.y * count, starts + block.x, lengths[kept]), np.flatnonzero(
            contested
        )

    def _add_thin(self, block: Block, thin: Ints, coverage: Coverage) -> Coverage:
        """Gives one sample to each empty texel that a thin triangle's outline passes through."""
        corners = self._corners[thin]
        # A hair inside, so that an edge on a texel's border does not claim the texel beyond.
        corners = corners + 1e-3 * (corners.mean(axis=1, keepdims=True) - corners)
        starts = corners.reshape(-1, 2)
        edges = (np.roll(corners, -1, axis=1) - corners).reshape(-1, 2)
        counts = np.minimum(2 * np.abs(edges).max(axis=1) + 2, 2**16).astype(np.intp)
        edge = np.arange(len(edges)).repeat(counts)
        points = starts[edge] + edges[edge] * (ramps(counts) / counts[edge])[:, None]

        x, y = (np.floor(points) - (block.x, block.y)).T
        chosen = np.flatnonzero((x >= 0) & (x < block.width) & (y >= 0) & (y < block.height))
        choice = np.full(block.size, -1)
        choice[(y[chosen] * block.width + x[chosen]).astype(np.intp)] = chosen
        choice[coverage.texels] = -1
        texels = np.flatnonzero(choice >= 0)
        triangles = thin[edge[choice[texels]] // 3]
        u, v = self._weights(triangles, *points[choice[texels]].T).astype(np.float32)

        old = coverage.samples
        return replace(
            coverage,
            samples=Samples(
                np.append(old.triangle, self._triangles[triangles]), np.append(old.u, u), np.append(old.v, v)
            ),
            texels=np.append(coverage.texels, texels),
            ranks=np.append(coverage.ranks, np.zeros(len(texels), np.int32)),
        )


def _intersect(starts: Ints, lengths: Ints) -> bool:
    order = np.argsort(starts)
    return bool((np.diff(starts[order]) < lengths[order][:-1]).any())
