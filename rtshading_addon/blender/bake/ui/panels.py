"""The baking panels of the sidebar's tab."""

from typing import cast

import bpy
from bpy.types import UILayout

from ....baking.files.formats import FORMATS
from ....baking.kinds import MAPS, Content
from ....core.errors import some_of
from ...settings.bake_settings import CHANNEL_NAMES, BakePair, BakeSettings, active_set, panel_settings
from ...types import Context
from ...ui.layout import SidebarPanel, draw_props, message
from ...ui.stepped_operator import SteppedOperator
from .result import last_outcomes

_MAIN_MAPS = ("NORMAL", "AO", "BASE_COLOR", "ROUGHNESS", "METALLIC", "EMISSION", "ALPHA", "HEIGHT")


class RTSHADING_UL_pairs(bpy.types.UIList):
    def draw_item(
        self,
        context: Context,
        layout: UILayout,
        data: object,
        item: BakePair,
        icon: int,
        owner: object,
        name: str,
    ) -> None:
        layout.label(text=item.low.name if item.low else "Deleted", icon="MESH_DATA")
        names = [entry.object.name if entry.object else "Deleted" for entry in item.highs]
        layout.label(text=f"{len(names)} highs" if len(names) > 1 else "".join(names) or "Itself")


class RTSHADING_PT_bake(SidebarPanel, bpy.types.Panel):
    bl_label = "Bake"

    def draw(self, context: Context) -> None:
        from ..tracers import BlenderTracer, best_tracer

        layout = self.layout
        stored = context.scene.rtshading
        layout.row().prop(stored, "bake_source", expand=True)
        (_draw_selection if stored.bake_source == "SELECTION" else _draw_sets)(layout, context)
        if settings := panel_settings(context):
            draw_props(layout, settings, target=True)
            # One that is on shows here too, so that nothing is baked unseen.
            _draw_maps(
                layout, settings, [*_MAIN_MAPS, *(name for name in settings.maps if name not in _MAIN_MAPS)]
            )
            draw_props(layout, settings, size=True, height=not settings.square, samples=True)
            _draw_bake_button(layout, context)
        if best_tracer() is BlenderTracer:
            message(layout, context, "Embree is not available here, so baking is much slower", "ERROR")


class _BakeSubpanel(SidebarPanel):
    bl_parent_id = "RTSHADING_PT_bake"
    bl_options = {"DEFAULT_CLOSED"}

    @classmethod
    def poll(cls, context: Context) -> bool:
        return panel_settings(context) is not None

    def settings(self, context: Context) -> BakeSettings:
        return cast(BakeSettings, panel_settings(context))


class RTSHADING_PT_report(SidebarPanel, bpy.types.Panel):
    bl_label = "Report"
    bl_parent_id = "RTSHADING_PT_bake"

    @classmethod
    def poll(cls, context: Context) -> bool:
        return bool(last_outcomes())

    def draw(self, context: Context) -> None:
        layout = self.layout
        for outcome in last_outcomes():
            column = layout.column(align=True)
            column.label(text=outcome.job.name, icon="CANCEL" if outcome.report.failure else "CHECKMARK")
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


class RTSHADING_PT_more_maps(_BakeSubpanel, bpy.types.Panel):
    bl_label = "More Maps"

    def draw(self, context: Context) -> None:
        _draw_maps(self.layout, self.settings(context), [name for name in MAPS if name not in _MAIN_MAPS])


class RTSHADING_PT_occlusion(_BakeSubpanel, bpy.types.Panel):
    bl_label = "Occlusion"

    @classmethod
    def poll(cls, context: Context) -> bool:
        return any(MAPS[name].uses_hemisphere for name in getattr(panel_settings(context), "maps", ()))

    def draw(self, context: Context) -> None:
        draw_props(
            self.layout,
            self.settings(context),
            occlusion_rays=True,
            occlusion_distance=True,
            occlusion_filter=True,
            occluders=True,
            parts_occlude=context.scene.rtshading.bake_source == "SETS",
            ground=True,
        )


