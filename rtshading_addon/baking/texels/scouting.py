"""At 16 samples, four rays of each texel go first. The other twelve follow only where those disagree."""

import numpy as np

from ...core.arrays import Bools, Floats, Ints
from ..settings import Settings
from .raster import Block

# These four have the mean and the variance of all sixteen, so they average a smooth normal as well.
_SCOUTS = np.isin(np.arange(16), (1, 7, 8, 14))
_CALM = np.radians(1.5) ** 2  # the most that their normals may vary, as a mean square


def is_scouted(settings: Settings) -> bool:
    """Other maps vary where the normal does not. 64 samples are always all cast."""
    return settings.samples == len(_SCOUTS) and settings.maps == ("NORMAL",)


def are_scouts(ranks: Ints) -> Bools:
    return _SCOUTS.take(ranks)


def busy_texels(block: Block, texels: Ints, normals: Floats, missed: Bools) -> Bools:
    """From the scouts' unit normals. A detail that slips between them in one texel shows in the next."""
    size, count = block.width * block.height, int(_SCOUTS.sum())
    # Unit vectors that spread have a short mean. So do those of a texel that lacks some.
    lengths = sum(np.bincount(texels, axis, size) ** 2 for axis in normals)
    busy = np.asarray(lengths < count**2 * (1 - _CALM))
    busy[texels[missed]] = True
    grown = np.pad(busy.reshape(block.height, block.width), 1)
    return (
        grown[1:-1, 1:-1] | grown[2:, 1:-1] | grown[:-2, 1:-1] | grown[1:-1, 2:] | grown[1:-1, :-2]
    ).ravel()
