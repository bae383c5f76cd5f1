"""Joins an object's settings, its slots' settings and their nodes into plain materials."""

from dataclasses import replace
from typing import Any

from ..core.models import MODELS
from ..core.presets import PRESETS
from ..core.scene import Material, NormalMap, Space
from .read_nodes import Look, image_texture, multiply


def has_model(owner: Any) -> bool:
    return owner is not None and owner.rtshading.model in MODELS


def shaded_material(own: Any, slot: Any, look: Look) -> Material:
    """`own` is the object's settings and `slot` those that count: the same, unless the material overrides."""
    model = MODELS[slot.model]
    values = (getattr(slot, parameter.name) for parameter in model.parameters)
    # A bake lands on the object, and must show on its overriding slots too.
    maps = slot if slot.normal_map else own
    normal_map = (_chosen_normal_map(maps) or look.normal_map) if slot.detail == "NORMAL" else None
    return Material(
        model=model.name,
        values=tuple(value if isinstance(value, bool | float) else value[:] for value in values),
        base=replace(look.base, color=multiply(look.base.color, slot.color)),
        gloss_map=image_texture(slot.gloss_map),
        normal_map=normal_map,
        uv_map=normal_map.texture.uv_map if normal_map else slot.uv_map,
        stored_flow=model.is_anisotropic and slot.tangent_source == "STORED",
        alpha_cutoff=look.alpha_cutoff,
        cull_back_faces=look.cull_back_faces,
    )


def matte_material(look: Look) -> Material:
    matte = PRESETS["MATTE"]
    values = tuple(matte.values.get(p.name, p.default) for p in MODELS[matte.model].parameters)
    return Material(
        matte.model, values, look.base, alpha_cutoff=look.alpha_cutoff, cull_back_faces=look.cull_back_faces
    )


def _chosen_normal_map(settings: Any) -> NormalMap | None:
    texture = image_texture(settings.normal_map, settings.uv_map)
    if texture is None:
        return None
    return NormalMap(
        texture=texture,
        space=Space[settings.normal_space],
        flip_green=settings.normal_convention == "DIRECTX",
        two_channel=settings.normal_two_channel,
    )