class RTSHADING_PT_projection(_BakeSubpanel, bpy.types.Panel):
    bl_label = "Projection"

    def draw(self, context: Context) -> None:
        from ..overlays import findings

        layout = self.layout
        settings = self.settings(context)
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
        draw_props(
            layout, settings, modifiers=True, rest_pose=True, material_normals="NORMAL" in settings.maps
        )
        row = layout.row(align=True)
        row.operator("rtshading.preview_cage", icon="MOD_WIREFRAME")
        if findings.cage_reach:
            row.operator("rtshading.hide_cage", text="", icon="X")
            for line in findings.cage_reach:
                layout.label(text=line)


class RTSHADING_PT_output(_BakeSubpanel, bpy.types.Panel):
    bl_label = "Output"

    def draw(self, context: Context) -> None:
        settings = self.settings(context)
        normals = any(MAPS[name].content == Content.NORMAL for name in settings.maps)
        is_free = normals and settings.target == "NONE"  # a target has chosen
        draw_props(
            self.layout,
            settings,
            texture_sets=True,
            space=is_free,
            convention=is_free,
            two_channel=normals and settings.space == "TANGENT",
            margin=not settings.fill,
            fill=True,
            square=True,
            udim=True,
            format=True,
            dither=FORMATS[settings.format].bits in (8, 10),
            folder=True,
            wire=not settings.texture_sets,
        )
        for index, packing in enumerate(settings.packings):
            column = self.layout.box().column(align=True)
            row = column.row(align=True)
            row.prop(packing, "name", text="")
            row.operator("rtshading.remove_packing", text="", icon="X").index = index
            for place, channel in enumerate(CHANNEL_NAMES):
                row = column.row(align=True)
                row.prop(packing, channel)
                row.prop(packing, "invert", index=place, text="", icon="ARROW_LEFTRIGHT")
        self.layout.operator("rtshading.add_packing", icon="ADD")


class RTSHADING_PT_tangents(SidebarPanel, bpy.types.Panel):
    bl_label = "Tangents"
    bl_options = {"DEFAULT_CLOSED"}

    def draw(self, context: Context) -> None:
        self.layout.operator_menu_enum("rtshading.bake_tangents", "method")
        self.layout.prop(context.scene.rtshading, "show_frames")


def _draw_maps(layout: UILayout, settings: BakeSettings, names: list[str]) -> None:
    grid = layout.grid_flow(columns=2, row_major=True, even_columns=True, align=True)
    for name in names:
        grid.prop(settings, f"use_{name.lower()}", toggle=True)


def _draw_name(
    layout: UILayout, settings: BakeSettings, name: str, owner: bpy.types.ID | None, collection: str
) -> None:
    if owner:
        layout.prop_search(settings, name, owner, collection)
    else:
        layout.prop(settings, name)


def _draw_selection(layout: UILayout, context: Context) -> None:
    from ...read.stand_ins import subdividers
    from ..requests import active_low, selected_highs

    low, highs = active_low(context), selected_highs(context)
    if low is None or low.type != "MESH":
        message(layout, context, "Select the high meshes, then the low one")
    elif highs:
        row = layout.row()
        source = f"{len(highs)} objects" if len(highs) > 1 else highs[0].name
        message(row, context, f"{source} onto {low.name}", "MESH_DATA")
        if not any(high.select_get() for high in highs):
            row.operator("rtshading.forget_highs", text="", icon="X", emboss=False)
    else:
        text = f"Top level onto {low.name}" if subdividers(low) else f"{low.name} onto itself"
        message(layout, context, text, "MESH_DATA")
    if context.selected_objects and not any(not high.select_get() for high in highs):
        row = layout.row(align=True)
        row.operator("rtshading.make_low")
        row.prop(context.scene.rtshading.bake, "triangles", text="")


def _draw_sets(layout: UILayout, context: Context) -> None:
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


def _draw_list(
    layout: UILayout, kind: str, owner: bpy.types.PropertyGroup, items: str, active: str, noun: str
) -> None:
    row = layout.row()
    row.template_list(kind, f"rtshading_{items}", owner, items, owner, active, rows=2)
    buttons = row.column(align=True)
    buttons.operator(f"rtshading.add_{noun}", text="", icon="ADD")
    buttons.operator(f"rtshading.remove_{noun}", text="", icon="REMOVE")


def _draw_bake_button(layout: UILayout, context: Context) -> None:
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
    RTSHADING_PT_more_maps,
    RTSHADING_PT_occlusion,
    RTSHADING_PT_projection,
    RTSHADING_PT_output,
    RTSHADING_PT_tangents,
)
