"""Collects what a reading of the scene needs from Cycles, works it out, and keeps it for the next reading."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Generic, TypeVar
from weakref import WeakValueDictionary

import bpy
from bpy.types import Material, Object

from ....baking.steps import Steps, finish
from ....core.errors import Error
from ....core.memory import within_memory
from ... import events
from ...materials.cycles import Stage

T = TypeVar("T")
_DRAFT = 256
_FULL_SIZE_JOBS = 4  # more share the texels of so many
_SMALLEST = 128


@dataclass(frozen=True)
class Job(Generic[T]):
    name: str
    place: tuple[int, ...]  # starts with its object's or world's id, and outlasts changes
    key: Hashable  # equal for equal results
    size: int
    work: Callable[[Stage, int], Steps[T]]
    subject: Object | None = None  # what the stage needs. With none, there is no draft
    override: Material | None = None


@dataclass(frozen=True, eq=False)
class Found(Generic[T]):
    value: T | None
    size: int  # that was asked for
    fault: str = ""


_found: WeakValueDictionary[Hashable, Found] = WeakValueDictionary()


class Background:
    def __init__(self) -> None:
        self.waiting: dict[Hashable, Job] = {}
        self.results = 0  # so far
        self._latest: dict[tuple[int, ...], Found] = {}
        self._running: Steps[None] | None = None
        self._current: Hashable = None

    def get(self, job: Job[T], tell: Callable[[str], None]) -> T | None:
        """The result, or for now a draft, the last one in its place, or nothing."""
        found = _found.get(job.key)
        if found:
            self._latest[job.place] = found
        if not found or found.size < job.size:
            self.waiting.setdefault(job.key, job)
        elif found.fault:
            tell(f"{job.name} is not shown as it is. {found.fault}")
        return self._latest[job.place].value if job.place in self._latest else None

    def finish(self, *, as_rendered: bool) -> None:
        finish(self._steps(as_rendered, with_drafts=False))

    @property
    def is_working(self) -> bool:
        return self._running is not None

    def step(self) -> None:
        """A little of the work. What the last reading has not asked for again is given up."""
        if self._running and self._current not in self.waiting:
            self.stop()
        elif self.waiting:
            running, self._running = self._running or self._steps(as_rendered=False, with_drafts=True), None
            if next(running, None):
                self._running = running

    def stop(self) -> None:
        if self._running:
            self._running.close()
            self._running = None

    def release(self) -> None:
        self.stop()
        self.waiting.clear()
        self._latest.clear()

    def forget_unfinished(self) -> None:
        """What is waiting, and what has failed, so that the next reading asks again."""
        self.waiting.clear()
        self._latest = {place: found for place, found in self._latest.items() if not found.fault}

    def _steps(self, as_rendered: bool, with_drafts: bool) -> Steps[None]:
        alive = {each.session_uid for each in (*bpy.data.objects, *bpy.data.worlds)}
        self._latest = {place: found for place, found in self._latest.items() if place[0] in alive}
        staged = [job for job in self.waiting.values() if job.subject]
        share = min(_FULL_SIZE_JOBS / max(len(staged), 1), 1) ** 0.5
        rounds = [(job, job.size, job.size) for job in self.waiting.values() if not job.subject]
        if with_drafts:
            rounds += [(job, _DRAFT, _DRAFT) for job in staged if job.size * share > 2 * _DRAFT]
        rounds += [(job, job.size, max(int(job.size * share), _SMALLEST)) for job in staged]
        subjects = {job.subject for job in staged if job.subject}
        with Stage(
            subjects, as_rendered=as_rendered, override=staged[0].override if staged else None
        ) as stage:
            for job, asked, size in rounds:
                known = _found.get(job.key)
                if job.key in self.waiting and not (known and known.size >= asked):
                    self._current = job.key
                    self._keep(job, (yield from _attempt(job, stage, asked, size)))
                if (known := _found.get(job.key)) and known.size >= job.size:
                    self.waiting.pop(job.key, None)

    def _keep(self, job: Job, found: Found) -> None:
        self._latest[job.place] = _found[job.key] = found
        self.results += 1


def _attempt(job: Job[T], stage: Stage, asked: int, size: int) -> Steps[Found[T]]:
    try:
        with within_memory():
            return Found((yield from job.work(stage, size)), asked)
    except Error as refusal:
        stage.close()
        return Found(None, job.size, str(refusal))


for_viewports, for_renders = Background(), Background()
events.on_scene_change.append(for_viewports.waiting.clear)
events.on_file_close.extend((for_viewports.release, for_renders.release))
