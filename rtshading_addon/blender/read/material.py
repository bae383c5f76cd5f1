"""Joins an object's settings, its slots' settings and their nodes into plain materials."""

from collections.abc import Iterator, Mapping
from dataclasses import fields, replace
from typing import TypeVar, cast

from ...core.errors import Error
from ...core.models.custom_models import CUSTOM
from ...core.models.models import MODELS, Model, Value
from ...core.models.presets import PRESETS
from ...core.scene.looks import Channel, Evaluated, Look, Plain
from ...core.scene.materials import Material, NormalMap, Optics, Relief, SelfShadow, Space, Surface, Texture
from ...rendering.device.compile_check import require_compiles
from ...rendering.device.programs import MANY_LOBES
from .. import types
from ..images import image_texture, missing_file
from ..materials import read_look
from ..settings import custom_code
from ..settings.baked_maps import Held
from ..settings.model_holders import has_model, require_model
from ..settings.properties import ShadingSettings
from ..types import Object

_LOBES = {"PLAIN": 0, "SPREAD": 1, "LOBES": MANY_LOBES}
PAINT = frozenset({"base_color", "alpha"})  # the fields of a look that count without From Material
_EVERY_FIELD = frozenset(each.name for each in fields(Look))
_Settings = TypeVar("_Settings")


class _Overridden:
    def __init__(self, settings: object, changes: Mapping[str, object]) -> None:
        vars(self).update(changes, _settings=settings)

    def __getattr__(self, name: str) -> object:
        settings = vars(self)["_settings"]
        value = getattr(settings, name)
        # A choice that a later release added reads as nothing.
        return settings.bl_rna.properties[name].default if value == "" else value


def overridden(settings: _Settings, changes: Mapping[str, object]) -> _Settings:
    """The settings with some changed, and the stored ones left alone."""
    return cast(_Settings, _Overridden(settings, changes))


def model_of(settings: ShadingSettings) -> tuple[Model | None, str]:
    """The model, and what is wrong with it. One that a later release added is None."""
    return (
        custom_code.usable_model(settings, require_compiles)
        if settings.model == CUSTOM
        else (MODELS.get(settings.model), "")
    )


def material_of(owner: Object) -> Material:
    """That of the active slot. A user's own model needs a GPU context."""
    require_model(owner)
    slot = owner.active_material
    settings = (slot if has_model(slot) else owner).rtshading
    model, fault = model_of(settings)
    if model is None:
        raise Error(fault or f'The model of "{owner.name}" is from a later release. Choose another.')
    return shaded_material(model, owner.rtshading, settings, read_look(slot), may_wear=False)


def fields_used(own: ShadingSettings, slot: ShadingSettings) -> frozenset[str]:
    """Of the look. They do not depend on the model, so that another model needs nothing evaluated again."""
    takes_normal = slot.detail not in ("NONE", "BUMP") and not (slot.normal_map or own.normal_map)
    used = _EVERY_FIELD if slot.from_material else PAINT
    return used | {"normal"} if takes_normal else used - {"normal"}


def beyond_paint(material: types.Material | None) -> list[str]:
    """What it has that shows only with From Material, in a person's words."""
    words = {"metallic": "metal", "emission": "glow", "transmission": "glass", "alpha": "transparency"}
    look, plain = read_look(material), Look()
    is_cut = isinstance(look.alpha, Plain) and look.alpha.cutoff is not None
    return [
        word
        for name, word in words.items()
        if getattr(look, name) != getattr(plain, name) and not (name == "alpha" and is_cut)
    ]


def notices_of(look: Look, used: frozenset[str]) -> Iterator[str]:
    yield from (each.text for each in look.notices if not each.inputs or each.inputs & used)
    if "tangent" in used and isinstance(look.tangent, Evaluated):
        yield f'Material "{look.name}": only a Tangent node, with a UV map or the Z axis, can give the grain'


