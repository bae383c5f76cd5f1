"""Neighbouring texels share their hemisphere rays.

A texel's rays come in nine groups. It casts one group, and each of its eight neighbours casts another.
It borrows theirs where they lie on the same open stretch of surface, and casts the rest itself. So every
texel ends with the same whole set of directions, and nothing crosses a seam, a crease or a wall.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...core.arrays import Bools, Floats, Ints
from ..vectors import dot, length, normalize
from .raster import Block

GROUPS = 9
_NEIGHBOURS = [(up, right) for up in (-1, 0, 1) for right in (-1, 0, 1) if up or right]
_CREASE = np.cos(np.radians(10))  # between two neighbours' normals
_FURTHEST = 2  # texel widths between them
_LIFT = 0.25  # of their distance: a line of sight this high clears a surface that has no crease
_EDGE, _BEND = 4, 1.2  # times a group's noise: what is larger is detail

Measure = Callable[[Ints, Ints], Floats]  # (channels, n) for these texels, each by the rays of its group
IsBlocked = Callable[[Floats, Floats, Floats], Bools]  # from origins, directions and reach
Noise = Callable[[Floats], Floats | float]  # of one group's mean, at these values


@dataclass(frozen=True)
class Surface:
    """The high mesh under each texel of a block, counted along its rows."""

    block: Block
    filled: Bools  # has a sample
    points: Floats
    normals: Floats  # zero where there is no sample
    widths: Floats  # of a texel, in the world


def shared_mean(surface: Surface, measure: Measure, is_blocked: IsBlocked, noise_of: Noise) -> Floats:
    """(channels, texels), but for the block's rim, which only lends. The first channel is the guide."""
    block = surface.block
    rows, columns = np.divmod(np.arange(block.size), block.width)
    groups = ((rows + block.y) % 3 * 3 + (columns + block.x) % 3).astype(np.uint8)
    own = own_mean(surface.filled, groups, measure)
    inner = np.pad(surface.filled.reshape(block.height, block.width)[1:-1, 1:-1], 1).ravel()
    links = _links(surface, is_blocked)
    total, lacking, lacked = own.copy(), [], []
    for up, right in _NEIGHBOURS:
        offset = up * block.width + right
        theirs = np.roll(own, -offset, axis=1)
        linked = links[abs(offset)] if offset > 0 else np.roll(links[-offset], -offset)
        borrowed = linked & (np.abs(own[0] - theirs[0]) <= _EDGE * noise_of(np.maximum(own[0], theirs[0])))
        total += theirs * borrowed
        lacking.append(np.flatnonzero(inner & ~borrowed))
        lacked.append(groups[lacking[-1] + offset])
    texels = np.concatenate(lacking)
    for channel, values in zip(total, _by_group(measure, texels, np.concatenate(lacked)), strict=True):
        channel += np.bincount(texels, values, len(channel))
    return _smoothed(total / np.float32(GROUPS), links, inner, noise_of)


def _smoothed(means: Floats, links: dict[int, Bools], known: Bools, noise_of: Noise) -> Floats:
    """Evens out each texel with opposite neighbours, where it stands out from them by no more than noise."""
    change = np.zeros_like(means)
    for offset, linked in links.items():
        onward = linked & known & np.roll(known, -offset)
        bends = np.roll(means, offset, axis=1) + np.roll(means, -offset, axis=1) - 2 * means
        change += bends * (onward & np.roll(onward, offset) & (np.abs(bends[0]) < _BEND * noise_of(means[0])))
    return means + change / np.float32(GROUPS)


def own_mean(filled: Bools, groups: Ints, measure: Measure) -> Floats:
    """(channels, texels), each by its own group alone."""
    texels = np.flatnonzero(filled)
    measured = _by_group(measure, texels, groups[texels])
    own = np.zeros((len(measured), len(filled)), np.float32)
    own[:, texels] = measured
    return own


def _by_group(measure: Measure, texels: Ints, groups: Ints) -> Floats:
    """Rays that follow one another in the same direction are a fifth quicker."""
    order = np.argsort(groups, kind="stable")
    ordered = measure(texels[order], groups[order])
    values = np.empty_like(ordered)
    values[:, order] = ordered
    return values


def _links(surface: Surface, is_blocked: IsBlocked) -> dict[int, Bools]:
    """For each offset to a later neighbour, the texels that may share with that neighbour."""
    stride, points, normals = surface.block.width, surface.points, surface.normals
    smooth, walled = {}, np.zeros(len(surface.widths), bool)
    for offset in (1, stride):
        to_next, next_normals = np.roll(points, -offset, axis=1) - points, np.roll(normals, -offset, axis=1)
        apart = length(to_next)
        smooth[offset] = (dot(normals, next_normals) > _CREASE) & (
            apart <= _FURTHEST * np.minimum(surface.widths, np.roll(surface.widths, -offset))
        )
        smooth[offset][slice(stride - 1, None, stride) if offset == 1 else slice(-stride, None)] = False
        # From the far side of one texel to the far side of the other, as a wall may stand within either.
        starts = points - to_next / 2 + (_LIFT / 2) * apart * (normals + next_normals)
        near = np.flatnonzero(smooth[offset] & (apart > 0))
        rays = (starts.take(near, axis=1), normalize(to_next.take(near, axis=1)), 2 * apart[near])
        blocked = near[is_blocked(*rays)]
        walled[blocked] = walled[blocked + offset] = True
    across, upward = (smooth[offset] & ~walled & ~np.roll(walled, -offset) for offset in (1, stride))
    squares = across & upward & np.roll(across, -stride) & np.roll(upward, -1)
    return {1: across, stride: upward, stride + 1: squares, stride - 1: np.roll(squares, 1)}
