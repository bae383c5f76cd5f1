"""The one baker: pairs of plain meshes in, maps out."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ..core.arrays import Bools, Floats
from ..core.errors import Error
from .check import Check, check
from .files.encoding import Encoding
from .kinds import MAPS
from .layout import layouts_of
from .limits import require_room
from .maps.subjects import subjects_of
from .maps.tiles import Tile, bake_tile, tile_corner
from .misfit import require_overlap
from .parallel import core_count
from .rays import distances
from .rays.projection import Projector
from .report import Report, diagnose, make_report
from .settings import Settings
from .steps import Progress, Steps, within
from .surfaces.high import HighPart, HighSurface
from .surfaces.low import LowPart, LowSurface
from .surfaces.paints import Evaluate
from .surfaces.tracer import MakeTracer


@dataclass(frozen=True)
class Pair:
    """Rays from `low` see nothing but its own `high`."""

    low: LowPart
    high: HighSurface
    notes: tuple[str, ...] = ()  # for the report
    is_own: bool = False  # the high mesh is the low one's own surface


@dataclass(frozen=True)
class Result:
    """`maps` and the masks are those of the first tile, which is 1001 unless the UVs leave it empty.

    With texture sets, `tiles` are those of the first, and the report and the checks cover them all.
    """

    tiles: dict[int, Tile]
    report: Report
    checks: list[Check]  # one a pair
    settings: Settings = field(default_factory=Settings)
    sets: dict[str, "Result"] = field(default_factory=dict)  # by the low mesh's material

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
    pairs: Sequence[Pair],
    settings: Settings,
    make_tracer: MakeTracer,
    evaluate: Evaluate,
    encoding: Encoding | None = None,
    occluders: Sequence[HighPart] = (),
) -> Steps[Result]:
    """With an `encoding`, the report judges the normal map as that file would hold it."""
    layouts = layouts_of([pair.low for pair in pairs], settings)
    projectors = yield from within(aim(pairs, settings, make_tracer), 0, 0.08)
    subjects = yield from within(
        subjects_of(projectors, occluders, settings, make_tracer, evaluate), 0.08, 0.1
    )
    threads = (settings.threads or core_count()) if projectors[0].high.tracer.thread_safe else 1

    kinds = {name: MAPS[name] for name in settings.maps}
    sets: dict[str, dict[int, Tile]] = {name: {} for name in layouts}
    images = [(name, number) for name, layout in layouts.items() for number in layout.tiles]
    marks = np.linspace(0.1, 0.97, len(images) + 1)
    for (name, number), start, end in zip(images, marks, marks[1:], strict=False):
        steps = bake_tile(
            layouts[name].uv - tile_corner(number), subjects, kinds, settings, threads, evaluate
        )
        sets[name][number] = yield from within(steps, start, end)

    probe_count = min(max(settings.width * settings.height // 64, 4096), 2**18) // len(pairs) + 1
    ends = np.cumsum([len(pair.low.faces) for pair in pairs])
    members = {name: np.split(layout.members, ends[:-1]) for name, layout in layouts.items()}
    checks = []
    for index, subject in enumerate(subjects):
        own = [(members[name][index], tiles) for name, tiles in sets.items()]
        checking = check(subject, own, settings, encoding, probe_count, threads, evaluate)
        checks.append((yield from within(checking, 0.97, 0.97)))

    failure, notes = diagnose(projectors, [tile for own in sets.values() for tile in own.values()], checks)
    notes += [note for pair in pairs for note in pair.notes]

    def result_of(names: Sequence[str], own: list[Check], parts: dict[str, Result]) -> Result:
        tiles, judged = [t for name in names for t in sets[name].values()], "NORMAL" in kinds
        report = make_report(
            projectors, tiles, own if judged else None, [layouts[n] for n in names], notes, failure
        )
        return Result(sets[names[0]], report, own, settings, parts)

    parts = {
        name: result_of([name], list(map(Check.of, checks, members[name])), {})
        for name in (layouts if settings.texture_sets else ())
    }
    return result_of(list(layouts), checks, parts)


def aim(pairs: Sequence[Pair], settings: Settings, make_tracer: MakeTracer) -> Steps[list[Projector]]:
    """Builds each pair's rays, and finds their distances. Every pair is checked before any is built."""
    surfaces = []
    for index, pair in enumerate(pairs):
        low, high = LowSurface(pair.low, pair.high.origin), pair.high
        if not low.areas.any():
            raise Error(f'"{pair.low.name}" has no area. Check that its scale is not zero.')
        require_overlap(
            low, high, max(settings.front or 0, settings.back or 0, distances.FURTHEST * low.size), index
        )
        surfaces.append((low, high))
        yield Progress("Reading the meshes", 0)

    projectors = []
    for pair, (low, high) in zip(pairs, surfaces, strict=True):
        projectors.append(
            Projector(
                low,
                high,
                make_tracer,
                front=settings.front,
                back=settings.back,
                nearest_hit=settings.hit == "NEAREST",
                deskew=settings.deskew,
                sees_through=not pair.is_own,
            )
        )
        yield Progress("Finding the distances", len(projectors) / len(pairs))
    return projectors


def require_feasible(lows: Sequence[LowPart], settings: Settings) -> None:
    require_room(lows[0].name, settings, sum(len(each.tiles) for each in layouts_of(lows, settings).values()))
