"""The shading settings that a .blend stores. Enum numbers are stored too: never change or reuse one."""

from typing import TYPE_CHECKING, Any

import bpy
from bpy.props import (
    BoolProperty,
    CollectionProperty,
    FloatProperty,
    FloatVectorProperty,
    PointerProperty,
    StringProperty,
)

from ...core.models.custom_models import CUSTOM, CUSTOM_NUMBER
from ...core.models.models import MODELS, PARAMETERS, Parameter
from .. import compat
from .custom_code import code_chosen
from .first_look import model_chosen
from .props import amount, choice, count, image, refresh, size, switch

SPACES = (
    ("TANGENT", "Tangent", "Relative to the surface: right for meshes that deform or share a map", 0),
    ("OBJECT", "Object", "In the object's own axes", 1),
    ("WORLD", "World", "In the world's axes: right only while the object does not turn", 2),
)
TECHNIQUES = (
    ("EXACT", "Exact", "The formula, at each pixel", 0),
    ("GOURAUD", "Gouraud", "At each vertex, and blended in between", 1),
    ("LOOKUP", "Lookup Textures", "The model's terms, read from textures", 2),
    ("CUBE_NORMALIZED", "Normalisation Cubemap", "Unit vectors, read from a cubemap of 8 bits", 3),
)
CONVENTIONS = (
    ("OPENGL", "OpenGL", "Green is up (+Y): Blender, glTF, Unity, Godot", 0),
    ("DIRECTX", "DirectX", "Green is down (-Y): Unreal", 1),
)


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
        return FloatVectorProperty(size=3, subtype="COLOR" if parameter.is_color else "NONE", **common)
    return FloatProperty(subtype="ANGLE" if parameter.is_angle else "NONE", precision=2, **common)


class BakedImage(bpy.types.PropertyGroup):
    """Keeps a baked map in the file, and lets the next bake find it. `name` is the map's."""

    image: PointerProperty(type=bpy.types.Image)


class _Maps:
    gloss_map: image("Gloss Map", "Multiplies Specular: black is matte")
    detail: choice(
        "Detail",
        "What adds detail to the surface",
        ("NONE", "None", "The mesh's own normals", 0),
        ("NORMAL", "Normal Map", "The map chosen here, or else the material's, if there is one", 1),
        ("BUMP", "Bump", "Normals straight from the height map", 2),
        ("PARALLAX", "Parallax", "Follow each view ray into the height map", 3),
        ("DISPLACE", "Displace", "Subdivide, and move the vertices by the height map", 4),
        default="NORMAL",
    )
    normal_map: image("Normal Map", "Used instead of the material's normal map")
    normal_space: choice("Space", "The axes of the normal map", *SPACES)
    normal_convention: choice("Convention", "Which way the map's green points", *CONVENTIONS)
    normal_two_channel: switch("Two Channels", "Ignore blue, and rebuild it from red and green")
    normal_strength: amount("Strength", "Scales the normal map's slopes", 1.0, 4)
    normal_filter: choice(
        "Filter",
        "What becomes of bumps that are smaller than a pixel",
        ("SPREAD", "Spread", "They widen the highlight", 0),
        ("LOBES", "Four Lobes", "They make up to four highlights, as grooves and facets do", 1),
        ("PLAIN", "Plain Mipmaps", "They vanish, and the surface gets shinier", 2),
    )
    height_map: image("Height Map", "White is the surface, and black lies deepest")
    height_scale: amount(
        "Depth", "From white to black, in the object's units", 0.05, unit="LENGTH", step=0.1, precision=4
    )
    height_offset: amount(
        "Offset",
        "How far above the mesh white lies",
        0.0,
        min=-1e9,
        soft_min=-1,
        unit="LENGTH",
        step=0.1,
        precision=4,
    )
    parallax_refinement: choice(
        "Refinement",
        "How the hit is found between the last two steps",
        ("LINEAR", "Linear", "By one interpolation", 0),
        ("BINARY", "Binary", "By halving eight times: crisper on steep walls", 1),
    )
    parallax_shadows: choice(
        "Self-Shadows",
        "The shadows that the relief casts on itself",
        ("HARD", "Hard", "", 0),
        ("SOFT", "Soft", "", 1),
        ("OFF", "Off", "", 2),
    )
    parallax_distance: amount(
        "Fade By",
        "The distance at which only normals are left. At 0, where the relief is under a pixel deep",
        0.0,
        100,
        unit="LENGTH",
    )
    silhouettes: switch(
        "Silhouettes", "March through a prism under each triangle, so that the outline shows the relief"
    )
    subdivisions: count("Subdivisions", "Each splits every triangle into four", 4, 0, 10, soft_max=8)
    map_tiling: FloatVectorProperty(
        name="Tiling",
        description="How often the maps chosen here repeat along U and V",
        size=2,
        default=(1.0, 1.0),
        update=refresh,
    )
    uv_map: StringProperty(
        name="UV Map",
        description="Places the maps chosen here, and gives the tangents. Empty for the render UV map",
        update=refresh,
    )
    lit_map: image("Lit Map", "The object's lighting, drawn into its UV layout")
    use_lit_map: switch("Wear Lit Map", "Show that image in place of the lighting model")


