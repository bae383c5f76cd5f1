"""Mip levels that keep the spread of a map's normals.

The normals are sorted into lobes. A texel holds, for each lobe, the sum of its normals and their share.
Both blend linearly, and the shorter the mean normal, the wider the lobe.
"""

import numpy as np

from ..arrays import Floats, Ints, unit
from ..sampling import noise

_LARGEST = 512  # of the first level


def picked_texels(shape: tuple[int, ...]) -> tuple[Ints, Ints]:
    """Rows and columns that stand for an image: twice the first level, and at random so that none aliases."""
    side = 2 * min(2 ** int(np.log2(max(max(shape[:2]) // 2, 1))), _LARGEST)
    steps = np.arange(side)
    rows, columns = (((steps + noise(steps, seed)) * shape[seed] / side).astype(np.intp) for seed in (0, 1))
    return rows.clip(0, shape[0] - 1)[:, None], columns.clip(0, shape[1] - 1)


def pyramid(normals: Floats, lobes: int) -> Floats:
    """Levels side by side, each with a border of one texel that wraps, and lobes one above another."""
    normals = np.concatenate([unit(normals), np.ones_like(normals[..., :1])], axis=2)
    nearest = (normals[..., :3] @ _lobe_axes(normals[..., :3], lobes).T).argmax(axis=2) if lobes > 1 else 0
    first = len(normals) // 2
    atlas = np.zeros((lobes, first + 2, 2 * first + 2 * first.bit_length(), 4), np.float32)
    for lobe, panel in enumerate(atlas):
        level, left = normals * np.asarray(nearest == lobe)[..., None], 0
        while len(level) > 1:
            level = (level[::2, ::2] + level[1::2, ::2] + level[::2, 1::2] + level[1::2, 1::2]) / 4
            side = len(level) + 2
            panel[:side, left : left + side] = np.pad(level, ((1, 1), (1, 1), (0, 0)), "wrap")
            left += side
    return atlas.reshape(-1, *atlas.shape[2:])


def _lobe_axes(normals: Floats, count: int) -> Floats:
    """By k-means, from the normals that lie furthest apart."""
    flat = normals.reshape(-1, 3)
    some = flat[(noise(np.arange(4096), 2) * len(flat)).astype(np.intp) % len(flat)]
    axes = unit(some.mean(axis=0, keepdims=True))
    for _ in range(count):
        axes = np.vstack([axes, some[(some @ axes.T).max(axis=1).argmin()]])
    axes = axes[1:]
    for _ in range(12):
        members = (some @ axes.T).argmax(axis=1) == np.arange(count)[:, None]
        axes = unit(members @ some + 1e-6 * axes)
    return axes
