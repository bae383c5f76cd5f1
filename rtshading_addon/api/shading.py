"""Draws pictures."""

from typing import Any

from ..blender.draw import stills as _render
from ..blender.settings.custom_code import trust_file
from ..core.arrays import Floats

__all__ = ["render", "trust_file"]


def render(scene: Any, width: int, height: int, *, samples: int = 1) -> Floats:
    """The scene as it is now, through its camera: float32 (height, width, 4), scene-linear, bottom row first.

    One sample is the pixel's centre. Objects with no model are matte.
    """
    return _render.render(scene, width, height, samples)
