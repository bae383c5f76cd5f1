"""The one baker: pairs of plain meshes in, one set of maps out."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..core.arrays import Bools, Floats
from ..core.errors import Error
from .check import Check, check
from .files.encoding import Encoding
from .kinds import MAPS
from .limits import require_room
from .maps.tiles import FIRST_TILE, Tile, bake_tile, tile_numbers
from .parallel import core_count
from .rays.projection import Projector, require_overlap
from .report import Report, make_report
from .settings import Settings
from .steps import Progress, Steps, within
from .surfaces.high import HighSurface
from .surfaces.low import LowPart, LowSurface
from .surfaces.tracer import MakeTracer
from .texels.raster import signed_areas


@dataclass(frozen=True)
class Pair:
    """Rays from `low` see nothing but its own `high`."""

    low: LowPart
    high: HighSurface
    notes: tuple[str, ...] = ()  # for the report


@dataclass(frozen=True)
class Result:
    """`maps` and the masks are those of the first tile, which is 1001 unless the UVs leave it empty."""

    tiles: dict[int, Tile]
    report: Report
    checks: list[Check]  # one a pair

    @property
    def maps(self) -> dict[str, Floats]:
        return self._first.maps

    @property
    def covered(self) -> Bools:
        return self._first.covered

    @property
    def missed(self) -> Bools:
        return self._first.missed

    @property
    def overlapped(self) -> Bools:
        return self._first.overlapped

    @property
    def _first(self) -> Tile:
        return self.tiles[min(self.tiles)]


def bake(
    pairs: Sequence[Pair], settings: Settings, make_tracer: MakeTracer, encoding: Encoding | None = None
) -> Steps[Result]:
    """With an `encoding`, the report judges the normal map as that file would hold it."""
    numbers, faces_outside = _tiles_in_use([pair.low for pair in pairs], settings)
    projectors = yield from within(aim(pairs, settings, make_tracer), 0, 0.1)
    threads = (settings.threads or core_count()) if projectors[0].high.tracer.thread_safe else 1

    kinds = {name: MAPS[name] for name in settings.maps}
    tiles = {}
    marks = np.linspace(0.1, 0.97, len(numbers) + 1)
    for number, start, end in zip(numbers, marks, marks[1:], strict=False):
        tiles[number] = yield from within(bake_tile(number, projectors, kinds, settings, threads), start, end)

    probe_count = min(max(settings.width * settings.height // 64, 4096), 2**18) // len(pairs) + 1
    checks = []
    for projector in projectors:
        steps = check(projector, tiles, settings, encoding, probe_count, threads)
        checks.append((yield from within(steps, 0.97, 0.97)))
    notes = [note for pair in pairs for note in pair.notes]
    report = make_report(
        projectors, tiles.values(), checks if "NORMAL" in kinds else None, faces_outside, notes
    )
    return Result(tiles, report, checks)


def aim(pairs: Sequence[Pair], settings: Settings, make_tracer: MakeTracer) -> Steps[list[Projector]]:
    """Builds each pair's rays, and finds their distances. Every pair is checked before any is built."""
    surfaces = []
    for pair in pairs:
        low, high = LowSurface(pair.low, pair.high.origin), pair.high
        if not low.areas.any():
            raise Error(f'"{pair.low.name}" has no area. Check that its scale is not zero.')
        require_overlap(low, high, max(settings.front or 0, settings.back or 0))
        surfaces.append((low, high))
        yield Progress("Reading the meshes", 0)

    projectors = []
    for low, high in surfaces:
        projectors.append(
            Projector(
                low,
                high,
                make_tracer,
                front=settings.front,
                back=settings.back,
                nearest_hit=settings.hit == "NEAREST",
                deskew=settings.deskew,
            )
        )
        yield Progress("Finding the distances", len(projectors) / len(pairs))
    return projectors


def require_feasible(lows: Sequence[LowPart], settings: Settings) -> None:
    require_room(lows[0].name, settings, len(_tiles_in_use(lows, settings)[0]))


def _tiles_in_use(lows: Sequence[LowPart], settings: Settings) -> tuple[list[int], int]:
    """The tiles to bake, and the number of faces that lie outside them."""
    numbers: set[int] = set()
    outside = 0
    for low in lows:
        assert low.mesh.uv is not None
        uv = low.mesh.uv[low.mesh.triangles]
        has_area = np.abs(signed_areas(uv)) > 0
        if not has_area.any():
            raise Error(
                f'The UV map of "{low.name}" has no area. Unwrap it: in Edit Mode, UV > Smart UV Project.'
            )
        own = tile_numbers(uv)
        baked = own > 0 if settings.udim else own == FIRST_TILE
        if not (baked & has_area).any():
            raise Error(
                f'The UVs of "{low.name}" lie outside the image. Move them into the square from 0 to 1.'
            )
        numbers.update(np.unique(own[baked & has_area]).tolist())
        outside += len(np.unique(low.faces[has_area & ~baked]))
    return sorted(numbers), outside
