"""Long work as a generator of short steps, so that a caller can show progress, or stop."""

import os
import time
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextvars import ContextVar
from dataclasses import dataclass
from typing import TypeVar

T = TypeVar("T")

# Cores idle at the end of each step, so steps are short only where a window waits for them.
_step_seconds = ContextVar("step_seconds", default=0.12)


@dataclass(frozen=True)
class Progress:
    stage: str
    fraction: float


Steps = Generator[Progress, None, T]


def finish(steps: Steps[T], show: Callable[[Progress], None] | None = None) -> T:
    before = _step_seconds.set(1.0)
    try:
        while True:
            progress = next(steps)
            if show:
                show(progress)
    except StopIteration as end:
        return end.value
    finally:
        steps.close()
        _step_seconds.reset(before)


def within(steps: Steps[T], start: float, end: float) -> Steps[T]:
    """The same steps, as the part of a larger job that runs from `start` to `end`."""
    try:
        while True:
            try:
                progress = next(steps)
            except StopIteration as done:
                return done.value
            yield Progress(progress.stage, start + (end - start) * progress.fraction)
    finally:
        steps.close()


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def in_parallel(stage: str, work: Callable[[T], None], items: Sequence[T], threads: int) -> Steps[None]:
    """No thread is alive between two steps: Blender must not get control back while one runs."""
    waiting = list(reversed(items))

    def drain(deadline: float) -> None:
        while True:
            try:
                item = waiting.pop()
            except IndexError:
                return
            work(item)
            if time.monotonic() > deadline:
                return

    while waiting:
        deadline = time.monotonic() + _step_seconds.get()
        with ThreadPoolExecutor(threads) as pool:
            helpers = [pool.submit(drain, deadline) for _ in range(threads - 1)]
            drain(deadline)
        for helper in helpers:
            helper.result()
        yield Progress(stage, 1 - len(waiting) / len(items))
