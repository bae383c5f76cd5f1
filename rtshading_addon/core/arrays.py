"""Array types, and small helpers that NumPy lacks."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]


def unit(vectors: Floats) -> Floats:
    """Normalise along the last axis. A zero vector stays zero."""
    lengths = np.sqrt(np.einsum("...i,...i->...", vectors, vectors))[..., None]
    return vectors / np.maximum(lengths, 1e-30)


def transform_points(matrix: Floats, points: Floats) -> Floats:
    return points @ matrix[:3, :3].T + matrix[:3, 3]


def transform_plane(matrix: Floats, plane: Floats) -> Floats:
    normal = unit(normal_matrix(matrix).astype(np.float64) @ plane[:3])
    return np.append(normal, -normal @ transform_points(matrix.astype(np.float64), -plane[3] * plane[:3]))


def normal_matrix(matrix: Floats) -> Floats:
    """The inverse transpose up to a positive factor. Unlike it, this exists for a flattened object."""
    x, y, z = matrix[:3, :3].astype(np.float64)
    cofactors = np.array([np.cross(y, z), np.cross(z, x), np.cross(x, y)])
    sign = -1.0 if is_mirrored(matrix) else 1.0
    return (cofactors * sign / max(np.abs(cofactors).max(), 1e-300)).astype(np.float32)


def is_mirrored(matrix: Floats) -> Bools:
    """Whether a transform, or each of a stack of them, turns a mesh inside out."""
    return np.linalg.det(matrix[..., :3, :3].astype(np.float64)) < 0


def ramps(counts: Ints) -> Ints:
    """0, 1, ..., count - 1 for each count, joined."""
    starts = (np.cumsum(counts) - counts).astype(np.int32)
    return np.arange(counts.sum(), dtype=np.int32) - np.repeat(starts, counts)


def sum_at(indices: Ints, values: Floats, count: int = 0) -> Floats:
    """(count, channels): for each index, the sum of the values that go with it."""
    channels = values.reshape(indices.size, -1).T
    return np.stack([np.bincount(indices.ravel(), channel, count) for channel in channels], axis=1)


def corner_angles(corners: Floats) -> Floats:
    """(triangles, 3), of (triangles, 3, 3) positions."""
    onward = unit(np.roll(corners, -1, axis=1) - corners)
    return np.arccos(np.clip(-(onward * np.roll(onward, 1, axis=1)).sum(axis=2), -1, 1))


def basis_around(direction: Floats) -> Floats:
    """Three orthonormal rows, of which the last is along the direction."""
    forward = unit(direction.astype(np.float64)) if direction.any() else np.array((0.0, 0.0, -1.0))
    right = unit(np.cross(forward, (0, 0, 1) if abs(forward[2]) < 0.999 else (0, 1, 0)))
    return np.array([right, np.cross(right, forward), forward])


def connected(starts: Ints, ends: Ints, count: int) -> Ints:
    """For each of `count` points, the lowest one that these edges join it to."""
    roots = np.arange(count)
    while (apart := roots[starts] != roots[ends]).any():
        starts, ends = starts[apart], ends[apart]
        a, b = roots[starts], roots[ends]
        np.minimum.at(roots, np.maximum(a, b), np.minimum(a, b))
        while (roots != roots[roots]).any():
            roots = roots[roots]
    return roots
