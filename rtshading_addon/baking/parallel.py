"""Work on all cores, in steps."""

import os
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TYPE_CHECKING

from .steps import Progress, Steps, T, step_seconds

if TYPE_CHECKING:
    from functools import cached_property as remembered
else:

    class remembered:
        """A `cached_property` with no lock. Python 3.11's lets one thread in at a time, for all instances."""

        def __init__(self, compute):
            self._compute, self.__doc__ = compute, compute.__doc__

        def __get__(self, instance, owner=None):
            if instance is None:
                return self
            value = vars(instance)[self._compute.__name__] = self._compute(instance)
            return value


__all__ = ["core_count", "in_parallel", "remembered"]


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
        deadline = time.monotonic() + step_seconds.get()
        with ThreadPoolExecutor(threads) as pool:
            helpers = [pool.submit(drain, deadline) for _ in range(threads - 1)]
            drain(deadline)
        for helper in helpers:
            helper.result()
        yield Progress(stage, 1 - len(waiting) / len(items))
