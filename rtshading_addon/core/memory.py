"""How much memory this process can have, and what happens when it runs out."""

import ctypes
import math
import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path, PurePosixPath

from .errors import Error

GIB = 2**30
# The rest is for Blender, to hold the meshes and to load what we made.
_SHARE_OF_INSTALLED, _SHARE_OF_FREE = 0.5, 0.75


class OutOfMemory(Error, MemoryError):
    """Work that needs more memory than there is."""


def memory_limit() -> float:
    """The bytes that one job may plan with, as things stand now."""
    installed, free = installed_and_free()
    return min(installed * _SHARE_OF_INSTALLED, free * _SHARE_OF_FREE)


def require_memory(needed: float, work: str, remedy: str) -> None:
    """`work` begins the sentence, such as 'Rendering 16384 x 16384'."""
    if needed > (limit := memory_limit()):
        raise OutOfMemory(
            f"{work} needs {needed / GIB:.1f} GiB, and the limit here is {limit / GIB:.1f} GiB. {remedy}"
        )


@contextmanager
def within_memory() -> Iterator[None]:
    """Makes running out of memory a refusal. Also a decorator."""
    try:
        yield
    except OutOfMemory:
        raise
    except (MemoryError, RuntimeError) as failure:
        # That is how Python says that there is no room for a thread's stack.
        if isinstance(failure, RuntimeError) and "start new thread" not in str(failure):
            raise
        raise OutOfMemory(
            "The machine ran out of memory, and nothing was changed. Lower the size, do less at a time, "
            "or close other programs."
        ) from failure


def installed_and_free() -> tuple[float, float]:
    """The machine's memory, and what this process can still get under every limit that is set on it."""
    if sys.platform == "win32":
        return _on_windows(ctypes.WinDLL("kernel32"))
    installed = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    # macOS sets no such limits, and makes room by compressing and swapping.
    return installed, free_on_linux(Path("/")) if sys.platform == "linux" else installed


def free_on_linux(root: Path) -> float:
    machine, process = _figures(root / "proc/meminfo"), _figures(root / "proc/self/status")
    limits = _figures(root / "proc/self/limits")
    rooms = [
        machine.get("MemAvailable", math.inf) + machine.get("SwapFree", 0),
        limits.get("Max address space", math.inf) - process.get("VmSize", 0),
        limits.get("Max data size", math.inf) - process.get("VmData", 0),
    ]
    for line in _text(root / "proc/self/cgroup").splitlines():
        _, controllers, group = line.split(":", 2)
        if not controllers:
            rooms += _in_groups(root / "sys/fs/cgroup", group, "max", "current", "inactive_file")
        elif "memory" in controllers.split(","):
            files = ("limit_in_bytes", "usage_in_bytes", "total_inactive_file")
            rooms += _in_groups(root / "sys/fs/cgroup/memory", group, *files)
    return max(min(rooms), 0)


def _in_groups(mount: Path, group: str, limit: str, usage: str, idle_cache: str) -> Iterator[float]:
    """The room in this control group, and in each around it. A container sees its own as the outermost."""
    for each in (PurePosixPath(group), *PurePosixPath(group).parents):
        folder = mount / each.relative_to("/")
        with suppress(ValueError):  # no such group, or no limit
            most, used = (int(_text(folder / f"memory.{name}")) for name in (limit, usage))
            yield most - used + _figures(folder / "memory.stat").get(idle_cache, 0)


def _figures(path: Path) -> dict[str, float]:
    """The first number of each line, in bytes, by the words before it. "unlimited" is left out."""
    found = re.findall(r"^([A-Za-z_ ]+?):?[ \t]+(\d+)( kB)?", _text(path), re.MULTILINE)
    return {name: int(number) * (1024 if unit else 1) for name, number, unit in found}


def _text(path: Path) -> str:
    try:
        return path.read_text(encoding="ascii", errors="replace")
    except OSError:
        return ""


def _on_windows(kernel: ctypes.CDLL) -> tuple[float, float]:
    status = (ctypes.c_uint64 * 8)(64)  # MEMORYSTATUSEX, which begins with its size
    kernel.GlobalMemoryStatusEx(status)
    _, installed, _, _, free_to_commit, _, free_addresses, _ = status
    rooms = [free_to_commit, free_addresses]

    # Containers and render farms limit the job that a process belongs to.
    job = (ctypes.c_uint64 * 18)()  # JOBOBJECT_EXTENDED_LIMIT_INFORMATION
    if kernel.QueryInformationJobObject(None, 9, job, ctypes.sizeof(job), None):
        counters = (ctypes.c_uint64 * 10)(80)  # PROCESS_MEMORY_COUNTERS_EX
        kernel.K32GetProcessMemoryInfo(ctypes.c_void_p(-1), counters, ctypes.sizeof(counters))
        flags, committed = job[2], counters[9]
        rooms += [most - committed for flag, most in ((0x100, job[14]), (0x200, job[15])) if flags & flag]
    return installed, max(min(rooms), 0)
