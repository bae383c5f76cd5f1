"""The baking panels of the sidebar's tab."""

from typing import Any

import bpy

from ....baking.files.formats import FORMATS
from ....baking.kinds import MAPS, Content
from ....core.errors import some_of
from ...settings.bake_settings import active_set
from ...ui.layout import SidebarPanel, draw_props, message
from ...ui.stepped_operator import SteppedOperator


def _settings(context: Any) -> Any:
    """Those of the selection, or of the active bake set; None if there is no set."""
    stored = context.scene.rtshading
    if stored.bake_source == "SELECTION":
        return stored.bake
    return getattr(active_set(context), "settings", None)


class RTSHADING_UL_pairs(bpy.types.UIList):
    def draw_item(  # type: ignore[override]
        self, context: Any, layout: Any, data: Any, item: Any, icon: Any, owner: Any, name: Any
    ) -> None:
        layout.label(text=item.low.name if item.low else "Deleted", icon="MESH_DATA")
        names = [entry.object.name if entry.object else "Deleted" for entry in item.highs]
        layout.label(text=f"{len(names)} highs" if len(names) > 1 else "".join(names) or "Its top level")


class RTSHADING_PT_bake(SidebarPanel, bpy.types.Panel):
    bl_label = "Bake"

    def draw(self, context: Any) -> None:
        from ..tracers import BlenderTracer, best_tracer

        layout: Any = self.layout
        stored = context.scene.rtshading
        layout.row().prop(stored, "bake_source", expand=True)
        (_draw_selection if stored.bake_source == "SELECTION" else _draw_sets)(layout, context)
        if settings := _settings(context):
            grid = layout.grid_flow(columns=2, row_major=True, even_columns=True, align=True)
            for name in MAPS:
                grid.prop(settings, f"use_{name.lower()}", toggle=True)
            draw_props(layout, settings, size=True, height=not settings.square, samples=True)
            _draw_bake_button(layout, context)
        if best_tracer() is BlenderTracer:
            message(layout, context, "Embree is not available here, so baking is much slower", "ERROR")


class _BakeSubpanel(SidebarPanel):
    bl_parent_id = "RTSHADING_PT_bake"
    bl_options: Any = {"DEFAULT_CLOSED"}

    @classmethod
    def poll(cls, context: Any) -> bool:
        return _settings(context) is not None


class RTSHADING_PT_report(SidebarPanel, bpy.types.Panel):
    bl_label = "Report"
    bl_parent_id = "RTSHADING_PT_bake"

    @classmethod
    def poll(cls, context: Any) -> bool:
        from ..overlays import findings

        return bool(findings.outcomes)

    def draw(self, context: Any) -> None:
        from ..overlays import findings

        layout: Any = self.layout
        for outcome in findings.outcomes:
            column = layout.column(align=True)
            column.label(text=outcome.job.name, icon="CHECKMARK")
            for line in outcome.report.summary():
                message(column, context, line, "NONE")
            for file in outcome.files:
                if file.span and file.name in ("HEIGHT", "THICKNESS"):
                    [black], [white] = file.span
                    message(
                        column,
                        context,
                        f"{MAPS[file.name].label}: black {black:.4g}, white {white:.4g}",
                        "NONE",
                    )
            for warning in outcome.report.warnings():
                message(layout, context, warning, "ERROR")
        layout.prop(context.scene.rtshading, "show_heat_map")


class RTSHADING_PT_projection(_BakeSubpanel, bpy.types.Panel):
    bl_label = "Projection"

    def draw(self, context: Any) -> None:
        from ..overlays import findings

        layout: Any = self.layout
        settings = _settings(context)
        by_selection = context.scene.rtshading.bake_source == "SELECTION"
        low = context.object if context.object and context.object.type == "MESH" else None
        manual = not settings.auto_distance
        column = draw_props(
            layout, settings, auto_distance=True, front=manual, back=manual, cage=by_selection
        )
        _draw_name(column, settings, "distance_group", low, "vertex_groups")
        column = draw_props(layout, settings, hit=True, deskew=True)
        if settings.deskew:
            _draw_name(column, settings, "deskew_group", low, "vertex_groups")
        _draw_name(column, settings, "uv_map", low and low.data, "uv_layers")
        row = layout.row(align=True)
        row.operator("rtshading.preview_cage", icon="MOD_WIREFRAME")
        if findings.cage_reach:
            row.operator("rtshading.hide_cage", text="", icon="X")
            for line in findings.cage_reach:
                layout.label(text=line)


