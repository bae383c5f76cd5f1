"""The shading settings that a .blend stores. Enum numbers are stored too: never change or reuse one."""

from typing import Any

import bpy
from bpy.props import (
    BoolProperty,
    CollectionProperty,
    EnumProperty,
    FloatProperty,
    FloatVectorProperty,
    PointerProperty,
    StringProperty,
)

from ..core.models import MODELS, PARAMETERS, Parameter

SPACES = (
    ("TANGENT", "Tangent", "Relative to the surface: right for meshes that deform or share a map", 0),
    ("OBJECT", "Object", "In the object's own axes", 1),
    ("WORLD", "World", "In the world's axes: right only while the object does not turn", 2),
)
CONVENTIONS = (
    ("OPENGL", "OpenGL", "Green is up (+Y): Blender, glTF, Unity, Godot", 0),
    ("DIRECTX", "DirectX", "Green is down (-Y): Unreal", 1),
)


def refresh(self: Any, context: Any) -> None:
    """Having an `update` at all makes Blender re-evaluate and redraw when a script sets the property."""


def _property(parameter: Parameter) -> Any:
    common: dict[str, Any] = {
        "name": parameter.label,
        "description": parameter.tooltip,
        "default": parameter.default,
        "update": refresh,
    }
    if isinstance(parameter.default, bool):
        return BoolProperty(**common)
    common |= dict(
        zip(("min", "max", "soft_min", "soft_max"), parameter.limits + parameter.slider, strict=True)
    )
    if isinstance(parameter.default, tuple):
        return FloatVectorProperty(size=3, **common)
    return FloatProperty(subtype="ANGLE" if parameter.is_angle else "NONE", precision=2, **common)


class BakedImage(bpy.types.PropertyGroup):
    """Keeps a baked map in the file, and lets the next bake find it. `name` is the map's."""

    image: PointerProperty(type=bpy.types.Image)


class ShadingSettings(bpy.types.PropertyGroup):
    """`Object.rtshading` and `Material.rtshading`."""

    model: EnumProperty(
        name="Model",
        description="The lighting model",
        items=[
            ("NONE", "None", "No model of its own", 0),
            *((model.name, model.label, model.tooltip, model.number) for model in MODELS.values()),
        ],
        update=refresh,
    )
    color: FloatVectorProperty(
        name="Color",
        description="Multiplies the material's base colour",
        subtype="COLOR",
        default=(1.0, 1.0, 1.0),
        min=0.0,
        soft_max=1.0,
        update=refresh,
    )
    gloss_map: PointerProperty(
        type=bpy.types.Image,
        name="Gloss Map",
        description="Multiplies Specular: black is matte",
        update=refresh,
    )
    detail: EnumProperty(
        name="Detail",
        description="What adds detail to the surface",
        items=(
            ("NONE", "None", "The mesh's own normals", 0),
            ("NORMAL", "Normal Map", "The map chosen here, or else the material's, if there is one", 1),
        ),
        default="NORMAL",
        update=refresh,
    )
    normal_map: PointerProperty(
        type=bpy.types.Image,
        name="Normal Map",
        description="Used instead of the material's normal map",
        update=refresh,
    )
    normal_space: EnumProperty(
        name="Space", description="The axes of the normal map", items=SPACES, update=refresh
    )
    normal_convention: EnumProperty(
        name="Convention", description="Which way the map's green points", items=CONVENTIONS, update=refresh
    )
    normal_two_channel: BoolProperty(
        name="Two Channels", description="Ignore blue, and rebuild it from red and green", update=refresh
    )
    tangent_source: EnumProperty(
        name="Tangent",
        description="The direction of the grain",
        items=(
            ("UV", "UV Map", "Along U. Around the object's Z axis if there is no UV map", 0),
            ("STORED", "Stored", "What Bake Tangents stored on the mesh. Along U until it has", 1),
        ),
        update=refresh,
    )
    baked: CollectionProperty(type=BakedImage)
    uv_map: StringProperty(
        name="UV Map",
        description="Places the maps chosen here, and gives the tangents. Empty for the render UV map",
        update=refresh,
    )


ShadingSettings.__annotations__.update({name: _property(parameter) for name, parameter in PARAMETERS.items()})


class LightSettings(bpy.types.PropertyGroup):
    """`Light.rtshading`."""

    falloff: EnumProperty(
        name="Falloff",
        description="How the light fades with distance",
        items=(
            ("PHYSICAL", "Physical", "With the square of the distance, as in Cycles", 0),
            (
                "CLASSIC",
                "Classic",
                "1 / (constant + linear d + quadratic d²), as in fixed-function OpenGL",
                1,
            ),
        ),
        update=refresh,
    )
    constant: FloatProperty(
        name="Constant", description="The term k0", default=1.0, min=0.0, soft_max=10.0, update=refresh
    )
    linear: FloatProperty(
        name="Linear", description="Multiplies the distance (k1)", min=0.0, soft_max=10.0, update=refresh
    )
    quadratic: FloatProperty(
        name="Quadratic",
        description="Multiplies the distance squared (k2)",
        default=0.1,
        min=0.0,
        soft_max=10.0,
        update=refresh,
    )
