"""The limit follows what the process can have, and running out loses nothing."""

import math
import subprocess
import sys
from pathlib import Path
from unittest.mock import patch

import pytest

from rtshading_addon.core import memory
from rtshading_addon.core.memory import GIB
from tests.bake.scenes import run_bake, wavy_pair
from tests.helpers import census

ROOT = Path(__file__).resolve().parents[2]
MACHINE = {
    "proc/meminfo": "MemTotal: 67108864 kB\nMemAvailable:   33554432 kB\nSwapFree:  1048576 kB\n",
    "proc/self/status": "Name:\tblender\nVmSize:\t 2097152 kB\nVmData:\t 1048576 kB\n",
    "proc/self/limits": "Max data size     unlimited  unlimited  bytes\nMax file size   1000  1000  bytes\n",
}
V1, V2 = "sys/fs/cgroup/memory", "sys/fs/cgroup"
SYSTEMS = {
    "no limit": ({}, 33),
    "ulimit -v": ({"proc/self/limits": f"Max address space   {6 * GIB}  unlimited  bytes\n"}, 4),
    "ulimit -d": ({"proc/self/limits": f"Max data size   {6 * GIB}  unlimited  bytes\n"}, 5),
    "a container": (
        {
            "proc/self/cgroup": "0::/\n",
            f"{V2}/memory.max": 8 * GIB,
            f"{V2}/memory.current": 7 * GIB,
            f"{V2}/memory.stat": f"active_file 5\ninactive_file {2 * GIB}\n",
        },
        3,
    ),
    "a farm's job, limited further out": (
        {
            "proc/self/cgroup": "0::/farm/job\n",
            f"{V2}/farm/job/memory.max": "max\n",
            f"{V2}/farm/job/memory.current": GIB,
            f"{V2}/farm/memory.max": 4 * GIB,
            f"{V2}/farm/memory.current": 2 * GIB,
        },
        2,
    ),
    "an old container, which is told its host's path": (
        {
            "proc/self/cgroup": "5:cpu:/x\n4:memory:/docker/f00\n0::/\n",
            f"{V1}/memory.limit_in_bytes": 2 * GIB,
            f"{V1}/memory.usage_in_bytes": GIB,
        },
        1,
    ),
}


@pytest.mark.once
@pytest.mark.parametrize("system", SYSTEMS)
def test_each_of_linuxs_limits_is_read(tmp_path, system):
    files, free = SYSTEMS[system]
    for name, text in (MACHINE | files).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(str(text), encoding="ascii")
    assert memory.free_on_linux(tmp_path) == free * GIB
    assert memory.free_on_linux(tmp_path / "no proc") == math.inf


@pytest.mark.everywhere
def test_this_machine_tells_its_memory():
    installed, free = memory.installed_and_free()
    assert 0 < memory.memory_limit() < free < math.inf
    if (
        told := Path("Z:/proc/meminfo" if sys.platform == "win32" else "/proc/meminfo")
    ).exists():  # Z: is Wine's
        assert installed == pytest.approx(int(told.read_text(encoding="ascii").split()[1]) * 1024, rel=0.01)


_LIMITED = """
import resource, bpy, rtshading_addon
from rtshading_addon import api
from rtshading_addon.core import memory
from tests.bake.scenes import wavy_pair

rtshading_addon.register()
low, high = wavy_pair()
before = api.bake(low, [high], size=32).maps["NORMAL"]
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + memory.GIB * 4 // 5, resource.RLIM_INFINITY))
for attempt in ("foreseen", "unforeseen"):
    steps = []
    try:
        api.bake(low, [high], size=16384, samples=1, progress=steps.append)
    except api.Error as refusal:
        print(attempt, max([0, *(step.fraction for step in steps)]) > 0, refusal)
    memory.memory_limit = lambda: float("inf")
print("as before:", (api.bake(low, [high], size=32).maps["NORMAL"] == before).all())
"""


@pytest.mark.once
@pytest.mark.skipif(sys.platform != "linux", reason="limits the address space")
def test_under_a_real_limit_a_bake_is_refused_before_it_starts_and_running_out_is_survived():
    run = subprocess.run(
        [sys.executable, "-c", _LIMITED], cwd=ROOT, capture_output=True, text=True, timeout=300
    )
    assert 'foreseen False Baking "low"' in run.stdout, run.stderr
    assert "the limit here is 0.6 GiB" in run.stdout
    assert "The machine ran out of memory" in run.stdout
    assert "as before: True" in run.stdout


def test_running_out_while_saving_keeps_the_earlier_maps(tmp_path):
    low, high = wavy_pair()
    run_bake(low, high, folder=str(tmp_path), size=32)
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}, census()
    high.scale.z = 2
    with (
        patch("zlib.compress", side_effect=MemoryError),
        patch("zlib.compressobj", side_effect=MemoryError),
        pytest.raises(RuntimeError, match="ran out of memory"),
    ):
        run_bake(low, high, size=32)
    assert ({path: path.read_bytes() for path in tmp_path.iterdir()}, census()) == before
