"""The lighting models. A declaration drives the properties, the panel, the uniforms and the tests."""

import math
import re
from dataclasses import dataclass
from enum import Enum, auto
from typing import TYPE_CHECKING

if TYPE_CHECKING:  # enabling the add-on must not load NumPy
    from ..arrays import Floats

MAX_PARAMETERS = 64
Value = bool | float | tuple[float, float, float]


class Width(Enum):
    """How a parameter sets the highlight's width: GLSL for the variance of the facets' slopes, and back."""

    SLOPE = ("0.5 * square({0})", "sqrt(2.0 * {0})")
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
    peak_dimensions: int = 0  # unless normalized, its highlight keeps its peak as it widens in this many
    source: str = ""  # a user's own GLSL
    table: "Floats | None" = None  # (height, width, 3 or 4), which its GLSL reads from `model_table`
    # With From Material: a parameter's name, and its value in GLSL, from `Look m` and `Parameters p`.
    follows: tuple[tuple[str, str], ...] = ()

    @property
    def parameters(self) -> tuple[Parameter, ...]:
        return (AMBIENT, DIFFUSE, SPECULAR, *self.own_parameters)

    @property
    def driven(self) -> frozenset[str]:
        """The parameters whose sliders do nothing with From Material."""
        return frozenset(name for name, value in self.follows if not re.search(rf"\bp\.{name}\b", value))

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
    "roughness", "Roughness", "Root mean square slope of the microfacets (m)", 0.3, (0.001, 10), (0.02, 1)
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
    ),
)

MODELS = {model.name: model for model in _DECLARED}
PARAMETERS = {parameter.name: parameter for model in _DECLARED for parameter in model.parameters}
