"""The lighting models. A declaration drives the properties, the panel, the uniforms and the tests."""

import math
import re
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from typing import TYPE_CHECKING

from ..folders import bundled

if TYPE_CHECKING:  # enabling the add-on must not load NumPy
    from ..arrays import Floats

MAX_PARAMETERS = 64
Value = bool | float | tuple[float, float, float]


class Width(Enum):
    """How a parameter sets the highlight's width: GLSL for the variance of the facets' slopes, and back."""

    SLOPE = ("0.5 * square({0})", "sqrt(2.0 * {0})")
    ROOT_OF_SLOPE = ("0.5 * square(square({0}))", "sqrt(sqrt(2.0 * {0}))")
    HALF_EXPONENT = ("1.0 / max({0}, 1e-3)", "1.0 / {0}")  # of the angle to the half vector
    MIRROR_EXPONENT = ("0.25 / max({0}, 1e-3)", "0.25 / {0}")  # of the angle to the mirror direction


@dataclass(frozen=True)
class Parameter:
    name: str
    label: str
    tooltip: str
    default: Value
    limits: tuple[float, float] = (0.0, 1.0)
    slider: tuple[float, float] = (0.0, 1.0)
    is_angle: bool = False
    is_color: bool = False
    shown_if: tuple[str, bool] | None = None  # a switch, and the state in which this parameter counts


class Holds(Enum):
    """When a model has a physical property."""

    NEVER = auto()
    WHEN_NORMALIZED = auto()
    ALWAYS = auto()


@dataclass(frozen=True, eq=False)
class Model:
    name: str  # its function is in glsl/models/<name in lower case>.glsl
    number: int  # what a .blend stores: never change or reuse one
    label: str
    tooltip: str
    own_parameters: tuple[Parameter, ...]
    reciprocal: Holds
    conserves_energy: Holds  # given diffuse + specular <= 1
    widths: tuple[tuple[Parameter, Width], ...] = ()  # these blur reflections, and grow with distance
    coat_widths: tuple[tuple[Parameter, Width], ...] = ()  # these only grow
    peak_dimensions: int = 0  # unless normalized, its highlight keeps its peak as it widens in this many
    source: str = ""  # a user's own GLSL
    table: "Floats | None" = None  # (height, width, 3 or 4), which its GLSL reads from `model_table`
    # With From Material: a parameter's name, and its value in GLSL, from `Look m` and `Parameters p`.
    follows: tuple[tuple[str, str], ...] = ()
    # Its parameters are the inputs of a look, so that its sliders can make glass and a coat too.
    is_principled: bool = False

    @property
    def parameters(self) -> tuple[Parameter, ...]:
        return (AMBIENT, DIFFUSE, SPECULAR, *self.own_parameters)

    @property
    def driven(self) -> frozenset[str]:
        """The parameters whose sliders do nothing with From Material."""
        return frozenset(name for name, value in self.follows if not re.search(rf"\bp\.{name}\b", value))

    @cached_property
    def has_lookup(self) -> bool:
        """Whether glsl/lookup has its terms as textures. Without them it is drawn exactly."""
        return (bundled("glsl") / "lookup" / f"{self.name.lower()}.glsl").exists()

    @property
    def is_anisotropic(self) -> bool:
        return TANGENT_ROTATION in self.own_parameters


def _exponent(name: str, label: str, tooltip: str, default: float, slider_end: float = 1000.0) -> Parameter:
    return Parameter(name, label, tooltip, default, limits=(0.0, 100_000.0), slider=(1.0, slider_end))


