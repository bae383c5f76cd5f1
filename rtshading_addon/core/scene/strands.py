"""Hair as thin tubes, whose tangent runs along each strand."""

import numpy as np

from ..arrays import Floats, Ints, unit
from .mesh import Mesh

_ROUND_UP_TO = 20_000  # points; more get three sides, and not eight


def strand_mesh(
    points: Floats, radii: Floats, starts: Ints, slots: Ints, uv: Floats | None, colors: Floats | None
) -> Mesh:
    """`starts` has each strand's first point, then the number of points. `slots` is by strand.

    `uv` (points, 2) places every texture, and `colors` (points, 4) stands for every colour attribute.
    """
    count, sides = len(points), 8 if len(points) <= _ROUND_UP_TO else 3
    strand, own = np.arange(len(starts) - 1).repeat(np.diff(starts)), np.arange(count)
    first, last = starts[strand], starts[strand + 1] - 1
    along = unit(points[np.minimum(own + 1, last)] - points[np.maximum(own - 1, first)])
    # The axis that a strand follows least keeps its rings from twisting.
    reach = np.stack([np.bincount(strand, np.abs(axis) ** 4, len(slots)) for axis in along.T], axis=1)
    across = unit(np.cross(along, np.eye(3)[reach.argmin(axis=1)][strand]))
    turns = 2 * np.pi * np.arange(sides)[:, None] / sides
    normals = np.cos(turns) * across[:, None] + np.sin(turns) * np.cross(along, across)[:, None]
    # A polygon as long as the circle covers as much, on average over all sides.
    widening = np.pi / sides / np.sin(np.pi / sides)
    positions = points[:, None] + widening * radii[:, None, None] * normals

    joined = own[own < last]
    here, beside = (sides * joined[:, None] + (np.arange(sides) + step) % sides for step in (0, 1))
    triangles = np.stack([here, beside, beside + sides, here, beside + sides, here + sides], axis=2)

    def by_corner(values: Floats) -> Floats:
        return values.astype(np.float32).repeat(sides, axis=0)

    places = by_corner(np.zeros((count, 2)) if uv is None else uv)
    return Mesh(
        positions=positions.reshape(-1, 3).astype(np.float32),
        corner_vertices=np.arange(count * sides, dtype=np.int32),
        triangles=triangles.reshape(-1, 3).astype(np.int32),
        slots=slots[strand[joined]].repeat(2 * sides).astype(np.int32),
        normals=normals.reshape(-1, 3).astype(np.float32),
        uv=places,
        tangents=by_corner(np.column_stack([along, np.ones(count)])),
        flow=by_corner(along),
        color_uv=places,
        second_uv=places,
        third_uv=places,
        colors=by_corner(np.ones((count, 4)) if colors is None else colors),
    )
