"""Times rivals in turn, so that a slow spell of the machine hits them alike."""

import ctypes
import os
import signal
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Row:
    case: str
    ours: float
    peer_name: str
    peer: float
    unit: str = "s"
    goal: float = 0  # the ratio to reach

    @property
    def ratio(self) -> float:
        return self.peer / self.ours

    def __str__(self) -> str:
        ours, peer = (f"{value:.3g} {self.unit}" for value in (self.ours, self.peer))
        verdict = f"goal {self.goal:g}{'' if self.ratio >= self.goal else ', missed'}" if self.goal else ""
        return f"{self.case:<50}{ours:>10}   {self.peer_name:<23}{peer:>10} {self.ratio:7.2f} x  {verdict}"


def median_seconds(*rivals: Callable[[], object], rounds: int = 5) -> list[float]:
    return list(map(statistics.median, _seconds(rivals, rounds)))


def best_seconds(*rivals: Callable[[], object], rounds: int = 3) -> list[float]:
    return list(map(min, _seconds(rivals, rounds)))


def _seconds(rivals: Sequence[Callable[[], object]], rounds: int) -> list[list[float]]:
    times: list[list[float]] = [[] for _ in rivals]
    for _ in range(rounds):
        for rival, own in zip(rivals, times, strict=True):
            start = time.perf_counter()
            rival()
            own.append(time.perf_counter() - start)
    return times


def lock_share(work: Callable[[], object]) -> float:
    """The share of py-spy's samples in which `work`, on one thread, holds Python's lock."""
    spy = str(Path(sys.executable).with_name("py-spy"))

    def watched() -> None:
        work()

    def samples(*options: str) -> int:
        with tempfile.TemporaryDirectory() as folder:
            output = Path(folder, "stacks")
            command = [
                spy,
                "record",
                f"--pid={os.getpid()}",
                "--rate=200",
                "--format=raw",
                f"--output={output}",
            ]
            with subprocess.Popen([*command, *options], stdout=subprocess.DEVNULL) as sampler:
                time.sleep(1)  # while it attaches
                watched()
                sampler.send_signal(signal.SIGINT)
            return sum(
                int(line.split()[-1]) for line in output.read_text().splitlines() if "watched (" in line
            )

    return samples("--gil") / samples()


def measured(work: Callable[[], object]) -> tuple[float, float]:
    """The seconds, and the most GiB of resident memory that `work` adds. Linux only."""

    def status(name: str) -> int:
        lines = Path("/proc/self/status").read_text().splitlines()
        return next(int(line.split()[1]) for line in lines if line.startswith(name))

    ctypes.CDLL(None).malloc_trim(0)  # or memory that an earlier case freed would be used unseen
    Path("/proc/self/clear_refs").write_text("5")  # resets the peak
    before, start = status("VmRSS"), time.perf_counter()
    work()
    return time.perf_counter() - start, (status("VmHWM") - before) / 2**20
