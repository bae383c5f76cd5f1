"""What a surface looks like, as plain data."""

from dataclasses import dataclass
from enum import IntEnum
from typing import TYPE_CHECKING

from ..models.models import Model, Value

if TYPE_CHECKING:  # a look is made of this file's textures
    from .looks import Look

Color = tuple[float, float, float]
UvTransform = tuple[float, float, float, float, float, float]  # two rows that multiply (u, v, 1)
# The numbers and colours of a look, the most visible first. The last seven are the Principled model's alone.
INPUTS = (
    "base_color",
    "alpha",
    "emission",
    "metallic",
    "roughness",
    "transmission",
    "specular",
    "specular_tint",
    "ior",
    "anisotropy",
    "anisotropy_rotation",
    "coat",
    "coat_roughness",
    "coat_ior",
    "coat_tint",
    "sheen",
    "sheen_roughness",
    "sheen_tint",
)
COLOR_INPUTS = ("base_color", "emission", "specular_tint", "coat_tint", "sheen_tint")


class Wrap(IntEnum):
    REPEAT = 0
    EXTEND = 1
    CLIP = 2
    MIRROR = 3


class Space(IntEnum):
    TANGENT = 0
    OBJECT = 1
    WORLD = 2


class Surface(IntEnum):
    OPAQUE = 0
    METAL = 1
    REFRACTION = 2
    GLASS = 3
    TINTED_GLASS = 4
    COATED = 5


class SelfShadow(IntEnum):
    HARD = 0
    SOFT = 1
    OFF = 2


@dataclass(frozen=True)
class Texture:
    image: int  # an id and not a reference, because undo frees Blender's data
    revision: object = None  # differs once the pixels have changed
    uv_map: str = ""  # empty for the mesh's render UV map
    transform: UvTransform = (1.0, 0.0, 0.0, 0.0, 1.0, 0.0)
    wrap: Wrap = Wrap.REPEAT
    nearest: bool = False
    tagged_srgb: bool = False
    tiles: tuple[int, int] = (1, 1)  # columns and rows of UDIM tiles, which are drawn as one image

    @property
    def placement(self) -> UvTransform:
        """From the mesh's UVs to the whole image."""
        (a, b, c, d, e, f), (columns, rows) = self.transform, self.tiles
        return (a / columns, b / columns, c / columns, d / rows, e / rows, f / rows)


@dataclass(frozen=True)
class NormalMap:
    texture: Texture
    space: Space = Space.TANGENT
    strength: float = 1.0
    flip_green: bool = False
    two_channel: bool = False


@dataclass(frozen=True)
class Relief:
    """A height map. 1 lies `offset` above the mesh, and 0 lies `scale` below that."""

    texture: Texture
    method: str  # BUMP, PARALLAX, PRISMS or DISPLACE
    scale: float
    offset: float = 0.0
    binary_search: bool = False
    self_shadow: SelfShadow = SelfShadow.HARD
    fade_distance: float = 0.0
    levels: int = 0  # of subdivision


@dataclass(frozen=True)
class Optics:
    """How the surface shows its surroundings."""

    surface: Surface
    ior: Color
    reflection: float = 0.0  # the shares that an opaque surface adds
    refraction: float = 0.0
    approximate_fresnel: tuple[float, float] | None = None  # k and p of k (1 - nv)^p
    two_bends: bool = True
    inner_reflection: bool = False
    blur: float = 1.0
    overlay: Texture | None = None
    overlay_strength: float = 1.0
    live: bool = False

    @property
    def refracts(self) -> bool:
        if self.surface == Surface.OPAQUE:
            return self.refraction > 0
        return self.surface not in (Surface.METAL, Surface.COATED)


@dataclass(frozen=True)
class Material:
    model: Model
    values: tuple[Value, ...]  # in the order of the model's parameters
    look: "Look"  # an `Evaluated` input counts as its default
    color: Color = (1.0, 1.0, 1.0)  # multiplies the look's base colour
    from_material: bool = False  # else the look gives only its base colour and its holes
    gloss_map: Texture | None = None
    normal_map: NormalMap | None = None
    relief: Relief | None = None
    lobes: int = 0  # that carry the normals' spread into the distance; 0 for plain mipmaps
    optics: Optics | None = None
    uv_map: str = ""  # gives the tangents, and places every map but the base colour's
    stored_flow: bool = False  # anisotropy follows the mesh's stored tangents, and not +U
    cull_back_faces: bool = False
    plain: bool = False  # it has no model of its own, so in a viewport Blender draws it
    unlit: bool = False  # the base colour is the finished picture
    technique: str = "EXACT"  # or GOURAUD, LOOKUP, CUBE_NORMALIZED
    table_size: int = 0  # of the last two
    term: str = "FULL"  # or the one that is shown alone
    term_scale: float = 1.0

    @property
    def used_inputs(self) -> tuple[str, ...]:
        """The fields of its look that it draws, apart from the normal."""
        if self.unlit or not self.from_material:
            return INPUTS[:2]
        return (*INPUTS, "coat_normal", "tangent") if self.model.is_principled else (*INPUTS[:-7], "tangent")

    @property
    def maps(self) -> dict[str, Texture]:
        """Those that `uv_map` places, by the name of their sampler."""
        found = {
            "gloss_image": self.gloss_map,
            "normal_image": self.normal_map and self.normal_map.texture,
            "height_image": self.relief and self.relief.texture,
            "overlay_image": self.optics and self.optics.overlay,
        }
        return {name: texture for name, texture in found.items() if texture}
