"""The fields of an object's or a material's settings."""

import bpy
from bpy.types import UILayout

from ....core.errors import Error
from ....core.models.custom_models import CUSTOM, has_effect, takes_color
from ....core.models.models import MODELS, Model
from ...settings import custom_code
from ...settings.properties import ShadingSettings
from ...types import Context
from ...ui.layout import draw_props, message, split_layout


def draw_model(layout: UILayout, settings: ShadingSettings, *, to_material: bool) -> None:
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
    if takes_color(model):
        column.prop(settings, "from_material")
    column.prop(settings, "color")
    driven = []
    for parameter in (each for each in model.parameters if has_effect(model, each)):
        if parameter.shown_if and getattr(settings, parameter.shown_if[0]) != parameter.shown_if[1]:
            continue
        layer, is_detail, _ = parameter.name.partition("_")
        if model.is_principled and is_detail and layer in ("coat", "sheen") and not getattr(settings, layer):
            continue
        if settings.from_material and parameter.name in model.driven:
            driven.append(parameter.label)
        elif not (name := custom_code.slider_name(parameter)):
            column.prop(settings, parameter.name)
        elif name in settings.id_data:
            column.prop(settings.id_data, f'["{name}"]', text=parameter.label)
    if model.is_anisotropic and not (model.is_principled and settings.from_material):
        column.prop(settings, "tangent_source")
    if driven and model.is_principled:
        message(layout, bpy.context, "The material drives every other slider", "MATERIAL")
    elif driven:
        message(layout, bpy.context, f"The material drives {', '.join(driven)}", "MATERIAL")


def _draw_code(layout: UILayout, settings: ShadingSettings, to_material: bool) -> Model | None:
    draw_props(layout, settings, custom_text=True, custom_file=not settings.custom_text)
    if not custom_code.is_trusted(settings):
        layout.operator("rtshading.trust_file", icon="UNLOCKED")
    layout.operator_menu_enum("rtshading.new_model", "example", icon="ADD").to_material = to_material
    layout.operator("rtshading.load_brdf", icon="FILEBROWSER")
    try:
        return custom_code.declared_model(settings)
    except Error:
        return None  # the notices say why


def draw_surface(layout: UILayout, settings: ShadingSettings) -> None:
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


def draw_maps(layout: UILayout, context: Context, settings: ShadingSettings) -> None:
    from ..convention_hint import convention_hint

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
