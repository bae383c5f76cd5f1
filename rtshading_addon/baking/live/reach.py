"""Finds which triangles of a low mesh a change reaches."""

import numpy as np

from ...core.arrays import Bools, Floats
from ..rays.projection import Projector
from ..surfaces.high import HighSurface, Paint

EVERYWHERE = np.array([[(-np.inf,) * 3], [(np.inf,) * 3]])
NOWHERE = np.empty((2, 0, 3))
_CELLS = 4  # along each axis of a change, each with a box of its own
_MOST_CHANGED = 100_000  # triangles


def changed_boxes(old: HighSurface, new: HighSurface) -> Floats:
    """(2, n, 3): the lowest and highest corners of boxes around all that differs, as it was and as it is."""
    if old is new:
        return NOWHERE
    if not _is_alike(old, new):
        return EVERYWHERE
    changed = np.zeros(len(new.corners), bool)
    for before, after, indices in (
        (old.positions, new.positions, new.vertices),
        (old.normals, new.normals, new.corners),
    ):
        differs = np.zeros(len(after), bool)
        differs[np.flatnonzero(before != after) // 3] = True
        changed[np.flatnonzero(differs.take(indices)) // 3] = True
    if not changed.any():
        return NOWHERE
    # What shows through a clear material can be anywhere.
    if changed.sum() > _MOST_CHANGED or not all(paint.is_opaque for paint in _paints(new)):
        return EVERYWHERE
    corners = np.concatenate([each.positions[new.vertices[changed]] for each in (old, new)], axis=1)
    low, high = corners.min(axis=1), corners.max(axis=1)
    cells = (low - low.min(axis=0)) / (np.ptp(low, axis=0) + 1e-30) * (_CELLS - 0.01)
    keys = np.ravel_multi_index(tuple(cells.astype(np.intp).T), (_CELLS,) * 3)
    order = np.argsort(keys)
    starts = np.flatnonzero(np.diff(keys[order], prepend=-1))
    return np.array([np.minimum.reduceat(low[order], starts), np.maximum.reduceat(high[order], starts)])


def within_reach(projector: Projector, boxes: Floats, further: float) -> Bools:
    """The low triangles whose rays come within `further` of any of the boxes."""
    low, high = projector.search_boxes()
    reached = np.zeros(len(low), bool)
    for start, end in zip(boxes[0] - further, boxes[1] + further, strict=True):
        reached |= ((low <= end) & (high >= start)).all(axis=1)
    return reached


def _is_alike(old: HighSurface, new: HighSurface) -> bool:
    """In all but the places of its vertices and its normals."""
    before, after = _paints(old), _paints(new)
    return (
        [paint.look for paint in before] == [paint.look for paint in after]
        # Layers and images are too large to compare.
        and not any(paint.uvs or paint.colors or paint.look.evaluated for paint in after)
        and (old.positions.shape, old.normals.shape) == (new.positions.shape, new.normals.shape)
        and len(old.parts) == len(new.parts)
        and all(np.array_equal(a.mesh.slots, b.mesh.slots) for a, b in zip(old.parts, new.parts, strict=True))
        and all(
            np.array_equal(getattr(old, name), getattr(new, name))
            for name in ("origin", "corners", "vertices")
        )
    )


def _paints(high: HighSurface) -> list[Paint]:
    return [paint for part in high.parts for paint in part.paints]
