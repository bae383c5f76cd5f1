"""The operators, panels and draw handler of baking."""

import sys
from typing import cast

import bpy

from ...settings.usage import is_used
from ...types import Context
from . import asset_operators, live, operators, panels, result, set_operators, tangent_operator


def _draw_findings() -> None:
    if is_used() or result.OVERLAYS in sys.modules:
        from ..overlays import findings

        findings.draw(cast(Context, bpy.context))


CLASSES = (
    *operators.CLASSES,
    *set_operators.CLASSES,
    *tangent_operator.CLASSES,
    *asset_operators.CLASSES,
    *result.CLASSES,
    *panels.CLASSES,
    *live.CLASSES,
)
DRAWING = (*live.DRAWING, ("POST_VIEW", _draw_findings))
