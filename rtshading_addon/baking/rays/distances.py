"""Finds how far to search, at each vertex of the low mesh, from where the high mesh really is."""

from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats, Ints
from ..surfaces.high import HighSurface
from ..surfaces.tracer import cast_at_side
from ..vectors import dot, normalize

# Shares of the low mesh's size:
FURTHEST = 0.5
_SLACK = 0.005  # for details that slip between the probes
_HOVER = 0.02  # a closed part this close above the surface is a detail of it; further off, a neighbour

_HEADROOM = 1.25
_MOST_LAYERS = 16
_GRAZING = 0.3


@dataclass(frozen=True)
class Survey:
    """Probes on the low mesh, with the room that the low mesh itself leaves each way."""

    points: Floats
    directions: Floats
    room_outside: Floats
    room_inside: Floats


def needed(high: HighSurface, survey: Survey, size: float, step: float) -> tuple[Floats, Floats]:
    """The front and back distance that each probe asks for."""
    above = _outermost_above(high, survey, size, step)
    inward = cast_at_side(
        high.tracer, survey.points, -survey.directions, survey.room_inside, step, front=True
    )
    below = np.where(inward.found & ((above == 0) | (inward.distance < above)), inward.distance, 0)
    # Thin parts and tight gaps get less slack, so that a finger is not searched as a torso is.
    slack = np.minimum(np.minimum(survey.room_inside / 4, survey.room_outside / 2), _SLACK * size) + 4 * step
    return _HEADROOM * above + slack, _HEADROOM * below + slack


def largest_around(values: Floats, triangles: Ints, vertices: Ints) -> Floats:
    """(triangles, 3): at each corner, the largest value of the probes on the triangles at its vertex."""
    per_triangle = np.maximum.reduceat(values, np.searchsorted(triangles, np.arange(len(vertices))))
    per_vertex = np.zeros(vertices.max() + 1, values.dtype)
    np.maximum.at(per_vertex, vertices.ravel(), per_triangle.repeat(3))
    return per_vertex[vertices]


def _outermost_above(high: HighSurface, survey: Survey, size: float, step: float) -> Floats:
    """Walks outwards through the high mesh's layers, until what comes next is another part."""
    top = np.zeros(len(survey.room_outside), np.float32)
    gone = np.zeros_like(top)
    entered = np.zeros(len(top), bool)
    going = np.arange(len(top))
    for _ in range(_MOST_LAYERS):
        along = survey.directions[:, going]
        reach = np.maximum(survey.room_outside[going] - gone[going], 0)
        hits = high.tracer.cast(survey.points[:, going] + gone[going] * along, along, reach)
        at = gone[going] + hits.distance
        leaving = hits.facing > 0
        # A ray that goes in and comes out at a grazing angle has brushed a neighbour.
        squarely = dot(normalize(high.corner_values_at(high.normals, hits)), along) > _GRAZING
        belongs = hits.found & np.where(leaving, squarely | ~entered[going], at - top[going] < _HOVER * size)
        top[going[belongs & leaving]] = at[belongs & leaving]
        entered[going], gone[going] = ~leaving, at + step
        going = going[belongs]
        if not going.size:
            break
    return top
