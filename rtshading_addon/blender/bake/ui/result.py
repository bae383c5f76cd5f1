"""What a bake came to, at the top of the sidebar: its verdict, its remedies, and ways to look at it."""

import sys
from typing import TYPE_CHECKING, cast

import bpy
from bpy.props import IntProperty, StringProperty

from ....baking.kinds import MAPS
from ....core.errors import Error
from ...settings.bake_settings import panel_settings
from ...settings.baked_maps import map_names
from ...types import Context, Object, OperatorResult
from ...ui.layout import SidebarPanel, message
from ...ui.refusing import RefusingOperator
from ...ui.stepped_operator import SteppedOperator
from .asset_operators import bake_again, baked_lows

if TYPE_CHECKING:
    from ..jobs import Outcome

OVERLAYS = f"{__name__.removesuffix('.ui.result')}.overlays"  # loaded once a bake has something to show
_REMEDIES = {
    "SCALE": "Scale the High Mesh",
    "AXIS": "Turn the High Mesh",
    "OFFSET": "Move the High Mesh",
    "FLIPPED": "Flip the Faces",
}


def last_outcomes() -> "list[Outcome]":
    """Without loading the baker, which a scene that never baked does not need."""
    overlays = sys.modules.get(OVERLAYS)
    return list(overlays.findings.outcomes) if overlays else []


class RTSHADING_OT_mend(RefusingOperator, bpy.types.Operator):
    """Put the mesh right, as the report says, and bake again"""

    bl_idname = "rtshading.mend"
    bl_label = "Mend and Bake"
    bl_options = {"UNDO"}

    index: IntProperty(
        name="Index", description="Among the last bake's reports", min=0, options={"SKIP_SAVE"}
    )

    @classmethod
    def poll(cls, context: Context) -> bool:
        return SteppedOperator.running is None

    def run(self, context: Context) -> None:
        from mathutils import Matrix

        from ..asset import placing
        from ..overlays import findings

        outcome = next(iter(last_outcomes()[self.index :]), None)
        if outcome is None or (misfit := outcome.report.failure) is None or misfit.cause not in _REMEDIES:
            raise Error("There is nothing to mend. Bake again.")
        source = outcome.job.sources[misfit.pair]
        highs = [high.get() for high in source.highs]
        if misfit.cause == "FLIPPED":
            placing.flip([source.low.get()] if misfit.flipped_low else highs)
        else:
            placing.move(highs, Matrix(misfit.matrix.tolist()))
        findings.show_outcomes([])  # so that it is not done twice
        bake_again(self)


class RTSHADING_OT_bake_texture_sets(bpy.types.Operator):
    """Turn on Texture Sets, and bake again: one set of maps for each material"""

    bl_idname = "rtshading.bake_texture_sets"
    bl_label = "Bake a Set for Each Material"
    bl_options = {"UNDO", "INTERNAL"}

    @classmethod
    def poll(cls, context: Context) -> bool:
        return SteppedOperator.running is None and panel_settings(context) is not None

    def execute(self, context: Context) -> OperatorResult:
        panel_settings(context).texture_sets = True
        bake_again(self)
        return {"FINISHED"}


class RTSHADING_OT_show_high(bpy.types.Operator):
    """Flip between the low meshes and the high ones that they were baked from"""

    bl_idname = "rtshading.show_high"
    bl_label = "Show High"
    bl_options = {"UNDO"}

    def execute(self, context: Context) -> OperatorResult:
        from .. import history

        lows = history.compared()
        history.show(lows, high=not any(map(history.shows_high, lows)))
        return {"FINISHED"}


class RTSHADING_OT_forget_highs(bpy.types.Operator):
    """Forget the high meshes of the last bake, to bake this object's own surface"""

    bl_idname = "rtshading.forget_highs"
    bl_label = "Bake It Alone"
    bl_options = {"UNDO", "INTERNAL"}

    def execute(self, context: Context) -> OperatorResult:
        from .. import history
        from ..requests import panel_lows

        for low in (low for low in panel_lows(context) if not low.library):
            history.show([low], high=False)
            history.remember(low, [])
        return {"FINISHED"}


