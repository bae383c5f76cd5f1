"""How much light a point of the high mesh stops, known at once, as occlusion's many rays need it."""

import numpy as np

from ...core.arrays import Floats
from ..steps import Steps
from ..vectors import length
from .paints import Evaluate, Paints, Spots, answer
from .probes import cell_at, cuts_for, scatter
from .tracer import Hits

_CELLS = 2**19


class Opacity:
    """An alpha that only Cycles knows is looked up in cells over its triangles, which `prepare` fills."""

    def __init__(self, paints: Paints) -> None:
        self.paints = paints
        self._cells: Floats | None = None

    def prepare(self, evaluate: Evaluate) -> Steps[None]:
        if "alpha" not in self.paints.evaluated or self._cells is not None:
            return
        is_open = self.paints.where(lambda paint: "alpha" in paint.look.evaluated)
        triangles = np.flatnonzero(is_open)
        areas = length(self.paints.high.area_normals_at(triangles)) + 1e-60
        self._cuts = np.zeros(len(is_open), np.intp)
        self._cuts[triangles] = cuts_for(areas, _CELLS)
        self._firsts = np.cumsum(self._cuts**2) - self._cuts**2
        cells = scatter(areas, _CELLS).samples
        spots = Spots(self.paints, Hits(triangles[cells.triangle], cells.u, cells.v, cells.u, cells.u))
        yield from answer([spots], evaluate, only="alpha")
        self._cells = spots.value("alpha")[0]

    def at(self, hits: Hits) -> Floats:
        alpha = Spots(self.paints, hits).value("alpha")[0]
        if self._cells is not None:
            own = np.flatnonzero(self._cuts[hits.triangle])
            triangles = hits.triangle[own]
            cells = cell_at(self._cuts[triangles], hits.u[own], hits.v[own])
            alpha[own] = self._cells[self._firsts[triangles] + cells]
        return alpha.clip(0, 1)