class RTSHADING_PT_output(_BakeSubpanel, bpy.types.Panel):
    bl_label = "Output"

    def draw(self, context: Any) -> None:
        settings = _settings(context)
        normals = any(MAPS[name].content == Content.NORMAL for name in settings.maps)
        hemisphere = any(MAPS[name].uses_hemisphere for name in settings.maps)
        draw_props(
            self.layout,
            settings,
            space=normals,
            convention=normals,
            two_channel=normals and settings.space == "TANGENT",
            occlusion_rays=hemisphere,
            occlusion_distance=hemisphere,
            margin=not settings.fill,
            fill=True,
            square=True,
            udim=True,
            format=True,
            dither=FORMATS[settings.format].bits in (8, 10),
            folder=True,
            wire=True,
        )


class RTSHADING_PT_tangents(SidebarPanel, bpy.types.Panel):
    bl_label = "Tangents"
    bl_options = {"DEFAULT_CLOSED"}

    def draw(self, context: Any) -> None:
        self.layout.operator_menu_enum("rtshading.bake_tangents", "method")
        self.layout.prop(context.scene.rtshading, "show_frames")


def _draw_name(layout: Any, settings: Any, name: str, owner: Any, collection: str) -> None:
    if owner:
        layout.prop_search(settings, name, owner, collection)
    else:
        layout.prop(settings, name)


def _draw_selection(layout: Any, context: Any) -> None:
    from ...read.stand_ins import subdividers
    from ..requests import selected_highs

    low, highs = context.active_object, selected_highs(context)
    if low is None or low.type != "MESH" or not (highs or subdividers(low)):
        message(layout, context, "Select the high meshes, then the low one")
        return
    source = f"{len(highs)} objects" if len(highs) > 1 else highs[0].name if highs else "Top level"
    message(layout, context, f"{source} onto {low.name}", "MESH_DATA")


def _draw_sets(layout: Any, context: Any) -> None:
    stored, bake_set = context.scene.rtshading, active_set(context)
    _draw_list(layout, "UI_UL_list", stored, "bake_sets", "active_bake_set", "bake_set")
    layout.operator("rtshading.match_pairs", icon="SORTALPHA")
    if bake_set is None:
        return
    _draw_list(layout, "RTSHADING_UL_pairs", bake_set, "pairs", "active_pair", "pair")
    if bake_set.active_pair < len(bake_set.pairs):
        draw_props(layout, bake_set.pairs[bake_set.active_pair], cage=True)
    draw_props(layout, bake_set, atlas=True)
    if names := bake_set.unmatched.splitlines():
        message(layout, context, f"No partner: {some_of(names)}", "ERROR")


def _draw_list(layout: Any, kind: str, owner: Any, items: str, active: str, noun: str) -> None:
    row = layout.row()
    row.template_list(kind, f"rtshading_{items}", owner, items, owner, active, rows=2)
    buttons = row.column(align=True)
    buttons.operator(f"rtshading.add_{noun}", text="", icon="ADD")
    buttons.operator(f"rtshading.remove_{noun}", text="", icon="REMOVE")


def _draw_bake_button(layout: Any, context: Any) -> None:
    row = layout.row(align=True)
    row.scale_y = 1.4
    if progress := SteppedOperator.running:
        row.progress(factor=progress.fraction, text=f"{progress.stage} (Esc cancels)")
        return
    row.operator("rtshading.bake", icon="RENDER_STILL")
    stored = context.scene.rtshading
    if stored.bake_source == "SETS" and len(stored.bake_sets) > 1:
        row.operator("rtshading.bake_sets", text="Bake All")


CLASSES = (
    RTSHADING_UL_pairs,
    RTSHADING_PT_bake,
    RTSHADING_PT_report,
    RTSHADING_PT_projection,
    RTSHADING_PT_output,
    RTSHADING_PT_tangents,
)
