"""The normal map, and occlusion if it is chosen, of pairs that keep changing."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np

from ...core.arrays import Floats
from ..baker import Pair, aim
from ..layout import layouts_of
from ..maps.subjects import Subject, subjects_of
from ..maps.tiles import tile_corner
from ..parallel import core_count
from ..settings import Settings
from ..steps import Progress, Steps, within
from ..surfaces.high import HighPart, HighSurface
from ..surfaces.nearest import NearestSurface
from ..surfaces.paints import Evaluate
from ..surfaces.tracer import Hits, MakeTracer
from .reach import EVERYWHERE, NOWHERE, changed_boxes, within_reach
from .sheet import Sheet


def shown(settings: Settings) -> Settings:
    return replace(settings, maps=("NORMAL", "AO") if "AO" in settings.maps else ("NORMAL",))


class LiveBake:
    """Run `update` after each change, and then `refine` until the next. The end is a full bake's maps."""

    def __init__(self, make_tracer: MakeTracer) -> None:
        self.sheets: list[Sheet] = []
        self.subjects: list[Subject] = []
        self.settings: Settings | None = None
        self._make_tracer = make_tracer
        self._occluders: Sequence[HighPart] = ()
        self._searches: WeakKeyDictionary[HighSurface, NearestSurface] = WeakKeyDictionary()

    def update(
        self, pairs: Sequence[Pair], occluders: Sequence[HighPart], settings: Settings, evaluate: Evaluate
    ) -> Steps[None]:
        """Bakes coarsely what has changed. If it fails or is broken off, the next one makes up for it."""
        is_alike = self._is_alike(pairs, settings)
        boxes = [EVERYWHERE] * len(pairs)
        pairs = list(pairs)
        for index, old in enumerate(subject.projector.high for subject in self.subjects if is_alike):
            boxes[index] = changed_boxes(old, pairs[index].high)
            if boxes[index] is NOWHERE:  # and its tree is built
                pairs[index] = replace(pairs[index], high=old)
            yield Progress("Reading the meshes", 0)
        for pair in pairs:
            assert pair.high.tracer
            yield Progress("Reading the meshes", 0)
        projectors = yield from within(aim(pairs, settings, self._make_tracer), 0, 0.5)

        are_others = bool(occluders or self._occluders) and occluders is not self._occluders
        has_moved = are_others or any(each is not NOWHERE for each in boxes)
        if has_moved or any(
            a.step != b.projector.step for a, b in zip(projectors, self.subjects, strict=True)
        ):
            subjects = yield from subjects_of(
                projectors, occluders, shown(settings), self._make_tracer, evaluate
            )
        else:
            subjects = [
                replace(old, projector=new) for old, new in zip(self.subjects, projectors, strict=True)
            ]

        sheets, triangles = self.sheets, None
        if is_alike:
            further = (settings.occlusion_distance or np.inf) if "AO" in settings.maps else 0
            if (
                further
                and has_moved
                and (occluders or self._occluders or settings.parts_occlude or settings.ground)
            ):
                boxes = [EVERYWHERE] * len(pairs)
            triangles = np.concatenate(
                [
                    new.differs_from(old.projector) | within_reach(new, own, further)
                    for old, new, own in zip(self.subjects, projectors, boxes, strict=True)
                ]
            )
        else:
            sheets = yield from _new_sheets(pairs, settings)
        for sheet in sheets:
            yield from sheet.bake_coarse(
                triangles, _searching(subjects, lambda high: None), self._threads(pairs[0].high)
            )
        for sheet in sheets:
            sheet.mark_stale(triangles, where_missed=has_moved)
        self.sheets, self.subjects, self.settings, self._occluders = sheets, subjects, settings, occluders

    def refine(self, evaluate: Evaluate) -> Steps[None]:
        """First all that the rays find. The nearest surface, for those that miss, is slow and comes last."""
        threads = self._threads(self.subjects[0].projector.high)
        marks = np.linspace(0, 0.9, len(self.sheets) + 1)
        for sheet, start, end in zip(self.sheets, marks, marks[1:], strict=False):
            steps = sheet.refine(_searching(self.subjects, lambda high: None), threads, evaluate)
            yield from within(steps, start, end)
        for sheet in self.sheets:
            subjects = self.subjects
            if lacking := sheet.lacking_nearest():
                yield from self._prepare_searches()
                subjects = _searching(subjects, lambda high: self._searches[high].find)
            yield from within(sheet.settle(lacking, subjects, threads, evaluate), 0.9, 1)

    def _is_alike(self, pairs: Sequence[Pair], settings: Settings) -> bool:
        """In all that decides which images there are, and how they are baked."""
        if not self.settings or replace(self.settings, front=settings.front, back=settings.back) != settings:
            return False
        olds = [subject.projector.low.part for subject in self.subjects]
        return len(olds) == len(pairs) and all(
            old.materials == new.materials
            and all(
                np.array_equal(getattr(old.mesh, name), getattr(new.mesh, name))
                for name in ("uv", "triangles", "slots")
            )
            for old, new in zip(olds, (pair.low for pair in pairs), strict=True)
        )

    def _prepare_searches(self) -> Steps[None]:
        for high in (subject.projector.high for subject in self.subjects):
            if high not in self._searches:
                search = NearestSurface(high.positions, high.vertices, later=True)
                yield from (Progress("Casting rays", 0.9) for _ in search.build())
                self._searches[high] = search

    @staticmethod
    def _threads(high: HighSurface) -> int:
        return core_count() if high.tracer.thread_safe else 1


def _new_sheets(pairs: Sequence[Pair], settings: Settings) -> Steps[list[Sheet]]:
    sheets, may_scout = [], settings.maps == shown(settings).maps
    for layout in layouts_of([pair.low for pair in pairs], settings).values():
        for number in layout.tiles:
            yield Progress("Reading the meshes", 0.5)
            sheets.append(
                Sheet(layout.uv, tile_corner(number), layout.members, shown(settings), may_scout=may_scout)
            )
    return sheets


def _searching(
    subjects: Sequence[Subject], search_of: Callable[[HighSurface], Callable[[Floats], Hits] | None]
) -> list[Subject]:
    return [
        replace(each, projector=each.projector.with_nearest(search_of(each.projector.high)))
        for each in subjects
    ]
