"""What a material's nodes say, as plain data. The baker and the renderer both start from it."""

from dataclasses import dataclass, field, fields
from enum import IntEnum

from .materials import Color, NormalMap, Texture


class Channel(IntEnum):
    """What is taken from a texture or a colour attribute. All but COLOR give one number."""

    RED = 0
    GREEN = 1
    BLUE = 2
    ALPHA = 3
    LUMINANCE = 4
    COLOR = 5


@dataclass(frozen=True)
class Plain:
    """offset + scale × texture × attribute, scene-linear. A number is a grey."""

    scale: Color = (1.0, 1.0, 1.0)
    offset: Color = (0.0, 0.0, 0.0)
    texture: Texture | None = None
    channel: Channel = Channel.COLOR
    attribute: str | None = None  # a colour attribute; empty for the mesh's default one
    attribute_channel: Channel = Channel.COLOR
    cutoff: float | None = None  # the result is 0 below this, and 1 from there on

    @classmethod
    def of(cls, value: float | Color) -> "Plain":
        return cls((value, value, value) if isinstance(value, int | float) else value)

    @property
    def constant(self) -> Color | None:
        """A constant has no offset and no cutoff."""
        return self.scale if self.texture is None and self.attribute is None else None


@dataclass(frozen=True)
class Evaluated:
    """Only Cycles can tell its value."""

    revision: int  # differs once the nodes, or their images, have changed
    placed: bool = False  # it can differ between an object's copies, or when the object moves


Input = Plain | Evaluated


@dataclass(frozen=True)
class Notice:
    """Something in the nodes that is broken, or has no value that we can use."""

    text: str  # names the material and the node
    inputs: frozenset[str] = frozenset()  # the fields of `Look` that it touches; none if it is left out whole


@dataclass(frozen=True)
class Look:
    """The inputs of the Principled BSDF that stands for the material. The defaults are for no material."""

    base_color: Input = Plain.of(1.0)
    roughness: Input = Plain.of(0.5)
    metallic: Input = Plain.of(0.0)
    emission: Input = Plain.of(0.0)  # colour times strength
    alpha: Input = Plain.of(1.0)
    specular: Input = Plain.of(0.5)  # Specular IOR Level
    specular_tint: Input = Plain.of(1.0)
    ior: Input = Plain.of(1.5)
    anisotropy: Input = Plain.of(0.0)
    anisotropy_rotation: Input = Plain.of(0.0)  # in turns
    transmission: Input = Plain.of(0.0)
    coat: Input = Plain.of(0.0)
    coat_roughness: Input = Plain.of(0.03)
    coat_ior: Input = Plain.of(1.5)
    coat_tint: Input = Plain.of(1.0)
    sheen: Input = Plain.of(0.0)
    sheen_roughness: Input = Plain.of(0.5)
    sheen_tint: Input = Plain.of(1.0)
    # Cycles gives these three in world space.
    normal: NormalMap | Evaluated | None = None  # None for the mesh's own
    coat_normal: NormalMap | Evaluated | None = None
    tangent: str | Evaluated | None = None  # a UV map's, or with None around the object's Z axis

    frame_uv_map: str = ""  # whose tangents a plain `normal` goes by; it may not be its texture's

    name: str = field(default="", compare=False)
    unlit: bool = False  # it only glows; `base_color` is the colour of that glow, and reflects nothing
    cull_back_faces: bool = False
    notices: tuple[Notice, ...] = ()

    @property
    def evaluated(self) -> tuple[str, ...]:
        """The fields that need Cycles."""
        return tuple(each.name for each in fields(self) if isinstance(getattr(self, each.name), Evaluated))
