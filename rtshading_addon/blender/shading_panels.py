"""The sidebar's panels for the active object and its materials."""

from functools import lru_cache
from typing import Any

import bpy

from ..core.custom_models import CUSTOM
from ..core.errors import Error
from ..core.materials import Texture
from ..core.models import MODELS, Model
from ..core.normal_maps import likely_convention
from . import custom_code
from .images import Images
from .layout import SidebarPanel, draw_props, message, split_layout
from .read_material import has_model, normal_map_of
from .read_nodes import read_look
from .scene_settings import newer_version_notice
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
        _draw_surface(self.layout, context.object.rtshading)
        self.layout.operator("rtshading.save_cubemap", icon="FILE_IMAGE")


class RTSHADING_PT_maps(_Subpanel, bpy.types.Panel):
    bl_label = "Maps"

    def draw(self, context: Any) -> None:
        settings = context.object.rtshading
        _draw_maps(self.layout, context, settings)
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
            _draw_model(layout, material.rtshading, to_material=True)
            if has_model(material):
                _draw_surface(layout, material.rtshading)
                _draw_maps(layout, context, material.rtshading)


def _draw_notices(layout: Any, context: Any) -> None:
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


def _draw_model(layout: Any, settings: Any, *, to_material: bool) -> None:
    row = layout.row(align=True)
    row.prop(settings, "model", text="")
    presets = row.operator_menu_enum("rtshading.apply_preset", "preset", text="", icon="PRESET")
    presets.to_material = to_material
    model = (
        _draw_code(layout, settings, to_material) if settings.model == CUSTOM else MODELS.get(settings.model)
    )
    if model is None:
        return
    column = split_layout(layout.column())
    column.prop(settings, "color")
    for parameter in model.parameters:
        if name := custom_code.slider_name(parameter):
            if name in settings.id_data:
                column.prop(settings.id_data, f'["{name}"]', text=parameter.label)
        elif parameter.shown_if is None or getattr(settings, parameter.shown_if[0]) == parameter.shown_if[1]:
            column.prop(settings, parameter.name)
    if model.is_anisotropic:
        column.prop(settings, "tangent_source")


def _draw_code(layout: Any, settings: Any, to_material: bool) -> Model | None:
    draw_props(layout, settings, custom_text=True, custom_file=not settings.custom_text)
    if not custom_code.is_trusted(settings):
        layout.operator("rtshading.trust_file", icon="UNLOCKED")
    layout.operator_menu_enum("rtshading.new_model", "example", icon="ADD").to_material = to_material
    try:
        return custom_code.declared_model(settings)
    except Error:
        return None  # the notices say why


def _draw_surface(layout: Any, settings: Any) -> None:
    kind = settings.surface
    is_opaque = kind == "OPAQUE"
    draw_props(layout, settings, keyframes=True, surface=True, reflection=is_opaque, refraction=is_opaque)
    if is_opaque and not settings.reflection and not settings.refraction:
        return
    refracts = settings.refraction > 0 if is_opaque else kind not in ("METAL", "COATED")
    has_fresnel = kind in ("GLASS", "TINTED_GLASS", "COATED")
    is_approximate = has_fresnel and settings.fresnel == "APPROXIMATE"
    has_ior = refracts or (has_fresnel and not is_approximate)
    column = draw_props(
        layout,
        settings,
        keyframes=True,
        ior=has_ior and not settings.use_ior_rgb,
        ior_rgb=has_ior and settings.use_ior_rgb,
        use_ior_rgb=has_ior,
        bends=refracts,
        inner_reflection=refracts and settings.bends == "TWO",
        fresnel=has_fresnel,
        fresnel_scale=is_approximate,
        fresnel_power=is_approximate,
        blur=True,
        live=True,
        live_size=settings.live,
        live_box=settings.live,
    )
    column.template_ID(settings, "overlay_map", open="image.open", text="Overlay")
    draw_props(layout, settings, keyframes=True, overlay_strength=bool(settings.overlay_map))


def _draw_maps(layout: Any, context: Any, settings: Any) -> None:
    detail, column = settings.detail, split_layout(layout.column(), keyframes=False)
    column.template_ID(settings, "gloss_map", open="image.open", text="Gloss")
    column.prop(settings, "detail")
    if detail not in ("NONE", "NORMAL"):
        column.template_ID(settings, "height_map", open="image.open", text="Height")
        is_flat_parallax = detail == "PARALLAX" and not settings.silhouettes
        draw_props(
            column,
            settings,
            height_scale=True,
            height_offset=detail != "BUMP",
            subdivisions=detail == "DISPLACE",
            silhouettes=detail == "PARALLAX",
            parallax_shadows=detail == "PARALLAX",
            parallax_refinement=is_flat_parallax,
            parallax_distance=is_flat_parallax,
        )
    if detail not in ("NONE", "BUMP"):
        column.template_ID(settings, "normal_map", open="image.open", text="Normal")
        own = bool(settings.normal_map)
        draw_props(column, settings, normal_space=own, normal_convention=own, normal_two_channel=own)
        draw_props(column, settings, normal_strength=True, normal_filter=True)
        if hint := convention_hint(context.object, settings):
            message(column, context, hint, "ERROR")
    column.prop(settings, "map_tiling")
    if context.object.type == "MESH":
        column.prop_search(settings, "uv_map", context.object.data, "uv_layers")
    for image in filter(
        None, (settings.gloss_map, settings.normal_map, settings.height_map, settings.overlay_map)
    ):
        if not image.size[0]:
            message(layout, context, f'The file of "{image.name}" is missing', "ERROR")


def convention_hint(owner: Any, settings: Any) -> str:
    normals = normal_map_of(owner.rtshading, settings, read_look(owner.active_material))
    likely = normals and not normals.space and _likely_convention(normals.texture)
    if not normals or not likely or (likely == "DIRECTX") == normals.flip_green:
        return ""
    remedy = "Change Convention" if settings.normal_map else "Choose it above, and set Convention"
    return f"This normal map looks like {'DirectX' if likely == 'DIRECTX' else 'OpenGL'}. {remedy}"


@lru_cache(maxsize=32)
def _likely_convention(texture: Texture) -> str | None:
    values = Images().values(texture)
    step = 1 + max(values.shape) // 1025
    return likely_convention(values[::step, ::step])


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
