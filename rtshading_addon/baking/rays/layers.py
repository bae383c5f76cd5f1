"""What a ray from the low mesh meets where materials are see-through: a decal, and what lies beneath it."""

from collections.abc import Callable

import numpy as np

from ...core.arrays import Floats, Ints
from ..parallel import remembered
from ..surfaces.opacity import Opacity
from ..surfaces.paints import Paints, Spots
from ..surfaces.samples import Samples
from ..surfaces.tracer import Hits
from .projection import Projector

_MOST_LAYERS = 8


class Layers:
    """From the outermost inwards. Each counts by its alpha, and by what those above it let through."""

    def __init__(self, projector: Projector, paints: Paints, samples: Samples) -> None:
        self.projected = projector.project(samples)
        self.spots = [Spots(paints, self.projected.hits)]
        self._rays: list[Ints] = [np.arange(len(samples))]
        while not paints.are_opaque and projector.sees_through and len(self.spots) < _MOST_LAYERS:
            rays, above = self._rays[-1], self.spots[-1]
            going = np.flatnonzero((above.value("alpha")[0] < 1) & ~self.projected.missed[rays])
            if not going.size:
                break
            hits = projector.beneath(samples[rays[going]], above.hits.distance[going])
            if not hits.found.any():
                break
            self._rays.append(rays[going][hits.found])
            self.spots.append(Spots(paints, hits[np.flatnonzero(hits.found)]))

    def blended(self, values_at: Callable[[Spots], Floats]) -> Floats:
        """Where all is clear, the outermost layer's: so a cut-out's colour has no dark rim."""
        if len(self.spots) == 1:
            return values_at(self.spots[0])
        total = values_at(self.spots[0]) * self._shares[0]
        for spots, rays, shares in zip(self.spots[1:], self._rays[1:], self._shares[1:], strict=True):
            total[:, rays] += values_at(spots) * shares[rays]
        return total

    @property
    def alpha(self) -> Floats:
        return self._seen.sum(axis=0)

    def main(self, opacity: Opacity | None = None) -> Hits:
        """The layer that shows most. With an `opacity`, there is no need to ask Cycles first."""
        if len(self.spots) == 1:
            return self.projected.hits
        seen = self._seen_by(lambda spots: opacity.at(spots.hits)) if opacity else self._seen
        best, hits = seen.argmax(axis=0), self.projected.hits[self._rays[0]]
        for index, (spots, rays) in enumerate(zip(self.spots, self._rays, strict=True)):
            hits.put(rays, spots.hits, best[rays] == index)
        return hits

    @remembered
    def _seen(self) -> Floats:
        return self._seen_by(lambda spots: spots.value("alpha")[0].clip(0, 1))

    @remembered
    def _shares(self) -> Floats:
        seen = self._seen.copy()
        seen[0] += 1e-12
        return seen / seen.sum(axis=0)

    def _seen_by(self, alpha_at: Callable[[Spots], Floats]) -> Floats:
        """(layers, n): how much of each shows."""
        seen = np.zeros((len(self.spots), len(self._rays[0])), np.float32)
        for layer, spots, rays in zip(seen, self.spots, self._rays, strict=True):
            layer[rays] = alpha_at(spots)
        seen[1:] *= np.cumprod(1 - seen[:-1], axis=0)
        return seen