def with_own_frame(look: Look, evaluated: Object) -> Look:
    """Leaves a normal map to Cycles if, on this mesh, it lies on one UV map and takes another's tangents."""
    normal, layers = look.normal, getattr(evaluated.data, "uv_layers", ())
    if not isinstance(normal, NormalMap) or normal.space != Space.TANGENT or len(layers) < 2:
        return look
    default = next((each.name for each in layers if each.active_render), "")
    placing, framing = (
        name if name in layers else default for name in (normal.texture.uv_map, look.frame_uv_map)
    )
    return look if placing == framing else replace(look, normal=Evaluated(hash((normal, framing))))


def missing_maps(name: str, settings: ShadingSettings) -> Iterator[str]:
    for image in filter(
        None, (settings.gloss_map, settings.normal_map, settings.height_map, settings.overlay_map)
    ):
        if file := missing_file(image):
            yield f'"{name}": the file "{file}" is missing, so that map is left out'


def shaded_material(
    model: Model, own: ShadingSettings, slot: ShadingSettings, look: Look, *, may_wear: bool = True
) -> Material:
    """`own` is the object's settings and `slot` those that count: the same, unless the material overrides."""
    if lit := may_wear and own.use_lit_map and image_texture(own.lit_map, own.uv_map):
        return _unlit(Plain(texture=lit))
    technique = own.technique if slot.technique == "EXACT" else slot.technique
    normal_map = None if slot.detail in ("NONE", "BUMP") else normal_map_of(own, slot, look)
    return Material(
        model=model,
        values=tuple(custom_code.value_of(slot, parameter) for parameter in model.parameters),
        look=look,
        color=slot.color[:],
        from_material=slot.from_material,
        gloss_map=_chosen(slot, "gloss_map"),
        normal_map=normal_map,
        relief=_relief(own, slot, look),
        lobes=_LOBES[slot.normal_filter] if normal_map else 0,
        optics=_optics(slot),
        uv_map=normal_map.texture.uv_map if normal_map else slot.uv_map,
        stored_flow=slot.tangent_source == "STORED",
        cull_back_faces=look.cull_back_faces,
        technique="EXACT" if technique == "LOOKUP" and not model.has_lookup else technique,
        table_size=int(slot.lookup_size) if technique == "LOOKUP" else int(slot.cube_size),
    )


def matte_material(look: Look) -> Material:
    matte = PRESETS["MATTE"]
    model = MODELS[matte.model]
    values = tuple(matte.values.get(parameter.name, parameter.default) for parameter in model.parameters)
    return Material(
        model, cast(tuple[Value, ...], values), look=look, cull_back_faces=look.cull_back_faces, plain=True
    )


def map_alone(held: Held, uv_map: str) -> Material | None:
    """Shows a baked map as it is."""
    if not (texture := image_texture(held.image, uv_map)):
        return None
    shown = Plain(texture=texture, channel=Channel.COLOR if held.channel is None else Channel(held.channel))
    return _unlit(replace(shown, scale=(-1.0,) * 3, offset=(1.0,) * 3) if held.inverted else shown)


def _unlit(color: Plain) -> Material:
    return replace(matte_material(Look(base_color=color)), plain=False, unlit=True)


def _chosen(settings: ShadingSettings, name: str) -> Texture | None:
    texture = image_texture(getattr(settings, name), settings.uv_map)
    if texture is None:
        return None
    across, up = settings.map_tiling
    return replace(texture, transform=(across, 0.0, 0.0, 0.0, up, 0.0))


def normal_map_of(own: ShadingSettings, slot: ShadingSettings, look: Look) -> NormalMap | None:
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
    if not isinstance(look.normal, NormalMap):
        return None
    return replace(look.normal, strength=look.normal.strength * slot.normal_strength)


def _relief(own: ShadingSettings, slot: ShadingSettings, look: Look) -> Relief | None:
    settings = slot if slot.height_map else own
    texture = None if slot.detail in ("NONE", "NORMAL") else _chosen(settings, "height_map")
    if texture is None:
        return None
    if isinstance(look.normal, NormalMap) and not settings.normal_map and settings.map_tiling[:] == (1, 1):
        texture = replace(texture, transform=look.normal.texture.transform)  # they show one surface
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


def _optics(settings: ShadingSettings) -> Optics | None:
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
