"""Long work as a generator of short steps, so that a caller can show progress, or stop."""

from collections.abc import Callable, Generator
from contextvars import ContextVar
from dataclasses import dataclass
from typing import TypeVar

T = TypeVar("T")

# Cores idle at the end of each step, so steps are short only where a window waits for them.
step_seconds = ContextVar("step_seconds", default=0.12)


@dataclass(frozen=True)
class Progress:
    stage: str
    fraction: float


Steps = Generator[Progress, None, T]


def finish(steps: Steps[T], show: Callable[[Progress], None] | None = None) -> T:
    before = step_seconds.set(1.0)
    try:
        while True:
            progress = next(steps)
            if show:
                show(progress)
    except StopIteration as end:
        return end.value
    finally:
        steps.close()
        step_seconds.reset(before)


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
