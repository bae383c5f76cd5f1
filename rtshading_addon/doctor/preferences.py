"""The add-on's preferences: the button, and the last report."""

from typing import TYPE_CHECKING

import bpy

from ..baking.steps import Steps
from ..blender.types import Context
from ..blender.ui.layout import message
from ..blender.ui.stepped_operator import SteppedOperator

if TYPE_CHECKING:
    from .report import Report


class RTSHADING_OT_check_machine(SteppedOperator, bpy.types.Operator):
    bl_idname = "rtshading.check_machine"
    bl_label = "Check This Machine"
    bl_description = (
        "Try each feature on this machine, and copy a report to the clipboard. Your file stays as it is"
    )

    def steps(self, context: Context) -> "Steps[Report]":
        from .report import examine  # enabling the add-on must not load the renderer

        return examine()

    def finished(self, context: Context, result: "Report") -> None:
        Preferences.last_report = context.window_manager.clipboard = result.text
        self.report(
            {"WARNING" if result.failed else "INFO"}, f"{result.summary}. The report is on the clipboard"
        )
        for window in context.window_manager.windows:
            for area in window.screen.areas:
                area.tag_redraw()


class Preferences(bpy.types.AddonPreferences):
    bl_idname = __name__.removesuffix(".doctor.preferences")
    last_report = ""

    def draw(self, context: bpy.types.Context) -> None:
        self.layout.operator(RTSHADING_OT_check_machine.bl_idname, icon="SYSTEM")
        if not self.last_report:
            text = (
                "Draws and bakes small scenes whose results are known, and writes a report for bug reports."
            )
            message(self.layout, context, text)
            return
        column = self.layout.box().column(align=True)
        for line in self.last_report.splitlines():
            column.label(text=line, translate=False, icon="ERROR" if line.startswith("FAILED") else "NONE")


CLASSES = (RTSHADING_OT_check_machine, Preferences)
