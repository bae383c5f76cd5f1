"""What the baker asks of a ray tracer."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from ...core.arrays import Bools, Floats, Ints

_MOST_BACK_FACES = 32  # that one ray passes; it bounds the work in a tangle


@dataclass
class Hits:
    triangle: Ints  # -1 for a miss
    u: Floats  # weight of the triangle's second corner
    v: Floats  # and of its third
    distance: Floats
    facing: Floats  # the face's normal, at any length, dotted with the ray: negative for a front face

    @property
    def found(self) -> Bools:
        return self.triangle >= 0

    def __getitem__(self, chosen: Ints) -> "Hits":
        return Hits(*(values[chosen] for values in vars(self).values()))

    def put(self, where: Ints, other: "Hits", chosen: Bools | slice = slice(None)) -> None:
        """Overwrite the rays `where` with `other`, which has one hit for each. Only the `chosen` ones."""
        for name, values in vars(self).items():
            values[where[chosen]] = getattr(other, name)[chosen]


class Tracer(Protocol):
    """Origins and unit directions are float32 (3, n)."""

    thread_safe: bool

    def cast(self, origins: Floats, directions: Floats, reach: Floats) -> Hits: ...

    def occluded(self, origins: Floats, directions: Floats, reach: Floats | float) -> Bools: ...


MakeTracer = Callable[[Floats, Ints], Tracer]  # from (vertices, 3) positions and (triangles, 3) indices


def cast_at_side(
    tracer: Tracer, origins: Floats, directions: Floats, reach: Floats, step: float, *, front: bool
) -> Hits:
    """The first front face on each ray, or the first back face. It goes on `step` past the others."""
    sign = 1 if front else -1
    hits = tracer.cast(origins, directions, reach)
    going = np.flatnonzero(hits.found & (sign * hits.facing > 0))
    for _ in range(_MOST_BACK_FACES):
        if not going.size:
            break
        gone = hits.distance[going] + np.float32(step)
        along = directions[:, going]
        further = tracer.cast(origins[:, going] + gone * along, along, np.maximum(reach[going] - gone, 0))
        further.distance += gone
        hits.put(going, further)
        going = going[further.found & (sign * further.facing > 0)]
    hits.triangle[going] = -1
    return hits
