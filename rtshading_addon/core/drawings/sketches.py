"""Coloured lines and triangles that explain a bake: its cage, its error, and a mesh's frames."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from ..arrays import Bools, Floats, Ints, unit
from ..scene.mesh import Mesh
from ..scene.tangents import bitangents

_HEAT = {
    0: (0.05, 0.1, 0.6),
    2: (0.0, 0.55, 0.85),
    5: (0.1, 0.8, 0.2),
    10: (1.0, 0.9, 0.1),
    20: (1.0, 0.1, 0.05),
}
_MISSED = (1.0, 0.0, 1.0)
_CAGE = (1.0, 0.75, 0.2)
_MOST_FRAMES = 50_000


@dataclass(frozen=True, eq=False)
class Sketch:
    primitive: Literal["LINES", "TRIS"]
    positions: Floats  # (points, 3)
    colors: Floats  # (points, 4), sRGB


def cage_sketches(corners: Floats) -> list[Sketch]:
    """A veil and its edges, from (triangles, 3, 3)."""
    faces, edges = corners.reshape(-1, 3), corners[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 3)
    return [
        Sketch("TRIS", faces, np.tile((*_CAGE, 0.1), (len(faces), 1))),
        Sketch("LINES", edges, np.tile((*_CAGE, 0.35), (len(edges), 1))),
    ]


def heat_sketch(mesh: Mesh, triangles: Ints, cells: Floats, degrees: Floats, missed: Bools) -> Sketch:
    """`cells` are (cells, 3, 2) weights in their `triangles`."""
    corners = mesh.positions[mesh.triangle_vertices[triangles]]
    positions = corners[:, :1] + cells @ (corners[:, 1:] - corners[:, :1])
    colors = np.ones((len(degrees), 4))
    for channel, ramp in enumerate(zip(*_HEAT.values(), strict=True)):
        colors[:, channel] = np.where(missed, _MISSED[channel], np.interp(degrees, list(_HEAT), ramp))
    return Sketch("TRIS", positions.reshape(-1, 3), colors.repeat(3, axis=0))


def frames_sketch(mesh: Mesh, frames: Floats) -> Sketch:
    """A frame just inside each corner, so that the two sides of a seam both show."""
    corners = mesh.positions[mesh.triangle_vertices]
    inward = corners.mean(axis=1, keepdims=True) - corners
    origins, sizes = np.zeros_like(mesh.normals), np.zeros((len(frames), 1))
    origins[mesh.triangles] = corners + 0.1 * inward
    sizes[mesh.triangles] = 0.5 * np.linalg.norm(inward, axis=2).min(axis=1)[:, None, None]
    axes = unit(np.stack([frames[:, :3], bitangents(mesh.normals, frames), mesh.normals], axis=1))
    starts = np.broadcast_to(origins[:, None], axes.shape)
    lines = np.stack([starts, starts + axes * sizes[:, None]], axis=2)[:: 1 + len(frames) // _MOST_FRAMES]
    colors = np.array([(1, 0.2, 0.2, 1), (0.3, 1, 0.2, 1), (0.25, 0.45, 1, 1)]).repeat(2, axis=0)
    return Sketch("LINES", lines.reshape(-1, 3), np.tile(colors, (len(lines), 1)))
