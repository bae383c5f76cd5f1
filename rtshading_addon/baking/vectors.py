"""Vector maths on (3, n) arrays. A row for each axis is several times quicker in NumPy than (n, 3)."""

import sys

import numpy as np

from ..core.arrays import Floats, Ints


def picked(values: np.ndarray, indices: Ints) -> np.ndarray:
    """Entries along the last axis. Unlike `repeat`, this lets go of Python's lock."""
    if sys.platform != "win32":
        return values.take(indices, axis=-1, mode="wrap")  # to wrap is quicker than to check each index
    # There, `take` makes a call for each entry, and is six times as slow.
    return values[indices] if values.ndim == 1 else np.stack([picked(row, indices) for row in values])


def dot(a: Floats, b: Floats) -> Floats:
    total = a[0] * b[0]
    total += a[1] * b[1]
    total += a[2] * b[2]
    return total


def cross(a: Floats, b: Floats) -> Floats:
    result = np.empty((3, *np.broadcast(a[0], b[0]).shape), np.result_type(a, b))
    for axis, (i, j) in enumerate(((1, 2), (2, 0), (0, 1))):
        np.multiply(a[i], b[j], out=result[axis, ...])
        result[axis] -= a[j] * b[i]
    return result


def length(a: Floats) -> Floats:
    return np.sqrt(dot(a, a))


def normalize(a: Floats) -> Floats:
    """A zero vector stays zero."""
    return a * (1 / np.maximum(length(a), 1e-30))


def transform(matrix: Floats, a: Floats) -> Floats:
    if np.array_equal(matrix, np.eye(3)):
        return a
    return np.stack([dot(row, a) for row in matrix.astype(np.float32)])


def angle_between(a: Floats, b: Floats) -> Floats:
    return np.arctan2(length(cross(a, b)), dot(a, b))


def along_segment(points: Floats, start: Floats, edge: Floats) -> Floats:
    """Where, from 0 to 1, the segment comes closest to each point."""
    return np.clip(dot(points - start, edge) / np.maximum(dot(edge, edge), 1e-30), 0, 1)
