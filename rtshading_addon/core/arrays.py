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
