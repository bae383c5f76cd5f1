"""Straightens rays inside faces, and leaves them averaged at the edges so that those stay unbroken."""

import numpy as np

from ...core.arrays import Bools, Floats, Ints, connected, ramps, sum_at, unit
from ..surfaces.low import LowSurface
from ..surfaces.samples import Samples, table
from ..vectors import along_segment, length, normalize

_COPLANAR = np.cos(np.radians(1.0))
_BAND = 0.2  # the turn happens within this share of a patch's inner radius


class Deskew:
    """A patch is a polygon with its coplanar neighbours, so triangulating a mesh changes nothing."""

    def __init__(self, low: LowSurface) -> None:
        faces = low.part.faces
        normals = unit(sum_at(faces, low.area_normals))[faces]
        self._normals = normals.T.astype(np.float32)
        painted = low.part.deskew_weights
        self._painted = None if painted is None else table(low.corner_values(painted)[..., None])

        patches, is_inner = _patches(low.vertices, faces, normals)
        border = np.flatnonzero(~is_inner)
        border = border[np.argsort(patches[border // 3], kind="stable")]
        self._starts = low.corners.reshape(-1, 3)[border].T
        self._edges = np.roll(low.corners, -1, axis=1).reshape(-1, 3)[border].T - self._starts
        owners = patches[border // 3]
        perimeters = np.bincount(owners, length(self._edges), len(faces))
        radii = 2 * np.bincount(patches, low.areas, len(faces)) / np.maximum(perimeters, 1e-30)
        self._bands = np.clip(_BAND * radii[patches], 1e-9 * low.size, low.size).astype(np.float32)

        # Each triangle keeps those of its patch's border edges that come within the band.
        sizes = np.bincount(owners, minlength=len(faces))
        triangles = np.arange(len(faces)).repeat(sizes[patches])
        edges = (np.cumsum(sizes) - sizes)[patches[triangles]] + ramps(sizes[patches])
        centres = low.corners.mean(axis=1)
        reach = np.linalg.norm(low.corners - centres[:, None], axis=2).max(axis=1) + self._bands
        near = self._distances(centres.T[:, triangles], edges) < reach[triangles]
        self._near_edges = edges[near]
        self._counts = np.bincount(triangles[near], minlength=len(faces))
        self._firsts = np.cumsum(self._counts) - self._counts

    def straighten(self, samples: Samples, points: Floats, directions: Floats) -> Floats:
        counts, firsts, bands = (
            samples.spread(values) for values in (self._counts, self._firsts, self._bands)
        )
        to_border = bands.copy()
        for rank in range(counts.max(initial=0)):
            some = np.flatnonzero(counts > rank)
            distances = self._distances(points[:, some], self._near_edges[firsts[some] + rank])
            to_border[some] = np.minimum(to_border[some], distances)
        inside = to_border / bands
        weights = inside * inside * (3 - 2 * inside)
        if self._painted is not None:
            weights *= samples.interpolate(self._painted)[0]
        return normalize(directions + weights * (samples.spread(self._normals) - directions))

    def _distances(self, points: Floats, edges: Ints) -> Floats:
        starts, vectors = self._starts[:, edges], self._edges[:, edges]
        return length(starts + along_segment(points, starts, vectors) * vectors - points)


def _patches(vertices: Ints, faces: Ints, normals: Floats) -> tuple[Ints, Bools]:
    """Each triangle's patch, and for each of its edges whether the patch goes on beyond it."""
    ends = np.sort(np.stack([vertices, np.roll(vertices, -1, axis=1)], axis=2).reshape(-1, 2)).astype(
        np.int64
    )
    keys = ends[:, 0] << 32 | ends[:, 1]
    order = np.argsort(keys, kind="stable")
    twins = np.stack([order[:-1], order[1:]])[:, np.diff(keys[order]) == 0]
    a, b = twins // 3
    joined = (faces[a] == faces[b]) | ((normals[a] * normals[b]).sum(axis=1) > _COPLANAR)
    is_inner = np.zeros(len(keys), bool)
    is_inner[twins[:, joined]] = True

    return connected(a[joined], b[joined], len(faces)), is_inner
