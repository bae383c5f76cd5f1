"""Boxes around a scene's objects: (n, 2, 3), the lowest corner and the highest."""

import itertools

import numpy as np

from ..arrays import Floats

_CORNERS = np.array(list(itertools.product((0, 1), repeat=3)))
_EDGES = np.array([(a, b) for a, b in itertools.combinations(range(8), 2) if a ^ b in (1, 2, 4)])
_CLIP_PLANES = np.hstack([np.vstack([np.eye(3), -np.eye(3)]), np.ones((6, 1))])
_KEPT_APART = 15


def world_boxes(local: Floats, matrices: Floats) -> Floats:
    """Of boxes in the spaces of their (n, 4, 4) matrices."""
    centres = np.einsum("nij,nj->ni", matrices[:, :3, :3], local.mean(axis=1)) + matrices[:, :3, 3]
    halves = np.einsum("nij,nj->ni", np.abs(matrices[:, :3, :3]), (local[:, 1] - local[:, 0]) / 2)
    return np.stack([centres - halves, centres + halves], axis=1).astype(np.float64)


def diagonals(boxes: Floats) -> Floats:
    return np.linalg.norm(boxes[:, 1] - boxes[:, 0], axis=1)


def enclosing(boxes: Floats) -> Floats:
    return np.array([[boxes[:, 0].min(axis=0), boxes[:, 1].max(axis=0)]])


def few(boxes: Floats) -> Floats:
    """The largest, and one around the rest: few enough to go through on every frame."""
    order = np.argsort(-diagonals(boxes), kind="stable")
    if len(order) <= _KEPT_APART + 1:
        return boxes
    return np.concatenate([boxes[order[:_KEPT_APART]], enclosing(boxes[order[_KEPT_APART:]])])


def corners(boxes: Floats) -> Floats:
    """(n, 8, 3)."""
    return boxes[:, _CORNERS, np.arange(3)]


def distances(boxes: Floats, point: Floats) -> Floats:
    return np.linalg.norm(point - point.clip(boxes[:, 0], boxes[:, 1]), axis=1)


def seen_points(boxes: Floats, world_to_clip: Floats) -> Floats:
    """(points, 3): the corners of what a view sees of the boxes."""
    planes = _CLIP_PLANES @ world_to_clip
    edges = corners(boxes)[:, _EDGES].reshape(-1, 2, 3)
    ends = np.hstack([2.0 * _CORNERS - 1, np.ones((8, 1))]) @ np.linalg.inv(world_to_clip).T
    rays = (ends[:, :3] / ends[:, 3:]).reshape(4, 2, 3)
    # With some slack, or a flat box would lose its rays to rounding.
    slack = 1e-9 * (1 + np.abs(boxes).max())
    in_boxes = (
        np.concatenate([rays - boxes[:, None, None, 0], boxes[:, None, None, 1] - rays], axis=3) + slack
    )
    heights = np.concatenate([edges @ planes[:, :3].T + planes[:, 3], in_boxes.reshape(-1, 2, 6)])
    segments = np.concatenate([edges, np.tile(rays, (len(boxes), 1, 1))])

    start, end = heights[:, 0], heights[:, 1]
    crossing = start / np.where(start == end, 1, start - end)
    enters, leaves = np.where(start < 0, crossing, 0).max(axis=1), np.where(end < 0, crossing, 1).min(axis=1)
    kept = (enters <= leaves) & ~((start < 0) & (end < 0)).any(axis=1)
    first, along = segments[kept, 0], segments[kept, 1] - segments[kept, 0]
    return np.concatenate([first + enters[kept, None] * along, first + leaves[kept, None] * along])
