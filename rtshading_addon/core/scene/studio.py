"""Light that follows the view, so that a form shows from every side."""

from dataclasses import replace
from functools import cache

import numpy as np

from ..arrays import Floats, basis_around
from ..images.cubemaps import Panorama
from .scene import Light, LightKind, Scene, Shadows, World
from .sky import directions_at

# Where each lamp is, with X to the right, Y up and Z towards the eye, and its irradiance.
_LAMPS = {
    "Key": ((-0.6, 0.6, 0.55), (2.1, 2.05, 1.95)),
    "Fill": ((0.8, -0.1, 0.5), (0.3, 0.33, 0.38)),
    "Rim": ((0.55, 0.5, -0.7), (1.2, 1.2, 1.2)),
}
_Z_UP = np.array([(1, 0, 0), (0, 0, -1), (0, 1, 0)], np.float64)  # from those axes to a panorama's


def in_studio(scene: Scene, view_to_world: Floats, right: float, up: float) -> Scene:
    """The lamps are turned by the two angles. They cast no shadows, which could hide the form."""
    (cx, cy), (sx, sy) = np.cos((up, right)), np.sin((up, right))
    turn = np.array([(cy, 0, sy), (0, 1, 0), (-sy, 0, cy)]) @ [(1, 0, 0), (0, cx, sx), (0, -sx, cx)]
    to_world = view_to_world[:3, :3] @ turn
    lights = tuple(
        Light(name, LightKind.SUN, _aimed_from(to_world @ place), color)
        for name, (place, color) in _LAMPS.items()
    )
    behind = scene.world.background or scene.world
    world = turned(World(panorama=_room(), background=behind), _Z_UP @ to_world.T)
    return replace(scene, lights=lights, world=world, shadows=Shadows())


def with_view(world: World, world_to_view: Floats) -> World:
    """The world as it stands behind the front view, from every view."""
    return turned(world, _Z_UP @ world_to_view[:3, :3])


def turned(world: World, turn: Floats) -> World:
    return replace(world, rotation=tuple(map(tuple, (np.array(world.rotation) @ turn).tolist())))


def _aimed_from(direction: Floats) -> Floats:
    matrix = np.eye(4, dtype=np.float32)
    matrix[:3, :3] = (basis_around(direction) * [[1], [-1], [1]]).T
    return matrix


@cache
def _room() -> Panorama:
    """A dark floor, grey walls and a soft box behind each lamp: metal and glass need something to show."""
    rise, turn = (np.mgrid[:64, :128] + 0.5) * np.pi / 64
    directions = directions_at(rise, turn)
    light = 0.1 + 0.06 * np.tanh(8 * directions[..., 2])
    for place, _ in _LAMPS.values():
        light += 0.45 * (1 + np.tanh(25 * (directions @ _Z_UP @ place / np.linalg.norm(place) - 0.9)))
    return Panorama(light[..., None].repeat(3, axis=2).astype(np.float32), "EQUIRECTANGULAR")