class RTSHADING_OT_show_map(bpy.types.Operator):
    """Show this map alone on the low meshes"""

    bl_idname = "rtshading.show_map"
    bl_label = "Show Map"
    bl_options = {"INTERNAL"}

    name: StringProperty(name="Map", description="Empty for the lit surface", options={"SKIP_SAVE"})

    def execute(self, context: Context) -> OperatorResult:
        from .. import history

        context.scene.rtshading.show_map = self.name
        history.show(history.compared() if self.name else [], high=False)
        return {"FINISHED"}


class RTSHADING_MT_maps(bpy.types.Menu):
    """Show the lit surface, or one baked map alone"""

    bl_label = "Show"

    def draw(self, context: Context) -> None:
        baked = {name for low in baked_lows(context) for name in map_names(low)}
        for name, label in {
            "": "Lit",
            **{name: kind.label for name, kind in MAPS.items() if name in baked},
        }.items():
            self.layout.operator("rtshading.show_map", text=label).name = name


class RTSHADING_PT_result(SidebarPanel, bpy.types.Panel):
    bl_label = "Bake Result"
    bl_options = {"HIDE_HEADER"}  # Blender keeps such a panel above all others

    @classmethod
    def poll(cls, context: Context) -> bool:
        if last_outcomes() or context.scene.rtshading.show_map or SteppedOperator.running:
            return True
        active = context.view_layer.objects.active
        return active is not None and active.type == "MESH" and bool(map_names(cast(Object, active)))

    def draw(self, context: Context) -> None:
        from .. import history

        layout, outcomes = self.layout.box(), last_outcomes()
        if progress := SteppedOperator.running:
            layout.progress(factor=progress.fraction, text=f"{progress.stage} (Esc cancels)")
            return
        failed = [(index, each) for index, each in enumerate(outcomes) if each.report.failure]
        for index, outcome in failed[:1]:
            _draw_failure(layout, context, outcome, index)
        if outcomes and not failed:
            _draw_success(layout, context, outcomes)
        lows, shown = baked_lows(context), MAPS.get(context.scene.rtshading.show_map)
        if lows or shown:
            row = layout.row(align=True)
            if compared := history.compared():
                row.operator(
                    "rtshading.show_high", text="High", depress=any(map(history.shows_high, compared))
                )
            row.menu("RTSHADING_MT_maps", text=shown.label if shown else "Lit")
            row.operator("rtshading.export")


def _draw_failure(layout: bpy.types.UILayout, context: Context, outcome: "Outcome", index: int) -> None:
    misfit, column = outcome.report.failure, layout.column()
    column.alert = True
    column.label(text=f"Failed: {outcome.job.name}", icon="CANCEL")
    message(layout, context, misfit.text.removeprefix("The bake failed: "), "NONE")
    if remedy := _REMEDIES.get(misfit.cause):
        layout.operator("rtshading.mend", text=f"{remedy} and Bake").index = index


def _draw_success(layout: bpy.types.UILayout, context: Context, outcomes: "list[Outcome]") -> None:
    warnings = [text for outcome in outcomes for text in outcome.report.warnings()]
    name = outcomes[0].job.name if len(outcomes) == 1 else f"{len(outcomes)} meshes"
    column = layout.column(align=True)
    column.label(text=f"Baked {name}", icon="ERROR" if warnings else "CHECKMARK")
    angles = [each.report.mean_angle for each in outcomes if each.report.mean_angle is not None]
    facts = [f"{max(angles):.1f}° mean error"] if angles else []
    facts += [f"{len(warnings)} warning{'s' * (len(warnings) > 1)} in Report"] if warnings else []
    for fact in facts:
        column.label(text=fact, icon="BLANK1")
    if any(each.report.materials_overlap and not each.job.settings.texture_sets for each in outcomes):
        message(layout, context, "The materials share UV space", "NONE")
        layout.operator("rtshading.bake_texture_sets")


CLASSES = (
    RTSHADING_OT_mend,
    RTSHADING_OT_bake_texture_sets,
    RTSHADING_OT_show_high,
    RTSHADING_OT_forget_highs,
    RTSHADING_OT_show_map,
    RTSHADING_MT_maps,
    RTSHADING_PT_result,
)
