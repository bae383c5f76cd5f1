"""Progress on stderr, and a stdout that holds nothing but the results."""

import ctypes
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout

from ..baking.steps import Progress


@contextmanager
def stdout_to_stderr() -> Iterator[None]:
    """Blender's importers print from C, so it is the file descriptor that must move."""
    sys.stdout.flush()
    kept = os.dup(1)
    os.dup2(2, 1)
    try:
        with redirect_stdout(sys.stderr):
            yield
    finally:
        sys.stdout.flush()
        (ctypes.CDLL("ucrtbase") if os.name == "nt" else ctypes.CDLL(None)).fflush(None)
        os.dup2(kept, 1)
        os.close(kept)


class ProgressLine:
    """One line that updates in a terminal, and a line every tenth of the way in a log."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._shown = -1

    def __call__(self, progress: Progress) -> None:
        terminal = sys.stderr.isatty()
        step = int(progress.fraction * (100 if terminal else 10))
        if step != self._shown:
            self._shown = step
            text = f"{self._name}: {progress.fraction:4.0%} {progress.stage}"
            print(
                f"{text:<70}" if terminal else text,
                end="\r" if terminal else "\n",
                file=sys.stderr,
                flush=True,
            )
