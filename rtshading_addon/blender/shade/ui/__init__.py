"""The operators, panels and draw handlers of shading, and the engine."""

from typing import cast

import bpy

from ...settings.usage import is_used
from ...types import Context
from . import (
    engine,
    map_operators,
    operators,
    panels,
    picture_operators,
    scene_operators,
    scene_panels,
    view_operators,
)


def _before_scene() -> None:
    if is_used():
        from ..viewport import drawing

        drawing.before_scene()


def _after_scene() -> None:
    if is_used():
        from ..viewport import drawing

        drawing.after_scene(cast(Context, bpy.context))


def _over_all() -> None:
    if is_used():
        from ..viewport import drawing

        drawing.say_what_is_awaited(cast(Context, bpy.context))


CLASSES = (
    *operators.CLASSES,
    *scene_operators.CLASSES,
    *view_operators.CLASSES,
    *map_operators.CLASSES,
    *picture_operators.CLASSES,
    *panels.CLASSES,
    *scene_panels.CLASSES,
    *engine.CLASSES,
)
DRAWING = (("PRE_VIEW", _before_scene), ("POST_VIEW", _after_scene), ("POST_PIXEL", _over_all))
