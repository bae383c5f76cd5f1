"""The operators, panels and draw handler of baking."""

import sys

import bpy

from ...settings.usage import is_used
from . import asset_operators, operators, panels, result, set_operators, tangent_operator


def _draw_findings() -> None:
    if is_used() or result.OVERLAYS in sys.modules:
        from ..overlays import findings

        findings.draw(bpy.context)


CLASSES = (
    *operators.CLASSES,
    *set_operators.CLASSES,
    *tangent_operator.CLASSES,
    *asset_operators.CLASSES,
    *result.CLASSES,
    *panels.CLASSES,
)
DRAWING = (("POST_VIEW", _draw_findings),)
