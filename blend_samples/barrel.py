"""A barrel of staves, hoops and rivets under procedural materials, and a plain low mesh for it."""

from collections.abc import Sequence
from typing import cast

import bpy
import numpy as np

from rtshading_addon.blender.types import Object
from rtshading_addon.core.arrays import Floats
from tools import shapes

from . import finishes
from .props import along, joined, primitive, smoothed

_STAVES, _HEIGHT, _LID = 18, 2.2, 2.08
_HOOPS = ((0.17, 0.16), (0.66, 0.13), (1.54, 0.13), (2.03, 0.16))  # the height of the middle, and the width
# A rounded rectangle, once smoothed: across from -1 to 1, and inward from 0 to 1.
_SECTION = (
    *((-1, 0.2), (-0.92, 0), (-0.5, 0), (0, 0), (0.5, 0), (0.92, 0)),
    *((1, 0.2), (1, 0.9), (0, 1), (-1, 0.9), (-1, 0.2)),
)


def high_parts() -> list[Object]:
    random = np.random.default_rng(3)
    wood = joined(*(_stave(index, random) for index in range(_STAVES)), *_boards(random), _bung())
    iron = joined(*(part for hoop in _HOOPS for part in _hoop(*hoop, random)))
    for part, name, material in (
        (wood, "wood", finishes.oak()),
        (iron, "iron", finishes.iron()),
    ):
        part.name = f"barrel_high_{name}"
        part.data.uv_layers.remove(part.data.uv_layers[0])
        part.data.materials.append(material)
        smoothed(part)
    _dent(wood, 0.11, 0.012)
    _dent(iron, 0.07, 0.009)
    return [wood, iron]


def low_mesh() -> Object:
    heights = (0, 0.3, 0.68, 1.1, 1.52, 1.9, _HEIGHT)
    rim = float(_radius(np.array(_HEIGHT)))
    outline = [(float(_radius(np.array(z))) + 0.02, z) for z in heights] + [
        (rim - 0.075, _HEIGHT),
        (rim - 0.07, _LID),
    ]

    def formula(u: Floats, v: Floats) -> Sequence[Floats]:
        radius, z = along(outline, v)
        return _around(u, radius, z)

    low = shapes.surface("barrel_low", formula, 20, len(outline) - 1, wrap="u")
    shapes.select(low)
    bpy.ops.object.mode_set(mode="EDIT")
    bpy.ops.mesh.select_all(action="DESELECT")
    bpy.ops.mesh.select_non_manifold()
    bpy.ops.mesh.edge_face_add()
    bpy.ops.mesh.select_all(action="SELECT")
    bpy.ops.uv.smart_project(island_margin=0.01)
    bpy.ops.object.mode_set(mode="OBJECT")
    low.data.set_sharp_from_angle(angle=1.1)
    return low


def _radius(z: Floats) -> Floats:
    return 0.88 - 0.2 * (2 * z / _HEIGHT - 1) ** 2


def _around(turns: Floats | float, radius: Floats, z: Floats) -> tuple[Floats, Floats, Floats]:
    return radius * np.cos(2 * np.pi * turns), radius * np.sin(2 * np.pi * turns), z


def _closed(v: Floats, length: float) -> tuple[Floats, Floats]:
    """Along a bar whose two outermost rows close its ends: the distance, and the size of its section."""
    rows = np.concatenate(
        [(0, 0, 0.012), np.linspace(0.04, length - 0.04, 15), (length - 0.012, length, length)]
    )
    return along(rows[:, None], v)[0], np.where((v > 0) & (v < 1), 1, 0.01)


def _stave(index: int, random: np.random.Generator) -> Object:
    proud, taller = random.uniform(-0.008, 0.004), random.uniform(-0.02, 0.012)

    def formula(u: Floats, v: Floats) -> Sequence[Floats]:
        (across, inward), (z, size) = along(_SECTION, u), _closed(v, _HEIGHT + taller)
        radius = _radius(z) + proud - 0.07 * (0.5 + size * (inward - 0.5))
        return _around((index + 0.505 * size * across) / _STAVES, radius, z)

    return shapes.surface("Stave", formula, len(_SECTION) - 1, 20, wrap="u")


def _boards(random: np.random.Generator) -> list[Object]:
    def board(middle: float, level: float) -> Object:
        def formula(u: Floats, v: Floats) -> Sequence[Floats]:
            (across, inward), (run, size) = along(_SECTION, u), _closed(v, 1.0)
            y = middle - 0.131 * size * across
            return (2 * run - 1) * np.sqrt(0.68**2 - y**2), y, level - 0.06 * (0.5 + size * (inward - 0.5))

        return shapes.surface("Board", formula, len(_SECTION) - 1, 20, wrap="u")

    return [
        board(0.26 * step, z + random.uniform(-0.005, 0.005)) for step in range(-2, 3) for z in (_LID, 0.07)
    ]


def _bung() -> Object:
    outline = ((0.085, 0.8), (0.085, 0.895), (0.08, 0.905), (0.06, 0.905), (0.001, 0.905))

    def formula(u: Floats, v: Floats) -> Sequence[Floats]:
        x, z, out = _around(u, *along(outline, v))
        return x, -out, z + _HEIGHT / 2

    return shapes.surface("Bung", formula, 10, len(outline) - 1, wrap="u")


def _hoop(middle: float, width: float, random: np.random.Generator) -> list[Object]:
    slant = random.uniform(0, 1)

    def formula(u: Floats, v: Floats) -> Sequence[Floats]:
        across, inward = along(_SECTION, v)
        z = middle + width / 2 * across + 0.008 * np.sin(2 * np.pi * (u + slant))
        return _around(u, _radius(z) + 0.026 - 0.035 * inward, z)

    places = _around(np.arange(12) / 12 + slant, _radius(np.array(middle)) + 0.02, np.full(12, middle))
    rivets = [primitive("cube", place, size=0.062) for place in np.transpose(places).tolist()]
    return [shapes.surface("Hoop", formula, 48, len(_SECTION) - 1, wrap="uv"), *rivets]


def _dent(owner: Object, size: float, depth: float) -> None:
    texture = cast(bpy.types.CloudsTexture, bpy.data.textures.new("Dents", "CLOUDS"))
    displace = cast(bpy.types.DisplaceModifier, owner.modifiers.new("Dents", "DISPLACE"))
    texture.noise_scale, displace.texture, displace.strength = size, texture, depth
