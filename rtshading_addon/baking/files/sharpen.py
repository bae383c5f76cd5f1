"""Gives a map back the sharpness that it loses to supersampling, and then to a renderer's bilinear filter."""

from dataclasses import replace

import numpy as np

from ...core.arrays import Floats
from .outputs import Output

_AMOUNT = 0.25  # an eighth would undo the two filters, but the clamp takes much of that back


def sharpened(output: Output) -> Output:
    tiles = {number: np.empty_like(tile) for number, tile in output.tiles.items()}
    for number, tile in output.tiles.items():
        for channel in range(tile.shape[2]):
            tiles[number][..., channel] = _across(_across(tile[..., channel]).T).T
    return replace(output, tiles=tiles)


def _across(values: Floats) -> Floats:
    """No texel passes its neighbours, so an edge gets no halo."""
    padded = np.pad(values, ((0, 0), (1, 1)), mode="edge")
    left, right = padded[:, :-2], padded[:, 2:]
    least, most = (each(each(left, right), values) for each in (np.minimum, np.maximum))
    return np.clip(values + _AMOUNT * (2 * values - left - right), least, most)
