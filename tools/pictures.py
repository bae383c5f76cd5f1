"""Saves renders, with labels."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from rtshading_addon.core.images.pixels import linear_to_srgb


def save(pixels: Any, path: Path, labels: Iterable[tuple[str, float, float]] = ()) -> None:
    """`pixels` are scene-linear, bottom row first. A label is its text, and its middle from the top left."""
    encoded = np.rint(255 * linear_to_srgb(np.clip(pixels[::-1, :, :3], 0, 1))).astype(np.uint8)
    image = Image.fromarray(encoded)
    for text, x, y in labels:
        ImageDraw.Draw(image).text((x, y), text, (235, 235, 235), ImageFont.load_default(19), anchor="mm")
    path.parent.mkdir(parents=True, exist_ok=True)
    image.save(path, quality=90, subsampling=0)
