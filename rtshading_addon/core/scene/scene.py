"""A scene as plain data: all that the renderer knows."""

import math
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

import numpy as np

from ..arrays import Floats
from ..images.cubemaps import Panorama
from .materials import Color, Material
from .mesh import Mesh

MAX_LIGHTS = 64


@dataclass(frozen=True, eq=False)
class Probe:
    """A live cubemap, drawn from its object's centre."""

    size: int
    box: Floats | None = None  # (4, 4): takes the room around it to the cube from -1 to 1


@dataclass(frozen=True, eq=False)
class Instances:
    """Every copy of one mesh that wears the same materials. With a `plane` or a `probe` there is one copy."""

    mesh: Mesh
    materials: tuple[Material | None, ...]  # by slot; None is not drawn
    matrices: Floats  # (copies, 4, 4) object to world
    shell: Mesh | None = None  # as Blender draws it, where a height map has changed `mesh`
    in_front: bool = False
    casts_shadow: bool = True
    receives_shadow: bool = True
    plane: Floats | None = None  # (4,) in the world, of a receiver of planar shadows
    probe: Probe | None = None
    owner: int = 0  # the id of the object, where the reader was asked to keep it apart
    holdout: bool = False  # it cuts a transparent hole into the picture
    seen_by_camera: bool = True  # else it only casts shadows, and shows in live cubemaps
    unlit_by: frozenset[str] = frozenset()  # the names of the lights that are linked to other objects
    unshadowed_lights: frozenset[str] = frozenset()  # the names of the lights that it does not block

    @cached_property
    def signature(self) -> object:
        """Equal for instances that look the same."""
        probe = self.probe and (self.probe.size, np.asarray(self.probe.box).tolist())
        flags = (self.casts_shadow, self.receives_shadow, self.plane is None)
        links = (self.holdout, self.seen_by_camera, self.unlit_by, self.unshadowed_lights)
        return (self.mesh, self.materials, self.matrices.tobytes(), flags, links, probe)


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
    casts_shadow: bool = False
    radius: float = 0.0  # of a sun, at a distance of 1; of an area light, that of a disc of its area
    size: tuple[float, float] = (0.0, 0.0)  # of an area light, along its X and Y, in the world's units
    is_round: bool = False  # an ellipse, and not a rectangle
    spread: float = math.pi  # the angle that each point of an area light shines into
    of_world: bool = False  # a sun that was found in the panorama
    coarseness: int = 1  # divides the resolution of its shadow maps

    @property
    def has_area(self) -> bool:
        return min(self.size) > 0

    @property
    def signature(self) -> object:
        return tuple(each.tobytes() if isinstance(each, np.ndarray) else each for each in vars(self).values())


@dataclass(frozen=True)
class World:
    color: Color = (0.0, 0.0, 0.0)  # its light where the panorama gives none
    panorama: Panorama | None = None
    tint: Color = (1.0, 1.0, 1.0)  # multiplies the panorama
    rotation: tuple[Color, ...] = ((1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0))  # world to panorama
    only_reflected: bool = False  # the panorama gives no ambient light
    background: "World | None" = None  # what the camera sees, where that is not what gives the light


@dataclass(frozen=True)
class Shadows:
    method: str = "NONE"  # or MAP, or PLANAR
    resolution: int = 2048
    copies: int = 20  # of each light, for soft planar shadows


@dataclass(frozen=True, eq=False)
class Scene:
    instances: tuple[Instances, ...] = ()
    lights: tuple[Light, ...] = ()
    world: World = World()
    shadows: Shadows = Shadows()
    bounces: int = 1  # between live cubemaps
    notices: tuple[str, ...] = ()  # what was left out or lowered, and why
    environment_light: str = "AMBIENT"  # or MODEL: the world lights through each model, and casts shadows

    @cached_property
    def layers(self) -> list[bool]:
        """The values of `in_front` that occur, back to front."""
        return sorted({False, *(group.in_front for group in self.instances)})

    @cached_property
    def needs_refining(self) -> bool:
        """Whether more samples do more than smooth edges and sharpen textures."""
        own = any(each and each.from_material for group in self.instances for each in group.materials)
        return own or self.environment_light == "MODEL" or any(light.has_area for light in self.lights)

    @cached_property
    def signature(self) -> object:
        """Equal for scenes that look the same from everywhere."""
        parts = [each.signature for each in self.instances] + [each.signature for each in self.lights]
        return (parts, self.world, self.shadows, self.bounces, self.environment_light)


@dataclass(frozen=True, eq=False)
class View:
    world_to_view: Floats
    projection: Floats
    headlight: bool = False  # whether a scene with no light is lit from the eye
    clip_planes: Floats | None = None  # (6, 4), in world space
    sky: bool = True  # whether the world shows behind the scene; else that stays transparent
    backdrop: Color | None = None  # in a viewport: the colour of Blender's own background
    sample: int = 0  # which of the picture's samples this is
    samples: int = 1  # whose mean is the picture. A single one is a smooth estimate
    shift: tuple[float, float] = (0.0, 0.0)  # of the whole picture, in clip space

    @property
    def seed(self) -> float:
        """From 0 to 1: turns the patterns that soft shadows are sampled in."""
        return self.sample / self.samples

    @cached_property
    def world_to_clip(self) -> Floats:
        shift = np.eye(4)
        shift[:2, 3] = self.shift
        return shift @ self.projection @ self.world_to_view

    @cached_property
    def view_to_world(self) -> Floats:
        return np.linalg.inv(self.world_to_view.astype(np.float64))

    def lifted(self, matrix: Floats, lift: float, middle: Floats, most: float) -> Floats:
        """From an object to the clip space, moved towards the eye in depth alone: no pixel changes.

        `lift` holds at the object's `middle`, and is at `most` that share of the distance.
        """
        to_view = self.world_to_view @ matrix
        if self.is_perspective:
            to_view[:3] *= 1 - min(lift / max(float(np.linalg.norm(to_view[:3] @ (*middle, 1))), 1e-9), most)
        else:
            to_view[2, 3] += lift
        return self.projection @ to_view

    @property
    def is_perspective(self) -> bool:
        return bool(self.projection[3, 3] == 0)
