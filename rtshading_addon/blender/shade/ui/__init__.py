"""The operators, panels and draw handlers of shading, and the engine."""

import bpy

from ...settings.usage import is_used
from . import engine, map_operators, operators, panels, picture_operators, scene_panels


def _before_scene() -> None:
    if is_used():
        from ..viewport import drawing

        drawing.before_scene()


def _after_scene() -> None:
    if is_used():
        from ..viewport import drawing

        drawing.after_scene(bpy.context)


CLASSES = (
    *operators.CLASSES,
    *map_operators.CLASSES,
    *picture_operators.CLASSES,
    *panels.CLASSES,
    *scene_panels.CLASSES,
    *engine.CLASSES,
)
DRAWING = (("PRE_VIEW", _before_scene), ("POST_VIEW", _after_scene))