AMBIENT = Parameter("ambient", "Ambient", "Share of the world's light that is reflected (ka)", 1.0, (0, 100))
DIFFUSE = Parameter("diffuse", "Diffuse", "Strength of the matte reflection (kd)", 0.8, (0, 100), (0, 3))
SPECULAR = Parameter("specular", "Specular", "Strength of the highlight (ks)", 0.3, (0, 100), (0, 5))
SPECULAR_COLOR = Parameter(
    "specular_color", "Specular Color", "Tints the highlight", (1.0, 1.0, 1.0), (0, 1e6), is_color=True
)
SHININESS = _exponent("shininess", "Shininess", "Exponent of the highlight (q): higher is tighter", 32.0)
NORMALIZED = Parameter(
    "normalized",
    "Normalized",
    "Scale the highlight so that it reflects no more light than arrives: a tighter one gets brighter",
    False,
)
DIFFUSE_POWER = _exponent(
    "diffuse_power", "Diffuse Power", "Darkens the surface as light runs along the fibres (p)", 4.0, 16
)
ROUGHNESS = Parameter(
    "roughness",
    "Roughness",
    "Root mean square slope of the microfacets (m). For Principled, its square root, as in Blender",
    0.3,
    (0.001, 10),
    (0.02, 1),
)
USE_IOR_RGB = Parameter(
    "use_ior_rgb", "RGB IOR", "Colour the highlight with an IOR for red, green and blue", False
)
IOR = Parameter(
    "ior",
    "IOR",
    "Index of refraction (η): higher reflects more when seen head-on",
    1.5,
    limits=(0.01, 1000),
    slider=(1, 10),
    shown_if=(USE_IOR_RGB.name, False),
)
IOR_RGB = Parameter(
    "ior_rgb",
    "IOR",
    "Index of refraction (η) for red, green and blue light",
    (1.5, 1.5, 1.5),
    limits=(0.01, 1000),
    slider=(1, 50),
    shown_if=(USE_IOR_RGB.name, True),
)
SHININESS_TANGENT = _exponent(
    "shininess_tangent", "Shininess U", "Exponent along the tangent (qt): lower stretches the highlight", 10.0
)
SHININESS_BITANGENT = _exponent(
    "shininess_bitangent", "Shininess V", "Exponent across the tangent (qb): higher narrows it", 100.0
)
LAMBERT_BASE = Parameter(
    "lambert_base",
    "Lambert Base",
    "A plain matte base that the coat does not dim, as in fits to measured materials",
    False,
)
TANGENT_ROTATION = Parameter(
    "tangent_rotation",
    "Rotation",
    "Turn the tangent about the normal, away from the UV map's U direction",
    0.0,
    limits=(-1e4, 1e4),
    slider=(-math.pi, math.pi),
    is_angle=True,
)

METALLIC = Parameter("metallic", "Metallic", "From a matte base under a clear highlight, to bare metal", 0.0)
ANISOTROPY = Parameter("anisotropy", "Anisotropy", "Stretches the highlight along the tangent", 0.0)
TRANSMISSION = Parameter("transmission", "Transmission", "Turns the matte base into glass", 0.0)
COAT = Parameter("coat", "Coat", "A clear layer on top, with a highlight of its own", 0.0)
COAT_ROUGHNESS = Parameter("coat_roughness", "Coat Roughness", "Widens the coat's highlight", 0.03)
COAT_IOR = Parameter("coat_ior", "Coat IOR", "Higher makes the coat reflect more", 1.5, (1, 100), (1, 4))
COAT_TINT = Parameter(
    "coat_tint", "Coat Tint", "Colours what lies under the coat", (1.0, 1.0, 1.0), is_color=True
)
SHEEN = Parameter("sheen", "Sheen", "Fine fibres on top, which light up the rim: cloth, dust", 0.0)
SHEEN_ROUGHNESS = Parameter(
    "sheen_roughness", "Sheen Roughness", "Spreads the sheen inwards from the rim", 0.5
)
SHEEN_TINT = Parameter("sheen_tint", "Sheen Tint", "The colour of the fibres", (1.0, 1.0, 1.0), is_color=True)
_LAYERS = (TRANSMISSION, COAT, COAT_ROUGHNESS, COAT_IOR, COAT_TINT, SHEEN, SHEEN_ROUGHNESS, SHEEN_TINT)
OPTIONAL = (
    "anisotropy",
    "transmission",
    "coat",
    "sheen",
)  # the Principled shader leaves out those that are 0

# Every classic highlight gets the peak and the energy of the material's own. glsl/look/look.glsl has `m`.
_MATTE = ("diffuse", "m.matte * (1.0 - m.dielectric_f0)")
_NORMALIZED_LOBE = (_MATTE, ("specular", "1.0"), ("specular_color", "m.f0"), ("normalized", "true"))
_TURNED = ("tangent_rotation", "p.tangent_rotation + m.rotation")

