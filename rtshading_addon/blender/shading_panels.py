"""The shading panels of the sidebar's tab."""

from typing import Any

import bpy

from ..core.models import MODELS
from ..core.scene import MAX_LIGHTS
from .layout import SidebarPanel, message, some_of, split_layout
from .read_material import has_model
from .shading_operators import can_shade
from .viewport import drawing, why_paused


class RTSHADING_PT_shading(SidebarPanel, bpy.types.Panel):
    bl_label = "Shading"

    def draw_header(self, context: Any) -> None:
        self.layout.prop(context.scene.rtshading, "enabled", text="")

    def draw(self, context: Any) -> None:
        layout, active = self.layout, context.object
        _draw_notices(layout, context)
        if can_shade(active):
            _draw_model(layout, active.rtshading, to_material=False)
            layout.operator("rtshading.copy_to_selected", icon="COPYDOWN")
        elif active and active.type == "LIGHT" and active.data.type != "SUN":
            _draw_falloff(layout, active.data.rtshading)
        else:
            message(layout, context, "Select a mesh to give it a lighting model")


class RTSHADING_PT_maps(SidebarPanel, bpy.types.Panel):
    bl_label = "Maps"
    bl_parent_id = "RTSHADING_PT_shading"
    bl_options = {"DEFAULT_CLOSED"}

    @classmethod
    def poll(cls, context: Any) -> bool:
        return can_shade(context.object) and has_model(context.object)

    def draw(self, context: Any) -> None:
        _draw_maps(self.layout, context, context.object.rtshading)


class RTSHADING_PT_material(SidebarPanel, bpy.types.Panel):
    bl_label = "Material Override"
    bl_parent_id = "RTSHADING_PT_shading"
    bl_options = {"DEFAULT_CLOSED"}

    @classmethod
    def poll(cls, context: Any) -> bool:
        return can_shade(context.object) and bool(context.object.material_slots)

    def draw(self, context: Any) -> None:
        layout, active = self.layout, context.object
        layout.template_list(
            "MATERIAL_UL_matslots", "", active, "material_slots", active, "active_material_index", rows=2
        )
        if material := active.active_material:
            _draw_model(layout, material.rtshading, to_material=True)
            if has_model(material):
                _draw_maps(layout, context, material.rtshading)


def _draw_notices(layout: Any, context: Any) -> None:
    if not context.scene.rtshading.enabled:
        message(layout, context, "Drawing is off")
    elif reason := why_paused(context.space_data):
        message(layout, context, reason)
    if drawing.error:
        message(layout, context, f"Drawing failed. {drawing.error}", "ERROR")
    if left_out := drawing.lights_left_out(context.space_data):
        message(
            layout,
            context,
            f"The strongest {MAX_LIGHTS} lights are used. Left out: {some_of(left_out)}",
            "ERROR",
        )
    if has_model(context.object) and has_model(context.object.active_material):
        message(layout, context, f'Material "{context.object.active_material.name}" overrides this')


def _draw_model(layout: Any, settings: Any, *, to_material: bool) -> None:
    row = layout.row(align=True)
    row.prop(settings, "model", text="")
    presets = row.operator_menu_enum("rtshading.apply_preset", "preset", text="", icon="PRESET")
    presets.to_material = to_material
    if settings.model not in MODELS:
        return
    column = split_layout(layout.column())
    column.prop(settings, "color")
    for parameter in MODELS[settings.model].parameters:
        if parameter.shown_if is None or getattr(settings, parameter.shown_if[0]) == parameter.shown_if[1]:
            column.prop(settings, parameter.name)
    if MODELS[settings.model].is_anisotropic:
        column.prop(settings, "tangent_source")


def _draw_maps(layout: Any, context: Any, settings: Any) -> None:
    column = split_layout(layout.column(), keyframes=False)
    column.template_ID(settings, "gloss_map", open="image.open", text="Gloss")
    column.prop(settings, "detail")
    if settings.detail == "NORMAL":
        column.template_ID(settings, "normal_map", open="image.open", text="Normal")
        if settings.normal_map:
            for name in ("normal_space", "normal_convention", "normal_two_channel"):
                column.prop(settings, name)
    if context.object.type == "MESH":
        column.prop_search(settings, "uv_map", context.object.data, "uv_layers")
    for image in filter(None, (settings.gloss_map, settings.normal_map)):
        if not image.size[0]:
            message(layout, context, f'The file of "{image.name}" is missing', "ERROR")


def _draw_falloff(layout: Any, settings: Any) -> None:
    column = split_layout(layout.column())
    column.prop(settings, "falloff")
    if settings.falloff == "CLASSIC":
        for name in ("constant", "linear", "quadratic"):
            column.prop(settings, name)


CLASSES = (RTSHADING_PT_shading, RTSHADING_PT_maps, RTSHADING_PT_material)
