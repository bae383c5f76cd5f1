"""For a normal map, some of each texel's rays go first. The others follow only where those find detail."""

import numpy as np

from ...core.arrays import Bools, Floats
from ..settings import Settings
from ..vectors import dot
from .raster import Block, Coverage

SCOUTS = {4: 2, 16: 4}  # of so many samples. 64 are always all cast
# These four have the mean and the variance of all sixteen, so they average a smooth normal as well.
_OF_SIXTEEN = np.isin(np.arange(16), (1, 7, 8, 14))
_CALM = np.radians(1.5) ** 2  # the most that their normals may vary, as a mean square
_STRAIGHT = np.radians(1.0) ** 2  # and the square of the most that two scouts' mean may bend between texels
_MIDDLE = np.s_[..., 1:-1, 1:-1]
_UP_AND_DOWN = np.s_[..., 2:, 1:-1], np.s_[..., :-2, 1:-1]
_LEFT_AND_RIGHT = np.s_[..., 1:-1, :-2], np.s_[..., 1:-1, 2:]


def is_scouted(settings: Settings) -> bool:
    """Other maps vary where the normal does not."""
    return settings.samples in SCOUTS and settings.maps == ("NORMAL",)


def are_scouts(coverage: Coverage, samples: int) -> Bools:
    block, ranks = coverage.block, coverage.ranks
    if samples == len(_OF_SIXTEEN):
        return _OF_SIXTEEN.take(ranks)
    # Two opposite samples, whose mean is the centre. As on a chessboard, the next texel has the other two.
    is_black = np.not_equal.outer(*(np.arange(each.start, each.stop) % 2 for each in block.slices))
    return is_black.take(coverage.texels) == ((ranks == 0) | (ranks == 3))


def busy_texels(block: Block, sums: Floats, counts: Floats, missed: Bools, samples: int) -> Bools:
    """From the sums of the scouts' unit normals. A detail that slips by in one texel shows in the next."""
    scouts, shape = SCOUTS[samples], (block.height, block.width)
    busy = missed | (counts < scouts)
    if samples == len(_OF_SIXTEEN):
        busy |= dot(sums, sums) < scouts**2 * (1 - _CALM)  # unit vectors that spread have a short mean
    grid, near = sums.reshape(3, *shape), busy.reshape(shape)
    busy = np.zeros(shape, bool)  # the rim is not baked
    busy[_MIDDLE] = near[_MIDDLE]
    for before, after in (_UP_AND_DOWN, _LEFT_AND_RIGHT):
        busy[_MIDDLE] |= near[before] | near[after]
        if scouts == 2:
            bends = grid[before] + grid[after] - 2 * grid[_MIDDLE]
            busy[_MIDDLE] |= dot(bends, bends) > scouts**2 * _STRAIGHT
    return busy.ravel()
