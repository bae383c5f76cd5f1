"""Progress on stderr, and a stdout that holds nothing but the results."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout

from ..baking.steps import Progress
from ..core.streams import redirected


@contextmanager
def stdout_to_stderr() -> Iterator[None]:
    with redirected(1, 2), redirect_stdout(sys.stderr):
        yield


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
