"""The sidebar's panels for the active object and its materials."""

from typing import Any

import bpy

from ...settings.model_holders import can_shade, has_model
from ...settings.scene_settings import newer_version_notice
from ...ui.layout import SidebarPanel, draw_props, message
from .fields import draw_maps, draw_model, draw_surface


class RTSHADING_PT_shading(SidebarPanel, bpy.types.Panel):
    bl_label = "Shading"

    def draw_header(self, context: Any) -> None:
        self.layout.prop(context.scene.rtshading, "enabled", text="")

    def draw(self, context: Any) -> None:
        layout, active = self.layout, context.object
        _draw_notices(layout, context)
        if can_shade(active):
            draw_model(layout, active.rtshading, to_material=False)
            layout.operator("rtshading.copy_to_selected", icon="COPYDOWN")
        elif active and active.type == "LIGHT":
            _draw_light(layout, active.data)
        else:
            message(layout, context, "Select a mesh to give it a lighting model")


class _Subpanel(SidebarPanel):
    bl_parent_id = "RTSHADING_PT_shading"
    bl_options: Any = {"DEFAULT_CLOSED"}

    @classmethod
    def poll(cls, context: Any) -> bool:
        return can_shade(context.object) and has_model(context.object)


class RTSHADING_PT_surface(_Subpanel, bpy.types.Panel):
    bl_label = "Reflection and Refraction"

    def draw(self, context: Any) -> None:
        draw_surface(self.layout, context.object.rtshading)
        self.layout.operator("rtshading.save_cubemap", icon="FILE_IMAGE")


class RTSHADING_PT_maps(_Subpanel, bpy.types.Panel):
    bl_label = "Maps"

    def draw(self, context: Any) -> None:
        settings = context.object.rtshading
        draw_maps(self.layout, context, settings)
        draw_props(self.layout, settings, use_lit_map=bool(settings.lit_map))
        self.layout.menu("RTSHADING_MT_make_maps")


class RTSHADING_MT_make_maps(bpy.types.Menu):
    bl_label = "Make Maps"

    def draw(self, context: Any) -> None:
        self.layout.operator_context = "INVOKE_DEFAULT"
        for name in ("height_to_normal", "photo_to_maps", "flip_normal_map", "bake_lighting"):
            self.layout.operator(f"rtshading.{name}")


class RTSHADING_PT_material(_Subpanel, bpy.types.Panel):
    bl_label = "Material Override"

    @classmethod
    def poll(cls, context: Any) -> bool:
        return can_shade(context.object) and bool(context.object.material_slots)

    def draw(self, context: Any) -> None:
        layout, active = self.layout, context.object
        layout.template_list(
            "MATERIAL_UL_matslots", "", active, "material_slots", active, "active_material_index", rows=2
        )
        if material := active.active_material:
            draw_model(layout, material.rtshading, to_material=True)
            if has_model(material):
                draw_surface(layout, material.rtshading)
                draw_maps(layout, context, material.rtshading)


def _draw_notices(layout: Any, context: Any) -> None:
    from ...draw.views import why_paused
    from ..viewport import drawing

    if not context.scene.rtshading.enabled:
        message(layout, context, "Drawing is off")
    elif reason := why_paused(context):
        message(layout, context, reason)
    if notice := newer_version_notice(context.scene):
        message(layout, context, notice, "ERROR")
    if drawing.error:
        message(layout, context, f"Drawing failed. {drawing.error}", "ERROR")
    for notice in drawing.notices(context.space_data):
        message(layout, context, notice, "ERROR")
    if has_model(context.object) and has_model(context.object.active_material):
        message(layout, context, f'Material "{context.object.active_material.name}" overrides this')


def _draw_light(layout: Any, light: Any) -> None:
    settings = light.rtshading
    is_classic = light.type != "SUN" and settings.falloff == "CLASSIC"
    terms = dict.fromkeys(("constant", "linear", "quadratic"), is_classic)
    draw_props(layout, settings, keyframes=True, falloff=light.type != "SUN", **terms).prop(
        light, "use_shadow"
    )


CLASSES = (
    RTSHADING_PT_shading,
    RTSHADING_PT_surface,
    RTSHADING_PT_maps,
    RTSHADING_PT_material,
    RTSHADING_MT_make_maps,
)
