"""Runs the checks, and words the result for a bug report. It names no user, folder or file of theirs."""

import platform
import textwrap
import tomllib
import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import bpy
import numpy as np
import gpu

from ..baking.parallel import core_count
from ..baking.steps import Progress, Steps
from ..blender.bake.tracers import BlenderTracer, best_tracer
from ..blender.draw.gpu_context import require_gpu_context
from ..core.errors import Error
from ..core.folders import bundled
from ..core.memory import GIB, installed_and_free, memory_limit
from .checks import CHECKS, Outcome
from .stage import Stage, new_stage

_TOLERANCE = 0.015  # of values from 0 to 1: lookup textures hold 8 bits


@dataclass(frozen=True)
class Report:
    machine: list[str]
    faults: dict[str, str]  # by check; empty where it passed

    @property
    def failed(self) -> list[str]:
        return [name for name, fault in self.faults.items() if fault]

    @property
    def summary(self) -> str:
        return f"{len(self.faults) - len(self.failed)} of {len(self.faults)} checks passed"

    @property
    def text(self) -> str:
        by_fault: dict[str, list[str]] = {}
        for name, fault in self.faults.items():
            by_fault.setdefault(fault, []).append(name)
        lines = [*self.machine, self.summary]
        lines += [f"FAILED {', '.join(names)}: {fault}" for fault, names in by_fault.items() if fault]
        lines += [f"Passed: {', '.join(names)}" for fault, names in by_fault.items() if not fault]
        text = "\n".join(textwrap.fill(line, 100, subsequent_indent="  ") for line in lines)
        return text.replace(str(Path.home()), "~")


def examine() -> Steps[Report]:
    """A step's stage names the check that comes next, so that a log tells which one crashed a driver."""
    faults = {}
    for index, (name, check) in enumerate(CHECKS.items()):
        yield Progress(name, index / len(CHECKS))
        faults[name] = _fault_of(check)
    return Report(describe_machine(), faults)


def _fault_of(check: Callable[[Stage], Outcome]) -> str:
    try:
        with warnings.catch_warnings(record=True) as notices, new_stage() as stage:
            warnings.simplefilter("always", UserWarning)
            found, expected = np.broadcast_arrays(*check(stage))
    except Exception as failure:  # whatever it is, it is what the report is for
        return str(failure) if isinstance(failure, Error) else f"{type(failure).__name__}: {failure}"
    told = [str(notice.message) for notice in notices if notice.category is UserWarning]
    worst = np.abs(found - expected).argmax()
    if not abs(found.flat[worst] - expected.flat[worst]) <= _TOLERANCE:
        told.insert(0, f"{found.flat[worst]:.3f}, where the formula gives {expected.flat[worst]:.3f}.")
    return " ".join(told)  # these scenes are plain, so any notice is a fault: a refused shader, say


def describe_machine() -> list[str]:
    version = tomllib.loads(bundled("blender_manifest.toml").read_text(encoding="utf-8"))["version"]
    installed, limit = installed_and_free()[0] / GIB, memory_limit() / GIB
    kind = "with no window" if bpy.app.background else "in a window"
    return [
        f"RT Shading {version}, Blender {bpy.app.version_string} {kind}, "
        f"Python {platform.python_version()}, NumPy {np.__version__}",
        f"System: {platform.platform()}, {core_count()} cores",
        f"Memory: {installed:.1f} GiB, of which one job may use {limit:.1f}",
        f"Graphics: {_graphics()}",
        "Rays: " + ("slow, because Embree did not load" if best_tracer() is BlenderTracer else "Embree"),
    ]


def _graphics() -> str:
    with suppress(Error):
        require_gpu_context("")
        about = gpu.platform
        return f"{about.backend_type_get()}, {about.renderer_get()}, {about.version_get()}"
    return "none"
