"""The operators, panels and draw handlers of the lab."""

from typing import cast

import bpy

from ...settings.usage import is_used
from ...types import Context
from . import operators, panels, samples, split, steps


def _draw_lobe() -> None:
    if is_used():
        from ..overlays import lab

        lab.draw_lobe(cast(Context, bpy.context))


def _draw_charts() -> None:
    if is_used():
        from ..overlays import lab

        lab.draw_charts(cast(Context, bpy.context))


CLASSES = (*samples.CLASSES, *steps.CLASSES, *operators.CLASSES, *panels.CLASSES, *split.CLASSES)
DRAWING = (("POST_VIEW", _draw_lobe), ("POST_PIXEL", _draw_charts))
