"""One image of a live bake: a coarse map at once, and the full one cell by cell."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from ...core.arrays import Bools, Floats
from ..kinds import MAPS
from ..maps.subjects import Subject
from ..maps.tiles import TileBaker
from ..settings import Settings
from ..steps import Progress, Steps, within
from ..surfaces.paints import Evaluate
from ..texels.raster import Block, blocks

_COARSE_SIDE = 256  # at most, and half of that with occlusion
_COARSE_BLOCK = 4096  # texels
_SPECK = 1024  # samples in a block that searches for the nearest surface, which is slow


class Sheet:
    def __init__(
        self, uv: Floats, corner: Floats, members: Bools, settings: Settings, *, may_scout: bool
    ) -> None:
        """`uv` is for all the low meshes' triangles. The `members` are baked, in the tile at `corner`."""
        self.uv, self.corner, self.members, self._settings = uv, corner, members, settings
        kinds, size = (
            {name: MAPS[name] for name in settings.maps},
            np.array((settings.width, settings.height)),
        )
        self._fine = TileBaker(uv - corner, kinds, settings, may_scout=may_scout)
        shrink = max(size.max() / _COARSE_SIDE, min(size.max() / 32, 8), 1) * len(kinds)
        width, height = np.ceil(size / shrink).astype(int).tolist()
        coarse = replace(
            settings, width=width, height=height, samples=1, occlusion_rays=8, occlusion_filter=True
        )
        self._coarse = TileBaker(uv - corner, kinds, coarse)
        self._coarse_cells = list(blocks(width, height, _COARSE_BLOCK // len(kinds) ** 2))
        self.tile, self.coarse = self._fine.tile, self._coarse.tile

        self.cells = list(
            blocks(settings.width, settings.height, self._fine.blocks[0].size // (4 * len(kinds)) + 1)
        )
        self.stale = np.ones(_grid_shape(self.cells), bool)  # the coarse map stands in
        self.unseen: set[int] = set()  # cells that were baked since the display last took them
        self.revision = 0  # of the coarse map
        self._unsettled = np.zeros_like(self.stale)  # their missed texels lack the nearest surface

    def bake_coarse(self, triangles: Bools | None, subjects: Sequence[Subject], threads: int) -> Steps[None]:
        """Where these triangles lie, or everywhere. Materials that need Cycles are left out."""
        chosen = np.flatnonzero(self._reached(self._coarse_cells, triangles, self._coarse.rim))
        yield from self._coarse.bake(
            [self._coarse_cells[index] for index in chosen], subjects, threads, _unanswered
        )

    def mark_stale(self, triangles: Bools | None, *, where_missed: bool) -> None:
        stale = self._reached(self.cells, triangles, self._fine.rim)
        for index in np.flatnonzero(~(stale | self.stale)) if where_missed else ():
            stale.flat[index] = self._misses_near(self.cells[index])
        self.stale |= stale
        self.revision += 1

    def refine(self, subjects: Sequence[Subject], threads: int, evaluate: Evaluate) -> Steps[None]:
        """Can be broken off at any step."""
        indices = {self.cells[index]: int(index) for index in np.flatnonzero(self.stale)}

        def note(cell: Block) -> None:
            self.stale.flat[indices[cell]], self._unsettled.flat[indices[cell]] = False, True
            self.unseen.add(indices[cell])

        yield from self._fine.bake(list(indices), subjects, threads, evaluate, note)

    def lacking_nearest(self) -> list[int]:
        return [
            int(index) for index in np.flatnonzero(self._unsettled) if self._misses_near(self.cells[index])
        ]

    def settle(
        self, lacking: Sequence[int], subjects: Sequence[Subject], threads: int, evaluate: Evaluate
    ) -> Steps[None]:
        """Bakes the missed texels again, now with the nearest surface, and grows the margin."""
        specks: list[Block] = []
        for cell in (self.cells[index] for index in lacking):
            parts = blocks(cell.width, cell.height, max(_SPECK // self._settings.samples, 16))
            specks += filter(self._misses_near, (replace(p, x=cell.x + p.x, y=cell.y + p.y) for p in parts))
            yield Progress("Casting rays", 0)
        yield from within(self._fine.bake(specks, subjects, threads, evaluate), 0, 0.98)
        self.unseen.update(lacking)
        if self._unsettled.any():
            yield from self._fine.grow_margin()
        self._unsettled[:] = False

    def _misses_near(self, block: Block) -> bool:
        rows, columns = block.grown(self._fine.rim).slices
        return bool(
            self.tile.missed[max(rows.start, 0) : rows.stop, max(columns.start, 0) : columns.stop].any()
        )

    def _reached(self, cells: Sequence[Block], triangles: Bools | None, rim: int) -> Bools:
        """A grid of the cells that come within `rim` texels of these triangles' boxes."""
        shape, first, last = _grid_shape(cells), cells[0], cells[-1]
        if triangles is None:
            return np.ones(shape, bool)
        texels = (self.uv[triangles & self.members] - self.corner) * (
            last.x + last.width,
            last.y + last.height,
        )
        ends = np.array([texels.min(axis=1) - rim - 1, texels.max(axis=1) + rim + 1]) // (
            first.width,
            first.height,
        )
        (left, bottom), (right, top) = (
            np.array([ends[0], ends[1] + 1]).clip(0, shape[::-1]).astype(np.intp).swapaxes(1, 2)
        )
        # Each box is four marks, which sums along both axes turn into its area.
        marks = np.zeros((shape[0] + 1, shape[1] + 1), np.intp)
        for rows, columns, sign in ((bottom, left, 1), (bottom, right, -1), (top, left, -1), (top, right, 1)):
            np.add.at(marks, (rows, columns), sign)
        return marks.cumsum(axis=0).cumsum(axis=1)[:-1, :-1] > 0


def _grid_shape(cells: Sequence[Block]) -> tuple[int, int]:
    return cells[-1].y // cells[0].height + 1, cells[-1].x // cells[0].width + 1


def _unanswered(fields: Collection[str], points: Floats, normals: Floats) -> Steps[dict[str, Floats]]:
    yield from ()
    return {}