class _Optics:
    surface: choice(
        "Surface",
        "How the surface shows its surroundings",
        ("OPAQUE", "Opaque", "The lighting model, and a share of reflection or refraction if you wish", 0),
        ("METAL", "Metal", "A tinted mirror, with the model's highlights", 1),
        ("REFRACTION", "Refraction", "Refraction alone", 2),
        ("GLASS", "Glass", "Reflection and refraction by Fresnel's law, with the model's highlights", 3),
        ("TINTED_GLASS", "Tinted Glass", "Glass that colours what passes through it", 4),
        ("COATED", "Coated", "A clear glaze over the lighting model", 5),
    )
    reflection: amount("Reflection", "The share of the mirrored surroundings that is added", 0.0)
    refraction: amount("Refraction", "The share of the refracted surroundings that is added", 0.0)
    blur: amount("Blur", "1 blurs the surroundings as widely as the model's highlight, and 0 not at all", 1.0)
    fresnel: choice(
        "Fresnel",
        "How reflection grows towards the rim",
        ("EXACT", "Exact", "From the IOR", 0),
        ("APPROXIMATE", "Approximate", "k (1 - n·v)^p", 1),
    )
    fresnel_scale: amount("Scale", "The reflection at the rim (k)", 1.0)
    fresnel_power: amount("Power", "Higher keeps the reflection closer to the rim (p)", 2.0, 8)
    bends: choice(
        "Bends",
        "Where a refracted ray changes direction",
        ("TWO", "Two", "Where it enters and where it leaves", 0),
        ("ONE", "One", "Only where it enters: the classic way", 1),
    )
    inner_reflection: switch("Inner Reflection", "Also follow the light that the far side reflects back in")
    overlay_map: image("Overlay", "A texture that is added over the reflection")
    overlay_strength: amount("Strength", "Of the overlay", 1.0)
    live: switch("Live Cubemap", "Show the scene around this object, and not only the world")
    live_size: size("Size", "Of each face of the live cubemap", 256, 128, 256, 512, 1024)
    live_box: PointerProperty(
        type=bpy.types.Object,
        name="Room",
        description="A room, or a cube-shaped empty, whose walls the reflections are lined up with",
        update=refresh,
    )


class ShadingSettings(_Maps, _Optics, bpy.types.PropertyGroup):
    """`Object.rtshading` and `Material.rtshading`. It also has every model's parameters."""

    if TYPE_CHECKING:  # those that Python reads by name
        ior: float
        ior_rgb: tuple[float, float, float]
        use_ior_rgb: bool

    model: choice(
        "Model",
        "The lighting model",
        ("NONE", "None", "No model of its own", 0),
        *((model.name, model.label, model.tooltip, model.number) for model in MODELS.values()),
        (CUSTOM, "Your Own", "A GLSL function in a text or a file", CUSTOM_NUMBER),
        update=model_chosen,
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
    from_material: switch(
        "From Material",
        "Take roughness, metal, highlights, glow and transparency from Blender's material, texel by texel",
    )
    tangent_source: choice(
        "Tangent",
        "The direction of the grain",
        ("UV", "UV Map", "Along U. Around the object's Z axis if there is no UV map", 0),
        ("STORED", "Stored", "What Bake Tangents stored on the mesh. Along U until it has", 1),
    )
    custom_text: PointerProperty(
        type=bpy.types.Text, name="Text", description="The GLSL of your own model", update=code_chosen
    )
    custom_file: StringProperty(
        name="File",
        description="Used where no text is chosen",
        subtype="FILE_PATH",
        options=compat.path_options(),
        update=code_chosen,
    )
    technique: choice("Technique", "How the model is worked out", *TECHNIQUES)
    lookup_size: size("Size", "Of the lookup textures", 512, 16, 32, 64, 128, 256, 512, 1024)
    cube_size: size("Size", "Of each face of the cubemap of unit vectors", 32, 4, 8, 16, 32, 64, 128, 256)
    casts_shadow: switch("Cast", "This object casts shadows", True)
    receives_shadow: switch("Receive", "Shadows show on this object", True)
    planar_receiver: switch("Planar Receiver", "Casters are flattened onto this flat object")
    baked: CollectionProperty(type=BakedImage)


ShadingSettings.__annotations__.update({name: _property(parameter) for name, parameter in PARAMETERS.items()})


class LightSettings(bpy.types.PropertyGroup):
    """`Light.rtshading`."""

    falloff: choice(
        "Falloff",
        "How the light fades with distance",
        ("PHYSICAL", "Physical", "With the square of the distance, as in Cycles", 0),
        ("CLASSIC", "Classic", "1 / (constant + linear d + quadratic d²), as in fixed-function OpenGL", 1),
    )
    constant: amount("Constant", "The term k0", 1.0, 10)
    linear: amount("Linear", "Multiplies the distance (k1)", 0.0, 10)
    quadratic: amount("Quadratic", "Multiplies the distance squared (k2)", 0.1, 10)
