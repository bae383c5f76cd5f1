"""Settles a reduced mesh into the middle of the surface that it stands for.

Decimate puts each vertex where its faces' planes meet, which on a rough surface is far outside or inside.
Baked details then slide as the view turns, and the outline is spiky.
"""

import numpy as np

from ....baking.surfaces.nearest import NearestSurface
from ....core.arrays import Floats, Ints

_POINTS_PER_FACE, _MOST_POINTS = 12, 200_000
_ROUNDS = 12
_CREASE = 0.6  # the cosine between a vertex's normal and one of its faces'


def settled(positions: Floats, faces: Ints, high_positions: Floats, high_faces: Ints) -> Floats:
    """Each vertex moved along its normal, by least squares."""
    points, facing = _scattered(high_positions, high_faces, min(_POINTS_PER_FACE * len(faces), _MOST_POINTS))
    hits = NearestSurface(positions.astype(np.float32), faces).find(points.T.astype(np.float32))
    area_normals = _area_normals(positions[faces])
    directions = np.zeros_like(positions)
    np.add.at(directions, faces, area_normals[:, None])
    directions = _unit(directions)
    # Decimate is right about creases and borders.
    directions[faces[(directions[faces] * _unit(area_normals)[:, None]).sum(axis=2) < _CREASE]] = 0
    edges, uses = np.unique(np.sort(faces[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)), axis=0, return_counts=True)
    directions[edges[uses != 2]] = 0

    corners, normals = faces[hits.triangle], _unit(area_normals)[hits.triangle]
    gaps = ((points - positions[corners[:, 0]]) * normals).sum(axis=1)
    # Not the far side of a thin wall, and not what lies beyond an edge.
    is_own = ((facing * normals).sum(axis=1) > 0.3) & (np.abs(gaps) >= 0.7 * hits.distance - 1e-6)
    shares = np.column_stack([1 - hits.u - hits.v, hits.u, hits.v]) * is_own[:, None]
    effects = shares * (directions[corners] * normals[:, None]).sum(axis=2)
    weights = 1 + np.bincount(corners.ravel(), shares.ravel(), len(positions))  # few points move it little
    moves = np.zeros(len(positions))
    for _ in range(_ROUNDS):
        left = gaps - (effects * moves[corners]).sum(axis=1)
        moves += (
            np.bincount(corners.ravel(), (effects * left[:, None]).ravel(), len(moves)) - 0.2 * moves
        ) / weights
    return positions + moves[:, None] * directions


def _scattered(positions: Floats, faces: Ints, count: int) -> tuple[Floats, Floats]:
    """Points spread evenly over the surface, and their faces' normals."""
    normals = _area_normals(positions.astype(np.float32)[faces])
    areas = np.cumsum(np.linalg.norm(normals, axis=1), dtype=np.float64)
    chosen = np.searchsorted(areas, (np.arange(count) + 0.5) / count * areas[-1])
    weights = np.random.default_rng(0).dirichlet((1, 1, 1), count)
    return (positions[faces[chosen]] * weights[..., None]).sum(axis=1), normals[chosen]


def _area_normals(corners: Floats) -> Floats:
    return np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])


def _unit(vectors: Floats) -> Floats:
    return vectors / np.maximum(np.linalg.norm(vectors, axis=1, keepdims=True), 1e-30)
