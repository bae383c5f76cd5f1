"""Asks the viewports to draw again."""

import bpy
from bpy.types import Area


class Pace:
    """Spaces redraws by the work between them. By the clock, a slow frame would itself fill the pause."""

    def __init__(self, seconds: float) -> None:
        self._seconds = self._worked = seconds

    def is_due_after(self, seconds_of_work: float) -> bool:
        self._worked += seconds_of_work
        if self._worked < self._seconds:
            return False
        self._worked = 0
        return True


def viewport_areas() -> list[Area]:
    windows = bpy.context.window_manager.windows
    return [area for window in windows for area in window.screen.areas if area.type == "VIEW_3D"]


def redraw_viewports(only: str | None = None) -> None:
    """`only` is a type of region."""
    for area in viewport_areas():
        for region in area.regions:
            if only in (None, region.type):
                region.tag_redraw()


def redraw_panels_soon() -> None:
    # Blender forgets a redraw that is asked for while it draws.
    if not bpy.app.timers.is_registered(_redraw_panels):
        bpy.app.timers.register(_redraw_panels)


def cancel_redraw() -> None:
    if bpy.app.timers.is_registered(_redraw_panels):
        bpy.app.timers.unregister(_redraw_panels)


def _redraw_panels() -> None:
    redraw_viewports("UI")
