"""Where the samples of a pixel or texel lie."""

import math

import numpy as np

from .arrays import Floats, Ints


def pixel_samples(count: int) -> Floats:
    """(count, 2) points in the unit square, whose mean is its centre. Point i has y = (i + ½) / count.

    No two share a row or a column, so that a level or upright edge gets count + 1 shades
    where a square grid would give it √count + 1.
    """
    rows = np.arange(count)
    side = math.isqrt(count)
    if side * side == count:  # a sheared grid, with one point in each of its cells
        columns = (rows % side) * side + (side - 1 - rows // side)
    else:  # a lattice, with its step near the golden section
        steps = [step for step in range(1, count) if math.gcd(step, count) == 1]
        columns = rows * min(steps, key=lambda step: abs(step - 0.618 * count)) % count
    return (np.stack([columns, rows], axis=1) + 0.5) / count


def scattered(indices: Ints) -> Floats:
    """(2, n) points that fill the unit square evenly for any run of indices: Roberts' R2 sequence."""
    steps = np.array([[3242174889], [2447445414]], np.uint32)  # 2³² over the plastic number, and its square
    return ((indices.astype(np.uint32) + np.uint32(1)) * steps >> np.uint32(8)).astype(np.float32) / 2.0**24


def noise(indices: Ints, seed: int) -> Floats:
    """A number in [0, 1) that looks random, and depends on nothing but the index and the seed."""
    bits = indices.astype(np.uint32) + np.uint32(seed * 0x9E3779B9 % 2**32)
    for shift, factor in ((16, 0x7FEB352D), (15, 0x846CA68B)):
        bits = (bits ^ bits >> np.uint32(shift)) * np.uint32(factor)
    return (bits >> np.uint32(8)).astype(np.float32) / 2.0**24


def spread_out(index: int, count: int, step: float = 0.618) -> int:
    """Goes through all of 0 to count - 1 in an order of which any start covers the range evenly."""
    strides = np.flatnonzero(np.gcd(np.arange(count + 1), count) == 1)
    return int(index * strides[np.abs(strides - step * count).argmin()] % count)
