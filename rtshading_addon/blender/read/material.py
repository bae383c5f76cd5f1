"""Joins an object's settings, its slots' settings and their nodes into plain materials."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ...core.errors import Error
from ...core.models.custom_models import CUSTOM
from ...core.models.models import MODELS, Model
from ...core.models.presets import PRESETS
from ...core.scene.materials import (
    BaseColor,
    Material,
    NormalMap,
    Optics,
    Relief,
    SelfShadow,
    Space,
    Surface,
    Texture,
)
from ...rendering.device.compile_check import require_compiles
from ...rendering.device.programs import MANY_LOBES
from ..images import image_texture
from ..materials.nodes import Look, multiply, read_look
from ..settings import custom_code
from ..settings.model_holders import has_model, require_model

_LOBES = {"PLAIN": 0, "SPREAD": 1, "LOBES": MANY_LOBES}


class Overridden:
    """Settings with some changed, and the stored ones left alone."""

    def __init__(self, settings: Any, changes: Mapping[str, Any]) -> None:
        vars(self).update(changes, _settings=settings)

    def __getattr__(self, name: str) -> Any:
        value = getattr(self._settings, name)
        # A choice that a later release added reads as nothing.
        return self._settings.bl_rna.properties[name].default if value == "" else value


def model_of(settings: Any) -> tuple[Model | None, str]:
    """The model, and what is wrong with it. One that a later release added is None."""
    return (
        custom_code.usable_model(settings, require_compiles)
        if settings.model == CUSTOM
        else (MODELS.get(settings.model), "")
    )


def material_of(owner: Any) -> Material:
    """That of the active slot. A user's own model needs a GPU context."""
    require_model(owner)
    slot = owner.active_material
    settings = (slot if has_model(slot) else owner).rtshading
    model, fault = model_of(settings)
    if model is None:
        raise Error(fault or f'The model of "{owner.name}" is from a later release. Choose another.')
    return shaded_material(model, owner.rtshading, settings, read_look(slot), may_wear=False)


def shaded_material(model: Model, own: Any, slot: Any, look: Look, *, may_wear: bool = True) -> Material:
    """`own` is the object's settings and `slot` those that count: the same, unless the material overrides."""
    if lit := may_wear and own.use_lit_map and image_texture(own.lit_map, own.uv_map):
        return replace(matte_material(Look(BaseColor(texture=lit))), plain=False, unlit=True)
    technique = own.technique if slot.technique == "EXACT" else slot.technique
    normal_map = None if slot.detail in ("NONE", "BUMP") else normal_map_of(own, slot, look)
    return Material(
        model=model,
        values=tuple(custom_code.value_of(slot, parameter) for parameter in model.parameters),
        base=replace(look.base, color=multiply(look.base.color, slot.color)),
        gloss_map=_chosen(slot, "gloss_map"),
        normal_map=normal_map,
        relief=_relief(own, slot, look),
        lobes=_LOBES[slot.normal_filter] if normal_map else 0,
        optics=_optics(slot),
        uv_map=normal_map.texture.uv_map if normal_map else slot.uv_map,
        stored_flow=slot.tangent_source == "STORED",
        alpha_cutoff=look.alpha_cutoff,
        cull_back_faces=look.cull_back_faces,
        technique="EXACT" if technique == "LOOKUP" and model.source else technique,
        table_size=int(slot.lookup_size) if technique == "LOOKUP" else int(slot.cube_size),
    )


def matte_material(look: Look) -> Material:
    matte = PRESETS["MATTE"]
    model = MODELS[matte.model]
    values: Any = tuple(matte.values.get(parameter.name, parameter.default) for parameter in model.parameters)
    return Material(
        model,
        values,
        look.base,
        alpha_cutoff=look.alpha_cutoff,
        cull_back_faces=look.cull_back_faces,
        plain=True,
    )


def _chosen(settings: Any, name: str) -> Texture | None:
    texture = image_texture(getattr(settings, name), settings.uv_map)
    if texture is None:
        return None
    across, up = settings.map_tiling
    return replace(texture, transform=(across, 0.0, 0.0, 0.0, up, 0.0))


def normal_map_of(own: Any, slot: Any, look: Look) -> NormalMap | None:
    # A bake lands on the object, and must show on its overriding slots too.
    settings = slot if slot.normal_map else own
    if texture := _chosen(settings, "normal_map"):
        is_directx = settings.normal_convention == "DIRECTX"
        return NormalMap(
            texture,
            Space[settings.normal_space],
            slot.normal_strength,
            is_directx,
            settings.normal_two_channel,
        )
    return look.normal_map and replace(
        look.normal_map, strength=look.normal_map.strength * slot.normal_strength
    )


def _relief(own: Any, slot: Any, look: Look) -> Relief | None:
    settings = slot if slot.height_map else own
    texture = None if slot.detail in ("NONE", "NORMAL") else _chosen(settings, "height_map")
    if texture is None:
        return None
    if look.normal_map and not settings.normal_map and settings.map_tiling[:] == (1, 1):
        texture = replace(texture, transform=look.normal_map.texture.transform)  # they show one surface
    return Relief(
        texture=texture,
        method="PRISMS" if slot.detail == "PARALLAX" and slot.silhouettes else slot.detail,
        scale=settings.height_scale,
        offset=settings.height_offset,
        binary_search=slot.parallax_refinement == "BINARY",
        self_shadow=SelfShadow[slot.parallax_shadows],
        fade_distance=slot.parallax_distance,
        levels=slot.subdivisions,
    )


def _optics(settings: Any) -> Optics | None:
    is_opaque = settings.surface == "OPAQUE"
    if is_opaque and not settings.reflection and not settings.refraction:
        return None
    is_approximate = settings.fresnel == "APPROXIMATE"
    return Optics(
        surface=Surface[settings.surface],
        ior=settings.ior_rgb[:] if settings.use_ior_rgb else (settings.ior,) * 3,
        reflection=settings.reflection,
        refraction=settings.refraction,
        approximate_fresnel=(settings.fresnel_scale, settings.fresnel_power) if is_approximate else None,
        two_bends=settings.bends == "TWO",
        inner_reflection=settings.inner_reflection,
        blur=settings.blur,
        overlay=_chosen(settings, "overlay_map"),
        overlay_strength=settings.overlay_strength,
        live=settings.live,
    )
