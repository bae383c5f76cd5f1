"""What stands between a point of the high mesh and the sky."""

from dataclasses import dataclass

import numpy as np

from ...core.arrays import Bools, Floats
from ..surfaces.opacity import Opacity

_MOST_LAYERS = 32
_DARK = 0.004  # a ray with less light left than this is not followed


@dataclass(frozen=True, eq=False)
class Blockers:
    """Points are given around the origin of the pair's own high mesh."""

    opacity: Opacity  # of that mesh, or of it joined with its surroundings
    shift: Floats  # (3, 1), from the pair's origin to that surface's
    step: float  # off a face, past float32's rounding
    reach: float
    ground: float | None = None  # the height of an endless plane

    def clear(self, origins: Floats, directions: Floats) -> Floats:
        """The share of light that comes down each ray."""
        paints = self.opacity.paints
        starts = origins + self.shift if self.shift.any() else origins
        if paints.are_opaque:
            light = (~paints.high.tracer.occluded(starts, directions, self.reach)).astype(np.float32)
        else:
            light = self._through_layers(starts, directions)
        if self.ground is not None:
            light *= (directions[2] >= 0) | (origins[2] - self.ground > -directions[2] * self.reach)
        return light

    def cross(self, origins: Floats, directions: Floats, reach: Floats) -> Bools:
        """Whether any face, clear or not, lies across each short ray."""
        return self.opacity.paints.high.tracer.occluded(origins + self.shift, directions, reach)

    def _through_layers(self, origins: Floats, directions: Floats) -> Floats:
        light, gone = np.ones(origins.shape[1], np.float32), np.zeros(origins.shape[1], np.float32)
        going = np.arange(len(light))
        for _ in range(_MOST_LAYERS):
            along, reach = directions[:, going], np.maximum(self.reach - gone[going], 0)
            hits = self.opacity.paints.high.tracer.cast(origins[:, going] + gone[going] * along, along, reach)
            going, hits = going[hits.found], hits[np.flatnonzero(hits.found)]
            if going.size:
                light[going] *= 1 - self.opacity.at(hits)
                gone[going] += hits.distance + np.float32(self.step)
                going = going[light[going] > _DARK]
            if not going.size:
                break
        return light