_DECLARED = (
    Model(
        name="PHONG",
        number=1,
        label="Phong",
        tooltip="A highlight around the mirror direction",
        own_parameters=(SPECULAR_COLOR, SHININESS, NORMALIZED),
        reciprocal=Holds.WHEN_NORMALIZED,
        conserves_energy=Holds.WHEN_NORMALIZED,
        widths=((SHININESS, Width.MIRROR_EXPONENT),),
        peak_dimensions=2,
        follows=(*_NORMALIZED_LOBE, ("shininess", "0.25 * exponent_of(m.slope)")),
    ),
    Model(
        name="BLINN_PHONG",
        number=2,
        label="Blinn-Phong",
        tooltip="A highlight around the half vector, which stretches at grazing angles",
        own_parameters=(SPECULAR_COLOR, SHININESS, NORMALIZED),
        reciprocal=Holds.WHEN_NORMALIZED,
        conserves_energy=Holds.WHEN_NORMALIZED,
        widths=((SHININESS, Width.HALF_EXPONENT),),
        peak_dimensions=2,
        follows=(*_NORMALIZED_LOBE, ("shininess", "exponent_of(m.slope)")),
    ),
    Model(
        name="BANKS",
        number=3,
        label="Banks",
        tooltip="Thin fibres along the tangent: hair, satin, grooves",
        own_parameters=(SPECULAR_COLOR, SHININESS, DIFFUSE_POWER, TANGENT_ROTATION),
        reciprocal=Holds.NEVER,
        conserves_energy=Holds.NEVER,
        widths=((SHININESS, Width.MIRROR_EXPONENT),),
        peak_dimensions=1,
        follows=(
            ("diffuse", f"{_MATTE[1]} / fibre_albedo(p.diffuse_power)"),
            ("shininess", "0.25 * exponent_of(m.slope_b)"),
            ("specular", "1.0 / fibre_albedo(0.25 * exponent_of(m.slope_b))"),
            ("specular_color", "m.f0"),
            # Fibres lie across the direction in which they stretch the highlight.
            ("tangent_rotation", f"{_TURNED[1]} + (m.anisotropy > 0.0 ? 0.5 * PI : 0.0)"),
        ),
    ),
    Model(
        name="COOK_TORRANCE",
        number=4,
        label="Cook-Torrance",
        tooltip="Microfacets with Fresnel reflection: rough metal and plastic",
        own_parameters=(SPECULAR_COLOR, ROUGHNESS, IOR, IOR_RGB, USE_IOR_RGB, NORMALIZED),
        reciprocal=Holds.ALWAYS,
        conserves_energy=Holds.WHEN_NORMALIZED,
        widths=((ROUGHNESS, Width.SLOPE),),
        follows=(
            _MATTE,
            ("specular", "1.0"),
            ("specular_color", "vec3(1.0)"),
            ("roughness", "m.slope"),
            ("ior", "m.ior"),
            ("ior_rgb", "ior_of(m.f0)"),
            ("use_ior_rgb", "true"),
            ("normalized", "true"),
        ),
    ),
    Model(
        name="ASHIKHMIN",
        number=5,
        label="Ashikhmin-Shirley",
        tooltip="An anisotropic coat over a matte base: brushed metal, varnish",
        own_parameters=(
            SPECULAR_COLOR,
            SHININESS_TANGENT,
            SHININESS_BITANGENT,
            LAMBERT_BASE,
            TANGENT_ROTATION,
        ),
        reciprocal=Holds.ALWAYS,
        conserves_energy=Holds.ALWAYS,
        widths=((SHININESS_TANGENT, Width.HALF_EXPONENT), (SHININESS_BITANGENT, Width.HALF_EXPONENT)),
        follows=(
            ("diffuse", "m.matte"),
            ("specular", "largest(m.f0)"),
            ("specular_color", "m.f0 / max(largest(m.f0), 1e-6)"),
            ("shininess_tangent", "exponent_of(m.slope_t)"),
            ("shininess_bitangent", "exponent_of(m.slope_b)"),
            _TURNED,
        ),
    ),
    Model(
        name="PRINCIPLED",
        number=6,
        label="Principled",
        tooltip="Blender's own layers of GGX facets: the modern yardstick",
        own_parameters=(SPECULAR_COLOR, ROUGHNESS, METALLIC, IOR, ANISOTROPY, TANGENT_ROTATION, *_LAYERS),
        reciprocal=Holds.NEVER,  # each layer dims those below by what it reflects towards the eye
        conserves_energy=Holds.ALWAYS,
        widths=((ROUGHNESS, Width.ROOT_OF_SLOPE),),
        coat_widths=((COAT_ROUGHNESS, Width.ROOT_OF_SLOPE),),
        follows=(
            ("diffuse", "1.0"),
            ("specular_color", "m.specular_tint"),
            _TURNED,
            *(
                (each.name, f"m.{each.name}")
                for each in (SPECULAR, ROUGHNESS, METALLIC, IOR, ANISOTROPY, *_LAYERS)
            ),
        ),
        is_principled=True,
    ),
)

MODELS = {model.name: model for model in _DECLARED}
PARAMETERS = {parameter.name: parameter for model in _DECLARED for parameter in model.parameters}
