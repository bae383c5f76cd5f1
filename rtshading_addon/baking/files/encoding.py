"""How a map's values become the numbers in a file."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats, Ints
from ...core.errors import require_one_of
from ...core.images.pixels import linear_to_srgb
from ...core.sampling import noise
from ..kinds import Content
from ..maps.tiles import Tile
from .formats import FORMATS

Range = tuple[Floats, Floats]  # for each channel, the values that 0 and 1 stand for


@dataclass(frozen=True)
class Encoding:
    format: str = "PNG16"
    dither: bool = False
    two_channel: bool = False
    sharpen: bool = False  # of whole maps, before they are stored

    def __post_init__(self) -> None:
        require_one_of("The file format", self.format, tuple(FORMATS))

    def is_srgb(self, content: Content) -> bool:
        return content.is_color and FORMATS[self.format].bits is not None

    def stored(self, content: Content, values: Floats, texels: Ints, span: Range | None = None) -> Floats:
        """What a reader of the file gets, from 0 to 1, for (n, channels) values at these texels."""
        bits = FORMATS[self.format].bits
        if span is not None:
            values = np.clip((values - span[0]) / (span[1] - span[0]), 0, 1)
        if self.is_srgb(content):
            values = np.column_stack([linear_to_srgb(values[:, :3]), values[:, 3:]])
        if bits is not None:
            levels = 2**bits - 1
            # A little over a half, so that flat is 128 in 8 bits whichever way rounding fell.
            threshold: Floats | float = 0.502
            if self.dither and bits < 16 and content != Content.LABEL:
                threshold = np.stack([noise(texels, seed) for seed in range(values.shape[1])], axis=1)
            values = np.clip(np.floor(values * levels + threshold), 0, levels) / levels
        if self.two_channel and content == Content.NORMAL:
            values = values * (1, 1, 0)
        return values.astype(np.float32, copy=False)


def value_range(name: str, tiles: Iterable[Tile]) -> Range:
    """The span that a file gives to a map in world units. It is the same for every tile."""
    lows, highs = [], []
    for tile in (tile for tile in tiles if tile.covered.any()):
        image, covered = np.atleast_3d(tile.maps[name]), tile.covered[..., None]
        if name == "CURVATURE":
            # Flat is mid-grey, and a few sharp spikes must not wash out the rest.
            bends = np.abs(image[covered][:: 1 + tile.covered.size // 2**20])
            bends = bends[bends >= 1e-3 * bends.max()]
            lows.append(-np.percentile(bends, [98]))
            highs.append(-lows[-1])
        else:
            lows.append(image.min(axis=(0, 1), where=covered, initial=np.inf))
            highs.append(image.max(axis=(0, 1), where=covered, initial=-np.inf))
    low, high = np.min(lows, axis=0), np.max(highs, axis=0)
    if name != "POSITION":
        low, high = np.minimum(low, 0), np.maximum(high, 0)
    flat = high - low < 1e-6
    return (low - 0.5 * flat).astype(np.float32), (high + 0.5 * flat).astype(np.float32)
