"""The operators, panels and draw handler of baking."""

import sys

import bpy

from ...settings.usage import is_used
from . import operators, panels, set_operators, tangent_operator

_OVERLAYS = f"{__name__.removesuffix('.ui')}.overlays"  # loaded once a bake has something to show


def _draw_findings() -> None:
    if is_used() or _OVERLAYS in sys.modules:
        from ..overlays import findings

        findings.draw(bpy.context)


CLASSES = (*operators.CLASSES, *set_operators.CLASSES, *tangent_operator.CLASSES, *panels.CLASSES)
DRAWING = (("POST_VIEW", _draw_findings),)
