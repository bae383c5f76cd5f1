"""A scene as plain data: all that the renderer knows."""

from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

from .arrays import Floats
from .mesh import Mesh
from .models import Value

MAX_LIGHTS = 64

Color = tuple[float, float, float]
UvTransform = tuple[float, float, float, float, float, float]  # two rows that multiply (u, v, 1)


class Wrap(IntEnum):
    REPEAT = 0
    EXTEND = 1
    CLIP = 2
    MIRROR = 3


class Space(IntEnum):
    TANGENT = 0
    OBJECT = 1
    WORLD = 2


@dataclass(frozen=True)
class Texture:
    image: int  # an id and not a reference, because undo frees Blender's data
    uv_map: str = ""  # empty for the mesh's render UV map
    transform: UvTransform = (1.0, 0.0, 0.0, 0.0, 1.0, 0.0)
    wrap: Wrap = Wrap.REPEAT
    nearest: bool = False
    tagged_srgb: bool = False


@dataclass(frozen=True)
class NormalMap:
    texture: Texture
    space: Space = Space.TANGENT
    strength: float = 1.0
    flip_green: bool = False
    two_channel: bool = False


@dataclass(frozen=True)
class BaseColor:
    """The product of a colour, a texture and a colour attribute."""

    color: Color = (1.0, 1.0, 1.0)
    texture: Texture | None = None
    attribute: str | None = None  # empty for the mesh's default one


@dataclass(frozen=True)
class Material:
    model: str
    values: tuple[Value, ...]  # in the order of the model's parameters
    base: BaseColor = BaseColor()
    gloss_map: Texture | None = None
    normal_map: NormalMap | None = None
    uv_map: str = ""  # gives the tangents, and places the normal and gloss maps
    stored_flow: bool = False  # anisotropy follows the mesh's stored tangents, and not +U
    alpha_cutoff: float | None = None  # against the base colour texture's alpha
    cull_back_faces: bool = False


@dataclass(frozen=True, eq=False)
class Instances:
    """Every copy of one mesh that wears the same materials."""

    mesh: Mesh
    materials: tuple[Material | None, ...]  # by slot; None is not drawn
    matrices: Floats  # (copies, 4, 4) object to world
    in_front: bool = False


class LightKind(IntEnum):
    SUN = 0
    POINT = 1
    SPOT = 2
    AREA = 3


@dataclass(frozen=True, eq=False)
class Light:
    name: str
    kind: LightKind
    matrix: Floats  # (4, 4) light to world; it shines along its -Z
    intensity: Color  # irradiance where the falloff is 1
    falloff: tuple[float, float, float] = (1.0, 0.0, 0.0)  # 1 / (k0 + k1 d + k2 d²)
    cone_angle: float = 0.0
    cone_blend: float = 0.0


@dataclass(frozen=True, eq=False)
class Scene:
    instances: tuple[Instances, ...] = ()
    lights: tuple[Light, ...] = ()
    world_color: Color = (0.0, 0.0, 0.0)
    lights_left_out: tuple[str, ...] = ()

    @cached_property
    def layers(self) -> list[bool]:
        """The values of `in_front` that occur, back to front."""
        return sorted({group.in_front for group in self.instances})


@dataclass(frozen=True, eq=False)
class View:
    world_to_view: Floats
    projection: Floats
    headlight: bool = False  # whether a scene with no light is lit from the eye
    clip_planes: Floats | None = None  # (6, 4), in world space
