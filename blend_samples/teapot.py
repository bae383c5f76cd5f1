"""A fluted teapot: a lathed body and lid, and a swept spout and handle."""

from collections.abc import Callable, Sequence

import bpy
import numpy as np

from rtshading_addon.blender.types import Object
from rtshading_addon.core.arrays import Floats
from tools import shapes

from .props import Place, along, joined, smoothed

_FLUTES = 14
# The radius, the height, and how deep the flutes are.
_BODY = (
    *((0.001, 0.02, 0), (0.5, 0.02, 0), (0.6, 0, 0), (0.65, 0.02, 0), (0.63, 0.08, 0), (0.56, 0.11, 0)),
    *(
        (0.6, 0.15, 0.2),
        (0.86, 0.3, 0.8),
        (1.05, 0.58, 1),
        (1.06, 0.86, 1),
        (0.93, 1.1, 0.8),
        (0.74, 1.24, 0.3),
    ),
    *((0.62, 1.29, 0), (0.56, 1.32, 0), (0.56, 1.37, 0), (0.63, 1.4, 0), (0.62, 1.45, 0), (0.54, 1.45, 0)),
    *(
        (0.52, 1.42, 0),
        (0.5, 1.47, 0.1),
        (0.4, 1.58, 0.5),
        (0.22, 1.66, 0.3),
        (0.08, 1.68, 0),
        (0.05, 1.73, 0),
    ),
    *((0.12, 1.77, 0), (0.15, 1.85, 0), (0.09, 1.93, 0), (0.001, 1.95, 0)),
)
# X, the height, and the radius.
_SPOUT = (
    *((0.7, 0.52, 0.32), (1.05, 0.56, 0.27), (1.33, 0.72, 0.19), (1.43, 1.02, 0.135), (1.53, 1.3, 0.1)),
    *((1.7, 1.44, 0.09), (1.76, 1.47, 0.1), (1.77, 1.475, 0.065), (1.775, 1.477, 0.001)),
)
_HANDLE = (
    *((-0.7, 1.08, 0.14), (-0.95, 1.2, 0.085), (-1.25, 1.42, 0.075), (-1.6, 1.36, 0.085), (-1.72, 1.0, 0.08)),
    *((-1.5, 0.66, 0.065), (-1.12, 0.5, 0.065), (-0.8, 0.45, 0.14)),
)


def teapot(name: str, place: Place, turn: float = 0.0, size: float = 1.0) -> Object:
    """Standing at `place`, with its spout along X. All share one mesh."""
    if mesh := bpy.data.meshes.get("Teapot"):
        made = shapes.add(name, mesh)
    else:
        body = shapes.surface(name, _body, 6 * _FLUTES, len(_BODY) - 1, wrap="u")
        tubes = [shapes.surface(name, _tube(each), 10, len(each) - 1, wrap="u") for each in (_SPOUT, _HANDLE)]
        made = joined(body, *tubes)
        made.data.name = "Teapot"
    made.location, made.rotation_euler.z, made.scale = place, turn, (size,) * 3
    return smoothed(made)


def _body(u: Floats, v: Floats) -> Sequence[Floats]:
    radius, height, depth = along(_BODY, v)
    radius = radius * (1 + 0.075 * depth * (np.abs(np.sin(np.pi * _FLUTES * u)) - 0.7))
    angle = 2 * np.pi * u + 0.3 * height
    return radius * np.cos(angle), radius * np.sin(angle), height


def _tube(path: Sequence[Place]) -> Callable[[Floats, Floats], Sequence[Floats]]:
    def formula(u: Floats, v: Floats) -> Sequence[Floats]:
        x, z, radius = along(path, v)
        onward = np.arctan2(np.gradient(z, axis=0), np.gradient(x, axis=0))
        out = radius * np.cos(2 * np.pi * u)
        return x + out * np.sin(onward), radius * np.sin(2 * np.pi * u), z - out * np.cos(onward)

    return formula
