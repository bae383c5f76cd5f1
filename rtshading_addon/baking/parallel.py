"""Work on all cores, in steps."""

import os
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor

from .steps import Progress, Steps, T, step_seconds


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
