"""The sidebar's panels for the active object and its materials."""

from typing import cast

import bpy
from bpy.types import UILayout

from ...settings.first_look import note_shown
from ...settings.model_holders import can_shade, has_model, holders_in
from ...settings.scene_settings import newer_version_notice
from ...types import Context, Light, Object
from ...ui.layout import SidebarPanel, draw_props, message
from .fields import draw_maps, draw_model, draw_surface
from .scene_operators import unshaded

_MOST_NOTICES = 12


class RTSHADING_PT_shading(SidebarPanel, bpy.types.Panel):
    bl_label = "Shading"

    def draw_header(self, context: Context) -> None:
        self.layout.prop(context.scene.rtshading, "enabled", text="")

    def draw(self, context: Context) -> None:
        layout, active = self.layout, context.object
        _draw_state(layout, context)
        is_shaded = _draw_scene(layout, context)
        note_shown(context.scene, is_shaded)
        if is_shaded:
            _draw_lighting(layout, context)
        layout.separator(type="LINE")
        if can_shade(active):
            layout.label(text=active.name, icon="OBJECT_DATA")
            if has_model(active) and has_model(active.active_material):
                message(layout, context, f'Material "{active.active_material.name}" overrides this')
            draw_model(layout, active.rtshading, to_material=False)
            if has_model(active) and not has_model(active.active_material):
                _draw_what_needs_from_material(layout, context)
            if len(context.selected_objects) > 1:
                layout.operator("rtshading.copy_to_selected", icon="COPYDOWN")
        elif active and active.type == "LIGHT":
            _draw_light(layout, cast(Light, active.data))
        else:
            message(layout, context, "Select a mesh to give it a model of its own")


class RTSHADING_PT_notices(SidebarPanel, bpy.types.Panel):
    bl_label = "Not Shown"
    bl_parent_id = "RTSHADING_PT_shading"

    @classmethod
    def poll(cls, context: Context) -> bool:
        return bool(_notices(context))

    def draw(self, context: Context) -> None:
        notices = _notices(context)
        by_subject: dict[str, list[str]] = {}
        for notice in notices[:_MOST_NOTICES]:
            name, found, text = notice.removeprefix('Material "').partition('": ')
            is_materials = found and notice.startswith("Material")
            by_subject.setdefault(name if is_materials else "", []).append(text if is_materials else notice)
        for name, texts in sorted(by_subject.items()):
            if name:
                self.layout.label(text=name, icon="MATERIAL")
            for text in texts:
                message(self.layout, context, text[0].upper() + text[1:], "DOT" if name else "ERROR")
        if len(notices) > _MOST_NOTICES:
            message(self.layout, context, f"And {len(notices) - _MOST_NOTICES} more. A render lists them all")


class _Subpanel(SidebarPanel):
    bl_parent_id = "RTSHADING_PT_shading"
    bl_options = {"DEFAULT_CLOSED"}

    @classmethod
    def poll(cls, context: Context) -> bool:
        return can_shade(context.object) and has_model(context.object)


class RTSHADING_PT_surface(_Subpanel, bpy.types.Panel):
    bl_label = "Reflection and Refraction"

    def draw(self, context: Context) -> None:
        draw_surface(self.layout, context.object.rtshading)
        self.layout.operator("rtshading.save_cubemap", icon="FILE_IMAGE")


class RTSHADING_PT_maps(_Subpanel, bpy.types.Panel):
    bl_label = "Maps"

    def draw(self, context: Context) -> None:
        settings = context.object.rtshading
        draw_maps(self.layout, context, settings)
        draw_props(self.layout, settings, use_lit_map=bool(settings.lit_map))
        self.layout.menu("RTSHADING_MT_make_maps")


class RTSHADING_MT_make_maps(bpy.types.Menu):
    bl_label = "Make Maps"

    def draw(self, context: Context) -> None:
        self.layout.operator_context = "INVOKE_DEFAULT"
        for name in ("height_to_normal", "photo_to_maps", "flip_normal_map", "bake_lighting"):
            self.layout.operator(f"rtshading.{name}")


class RTSHADING_MT_slots(bpy.types.Menu):
    """Any list of slots asks for previews, for which Blender compiles every material with EEVEE."""

    bl_label = "Material"

    def draw(self, context: Context) -> None:
        for index, slot in enumerate(context.object.material_slots):
            choice = self.layout.operator(
                "wm.context_set_int",
                text=slot.name or "Empty",
                icon="SHADING_RENDERED" if has_model(slot.material) else "MATERIAL",
            )
            choice.data_path, choice.value = "object.active_material_index", index


