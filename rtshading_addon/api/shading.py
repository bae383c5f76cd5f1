"""Draws pictures."""

from ..blender.draw import stills as _render
from ..blender.settings.custom_code import trust_file
from ..blender.types import Scene
from ..core.arrays import Floats
from ..core.memory import within_memory

__all__ = ["render", "trust_file"]


@within_memory()
def render(scene: Scene, width: int, height: int, *, samples: int = 1) -> Floats:
    """The scene as it is now, through its camera: float32 (height, width, 4), scene-linear, bottom row first.

    One sample is the pixel's centre. Objects with no model are matte. What cannot be shown is a warning.
    """
    return _render.render(scene, width, height, samples)
