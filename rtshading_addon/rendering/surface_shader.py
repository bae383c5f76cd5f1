"""Assembles the shader for a lighting model and the features that a material uses."""

from dataclasses import dataclass, fields
from typing import Any

import gpu
from gpu.types import GPUShader, GPUShaderCreateInfo, GPUStageInterfaceInfo

from ..core.models import MODELS, Model
from ..core.scene import MAX_LIGHTS, LightKind, Material, Space, Wrap
from . import glsl
from .blocks import MAX_PARAMETERS

_LIBRARY = ("math", "directions", "fresnel", "microfacet", "lights", "textures", "normal_map", "tangent")


@dataclass(frozen=True)
class Variant:
    """What needs a shader of its own. Each true flag is defined in GLSL, in capitals."""

    model: str
    anisotropic: bool
    color_map: bool
    color_attribute: bool
    gloss_map: bool
    normal_map: bool
    detail_uv: bool
    alpha_clip: bool
    clip_planes: bool = False

    @classmethod
    def of(cls, material: Material) -> "Variant":
        return cls(
            model=material.model,
            anisotropic=MODELS[material.model].is_anisotropic,
            color_map=material.base.texture is not None,
            color_attribute=material.base.attribute is not None,
            gloss_map=material.gloss_map is not None,
            normal_map=material.normal_map is not None,
            detail_uv=material.gloss_map is not None or material.normal_map is not None,
            alpha_clip=material.alpha_cutoff is not None,
        )


def compile_variant(variant: Variant) -> GPUShader:
    info = GPUShaderCreateInfo()
    for name, value in _constants().items():
        info.define(name, str(value))
    for flag in fields(variant):
        if getattr(variant, flag.name) is True:
            info.define(flag.name.upper(), "1")

    info.typedef_source(glsl.source("lib/blocks"))
    info.uniform_buf(0, "FrameBlock", "frame")
    info.uniform_buf(1, "MaterialBlock", "material")
    info.push_constant("INT", "first_instance")
    images = {"color_image": variant.color_map, "gloss_image": variant.gloss_map}
    images |= {"normal_image": variant.normal_map, "instance_matrices": True}
    for slot, name in enumerate(name for name, used in images.items() if used):
        info.sampler(slot, "FLOAT_2D", name)
    for slot, (kind, name) in enumerate(_attributes(variant)):
        info.vertex_in(slot, kind, name)
    info.vertex_out(_interface(variant))
    info.fragment_out(0, "VEC4", "pixel")

    info.vertex_source(glsl.source("passes/surface.vert"))
    info.fragment_source(
        glsl.source(*(f"lib/{topic}" for topic in _LIBRARY))
        + _parameters_source(MODELS[variant.model])
        + glsl.source(f"models/{variant.model.lower()}", "passes/surface.frag")
    )
    return gpu.shader.create_from_info(info)


def _constants() -> dict[str, int]:
    enums = {"LIGHT": LightKind, "WRAP": Wrap, "SPACE": Space}
    members = {f"{prefix}_{member.name}": int(member) for prefix, enum in enums.items() for member in enum}
    return {"MAX_LIGHTS": MAX_LIGHTS, "MAX_PARAMETERS": MAX_PARAMETERS, **members}


def _attributes(variant: Variant) -> list[tuple[Any, str]]:
    table = (
        ("VEC3", "position", True),
        ("VEC3", "normal", True),
        ("VEC4", "tangent", variant.normal_map),
        ("VEC3", "flow", variant.anisotropic),
        ("VEC2", "uv", variant.detail_uv),
        ("VEC2", "color_uv", variant.color_map),
        ("VEC4", "color", variant.color_attribute),
    )
    return [(kind, name) for kind, name, used in table if used]


def _interface(variant: Variant) -> GPUStageInterfaceInfo:
    interface = GPUStageInterfaceInfo("surface")
    interface.smooth("VEC3", "world_position")
    if variant.normal_map:
        interface.smooth("VEC3", "object_normal")
        interface.smooth("VEC4", "object_tangent")
        for axis in "xyz":
            interface.flat("VEC3", f"to_world_{axis}")
    else:
        interface.smooth("VEC3", "world_normal")
    if variant.anisotropic:
        interface.smooth("VEC3", "world_tangent")
    if variant.detail_uv:
        interface.smooth("VEC2", "detail_coordinates")
    if variant.color_map:
        interface.smooth("VEC2", "color_coordinates")
    if variant.color_attribute:
        interface.smooth("VEC3", "vertex_color")
    return interface


def _parameters_source(model: Model) -> str:
    """The model's `Parameters` struct, and the function that fills it from the material's block."""
    members, assignments = "", ""
    for index, parameter in enumerate(model.parameters):
        kind, part = _GLSL_TYPES[type(parameter.default)]
        members += f"  {kind} {parameter.name};\n"
        assignments += f"  p.{parameter.name} = material.parameters[{index}]{part};\n"
    return (
        f"struct Parameters {{\n{members}}};\n"
        f"Parameters unpack_parameters()\n{{\n  Parameters p;\n{assignments}  return p;\n}}\n"
    )


_GLSL_TYPES = {bool: ("bool", ".x > 0.0"), float: ("float", ".x"), tuple: ("vec3", ".xyz")}