class RTSHADING_PT_material(_Subpanel, bpy.types.Panel):
    bl_label = "Material Override"

    @classmethod
    def poll(cls, context: Context) -> bool:
        return can_shade(context.object) and bool(context.object.material_slots)

    def draw(self, context: Context) -> None:
        layout, active = self.layout, context.object
        layout.menu(
            "RTSHADING_MT_slots", text=getattr(active.active_material, "name", "Empty"), icon="MATERIAL"
        )
        if material := active.active_material:
            draw_model(layout, material.rtshading, to_material=True)
            if has_model(material):
                draw_surface(layout, material.rtshading)
                draw_maps(layout, context, material.rtshading)


def _notices(context: Context) -> tuple[str, ...]:
    from ..viewport import drawing

    return drawing.notices(context.space_data)


def _draw_state(layout: UILayout, context: Context) -> None:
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
    if count := len(_notices(context)):
        message(
            layout, context, f"{count} thing{'s are' if count > 1 else ' is'} not shown: see below", "ERROR"
        )


def _draw_scene(layout: UILayout, context: Context) -> bool:
    """Gives whether anything has a model."""
    settings = context.scene.rtshading
    holders = {each.rtshading.model: each.rtshading for each in holders_in(context.scene) if has_model(each)}
    if not holders or unshaded(context.scene):
        row = layout.row()
        row.scale_y = 1.0 if holders else 1.6
        row.operator("rtshading.shade_scene", icon="SHADING_RENDERED")
    if holders:
        (model, holder), *others = holders.items()
        label = "Several Models" if others else layout.enum_item_name(holder, "model", model)
        column = layout.column(align=True)
        column.operator_menu_enum(
            "rtshading.switch_model", "model", text=f"Scene: {label}", icon="SCENE_DATA"
        )
        if settings.split:
            row = column.row(align=True)
            row.prop(settings, "split_model", text="", icon="ARROW_LEFTRIGHT")
            row.prop(settings, "split", text="", icon="X", invert_checkbox=True)
        else:
            column.operator_menu_enum("rtshading.compare_model", "model", icon="ARROW_LEFTRIGHT")
    return bool(holders)


def _draw_lighting(layout: UILayout, context: Context) -> None:
    from ...draw.views import is_in_studio, is_rendered, needs_headlight
    from ..darkness import is_left_dark
    from ..viewport import drawing

    if is_rendered(context):
        return
    settings, active, scene = context.scene.rtshading, context.object, drawing.lit_scene(context.space_data)
    row = layout.row(align=True)
    row.label(text="Lit By")
    row.prop(settings, "viewport_light", expand=True)
    if is_in_studio(context):
        message(layout, context, "Drag the sun below to turn it", "LIGHT_SUN")
    elif scene and has_model(active) and active.visible_get() and not needs_headlight(context, scene):
        evaluated = cast(Object, active.evaluated_get(context.view_layer.depsgraph))
        if is_left_dark(evaluated, scene):
            box = layout.box()
            message(box, context, f'The scene\'s lights leave "{active.name}" dark', "ERROR")
            box.prop_enum(settings, "viewport_light", "STUDIO", text="Use the Studio Light", icon="LIGHT_SUN")


def _draw_what_needs_from_material(layout: UILayout, context: Context) -> None:
    from ...read.material import beyond_paint

    if not context.object.rtshading.from_material and (lost := beyond_paint(context.object.active_material)):
        message(layout, context, f"Turn on From Material to see the material's {', '.join(lost)}")


def _draw_light(layout: UILayout, light: Light) -> None:
    settings = light.rtshading
    is_classic = light.type != "SUN" and settings.falloff == "CLASSIC"
    terms = dict.fromkeys(("constant", "linear", "quadratic"), is_classic)
    draw_props(layout, settings, keyframes=True, falloff=light.type != "SUN", **terms).prop(
        light, "use_shadow"
    )


CLASSES = (
    RTSHADING_PT_shading,
    RTSHADING_PT_notices,
    RTSHADING_PT_surface,
    RTSHADING_PT_maps,
    RTSHADING_PT_material,
    RTSHADING_MT_make_maps,
    RTSHADING_MT_slots,
)
