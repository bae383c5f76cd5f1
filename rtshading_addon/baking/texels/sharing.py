"""Neighbouring texels share their hemisphere rays.

A texel's rays come in nine groups. It casts one group, and each of its eight neighbours casts another.
It borrows theirs where they lie on the same open stretch of surface, and casts the rest itself. So every
texel ends with the same whole set of directions, and nothing crosses a seam, a crease or a wall.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...core.arrays import Bools, Floats, Ints
from ..vectors import dot, length
from .raster import Block

GROUPS = 9
RIM = 3  # texels around a block: one to even out with, one that lends to that, and one for its walls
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
    """(channels, texels), but for the block's `RIM`. The first channel is the guide."""
    block = surface.block
    rows, columns = (np.arange(each.start, each.stop) % 3 for each in block.slices)
    groups = np.add.outer(3 * rows, columns).astype(np.uint8).ravel()
    own, inner = own_mean(_inside(surface, 1), groups, measure), _inside(surface, 2)

    links = _links(surface, is_blocked)
    total, lacking, lacked = own.copy(), [], []
    for offset, linked in links.items():
        a, b = own[0, :-offset], own[0, offset:]
        shared = linked[:-offset] & (np.abs(a - b) <= _EDGE * noise_of(np.maximum(a, b)))
        earlier, later = np.s_[..., :-offset], np.s_[..., offset:]
        for first, taker, lender in ((0, earlier, later), (offset, later, earlier)):
            total[taker] += own[lender] * shared
            left_out = np.flatnonzero(inner[taker] & ~shared)
            lacking.append(left_out + first)
            lacked.append(groups[lender].take(left_out))
    texels = np.concatenate(lacking)
    for channel, values in zip(total, _by_group(measure, texels, np.concatenate(lacked)), strict=True):
        channel += np.bincount(texels, values, len(channel))
    return _smoothed(total / np.float32(GROUPS), links, noise_of)


def _inside(surface: Surface, rim: int) -> Bools:
    inner = np.zeros((surface.block.height, surface.block.width), bool)
    inner[rim:-rim, rim:-rim] = True
    return inner.ravel() & surface.filled


def _smoothed(means: Floats, links: dict[int, Bools], noise_of: Noise) -> Floats:
    """Evens out each texel with opposite neighbours, where it stands out from them by no more than noise."""
    change = np.zeros_like(means)
    for offset, linked in links.items():
        before, here, after = np.s_[..., : -2 * offset], np.s_[..., offset:-offset], np.s_[..., 2 * offset :]
        bends = means[before] + means[after] - 2 * means[here]
        change[here] += bends * (
            linked[before] & linked[here] & (np.abs(bends[0]) < _BEND * noise_of(means[here][0]))
        )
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
    stride, points, normals, widths = surface.block.width, surface.points, surface.normals, surface.widths
    smooth, walled = np.zeros((2, len(widths)), bool), np.zeros(len(widths), bool)
    for offset, joined in zip((1, stride), smooth, strict=True):
        to_next = points[:, offset:] - points[:, :-offset]
        apart = length(to_next)
        joined[:-offset] = (dot(normals[:, offset:], normals[:, :-offset]) > _CREASE) & (
            apart <= _FURTHEST * np.minimum(widths[offset:], widths[:-offset])
        )
        smooth[0, stride - 1 :: stride] = False
        near = np.flatnonzero(joined[:-offset] & (apart > 0))
        to_next, apart = to_next.take(near, axis=1), apart.take(near)
        # From the far side of one texel to the far side of the other, as a wall may stand within either.
        starts = points.take(near, axis=1) - to_next / 2 + _LIFT * apart * normals.take(near, axis=1)
        blocked = near[is_blocked(starts, to_next / apart, 2 * apart)]
        walled[blocked] = walled[blocked + offset] = True
    across, upward = smooth & ~walled
    across[:-1] &= ~walled[1:]
    upward[:-stride] &= ~walled[stride:]
    squares = across & upward & np.roll(across, -stride) & np.roll(upward, -1)
    return {1: across, stride: upward, stride + 1: squares, stride - 1: np.roll(squares, 1)}
