"""Keeps the maps of one job up to date, a step at a time."""

import time
from dataclasses import replace

from ....baking.baker import Pair
from ....baking.live.live_bake import LiveBake, shown
from ....baking.steps import Progress, Steps
from ....baking.surfaces.high import HighPart
from ...materials.cycles import Stage
from ..jobs import Job
from ..pairs import evaluator, read_occluders, read_pairs, stage_for
from ..read_low import read_low
from ..source import Source
from ..tracers import best_tracer
from .watch import Watch

_SETTLING_SECONDS = 0.2  # a high mesh is slow to read, so that waits for a pause


class Follower:
    def __init__(self, job: Job) -> None:
        self.job, self.bake, self.watch = job, LiveBake(best_tracer()), Watch(job)
        self.progress: Progress | None = None  # None while there is nothing to do
        self._steps: Steps[None] | None = None
        self._has_coarse_map = False
        self._pairs: list[Pair] = []
        self._occluders: list[HighPart] = []
        self._stage = Stage(())
        self._read_for: object = None
        self.sources: tuple[Source, ...] = ()  # of the maps as they now are

    @property
    def is_busy(self) -> bool:
        return self._steps is not None or self.watch.is_touched

    @property
    def is_refining(self) -> bool:
        return self._has_coarse_map and not self.watch.is_touched

    def follow(self, job: Job) -> None:
        if (job.sources, job.settings) != (self.job.sources, self.job.settings):
            self.watch.follow(job)
            self.watch.is_touched = True
        self.job = job

    def step(self) -> bool:
        """False if there was nothing to do. A change breaks off refining, but waits for a coarse pass."""
        has_settled = time.monotonic() > (self.watch.highs_touched_at or 0) + _SETTLING_SECONDS
        if self.watch.is_touched and has_settled and (self._steps is None or self._has_coarse_map):
            self._break_off()
            self.watch.is_touched, self._steps = False, self._catch_up(self.job)
        if self._steps is None:
            return False
        steps, self._steps, self.progress = self._steps, None, None  # and so it stays, should this raise
        with self.watch.deaf():
            self.progress = next(steps, None)
        self._steps = steps if self.progress else None
        return True

    def close(self) -> None:
        self._break_off()
        self._stage.close()
        self.watch.close()

    def _break_off(self) -> None:
        if self._steps:
            self._steps.close()
        self._steps, self._has_coarse_map = None, False

    def _catch_up(self, job: Job) -> Steps[None]:
        yield from self._read(job)
        evaluate = evaluator(self._stage, [pair.low for pair in self._pairs], job.settings)
        yield from self.bake.update(self._pairs, self._occluders, job.settings, evaluate)
        self._has_coarse_map, self.sources = True, job.sources
        yield Progress("Refining", 0)
        for progress in self.bake.refine(evaluate):
            yield Progress("Refining", progress.fraction)

    def _read(self, job: Job) -> Steps[None]:
        settings = shown(job.settings)
        sources = [(source.low, source.highs, source.occluders) for source in job.sources]
        wanted = (sources, replace(settings, front=None, back=None))
        if self.watch.highs_touched_at is None and wanted == self._read_for:
            for index, source in enumerate(job.sources):
                self._pairs[index] = replace(self._pairs[index], low=read_low(source, settings))
                yield Progress("Reading the meshes", 0)
            return
        self.watch.highs_touched_at = self._read_for = None
        self._pairs = yield from read_pairs(job.sources, settings)
        yield Progress("Reading the meshes", 0)
        self._occluders = read_occluders(job.sources, settings)[0]
        self._stage.close()
        self._stage, self._read_for = stage_for(job.sources, settings), wanted
