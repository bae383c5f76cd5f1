"""Saves renders, with labels."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from rtshading_addon.core.arrays import Floats
from rtshading_addon.core.images.pixels import linear_to_srgb

_SHOULDER = 0.7  # above it, highlights roll off and do not clip


def save(pixels: Floats, path: Path, labels: Iterable[tuple[str, float, float]] = ()) -> None:
    """`pixels` are scene-linear, bottom row first. A label is its text, and its middle from the top left."""
    linear, room = pixels[::-1, :, :3].clip(0), 1 - _SHOULDER
    shown = np.minimum(linear, _SHOULDER) + room * np.tanh((linear - _SHOULDER).clip(0) / room)
    image = Image.fromarray(np.rint(255 * linear_to_srgb(shown)).astype(np.uint8))
    for text, x, y in labels:
        ImageDraw.Draw(image).text((x, y), text, (235, 235, 235), ImageFont.load_default(21), anchor="mm")
    path.parent.mkdir(parents=True, exist_ok=True)
    image.save(path, quality=90, subsampling=0)
