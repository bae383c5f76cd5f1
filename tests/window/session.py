"""Installs the built zip into a real Blender under Xvfb, and plays a scenario in it."""

import json
import os
import shlex
import subprocess

import numpy as np
from PIL import Image

from tools import build, real_blender

BLENDER = ("blender", "--offline-mode", "--gpu-backend", real_blender.BACKEND)
_OPTIONS = "RTSHADING_"  # such variables reach the scenario


class Recording:
    def __init__(self, folder, log):
        self.folder, self.log = folder, log
        self.facts = json.loads((folder / "facts.json").read_text())

    def picture(self, name):
        return np.load(self.folder / f"{name}.npy").astype(int)

    def patch(self, name, point, radius):
        x, y = self.facts[name][point]
        return self.picture(name)[y - radius : y + radius + 1, x - radius : x + radius + 1]

    def color(self, name, point):
        return np.median(self.patch(name, point, 2), axis=(0, 1))


def run_installed(folder, *commands, seconds=1200):
    """Runs shell commands, offline, once the zip is installed. They print into the folder's log.txt."""
    install = ["extension", "install-file", "-r", "user_default", "-e", build.build("linux-x64", folder)]
    options = [f"{name}={value}" for name, value in os.environ.items() if name.startswith(_OPTIONS)]
    steps = [
        ["export", f"BLENDER_USER_RESOURCES={folder}/user", "PYTHONDONTWRITEBYTECODE=1", *options],
        [*BLENDER, "--command", *install],
        *commands,
    ]
    script = " && ".join(shlex.join(map(str, step)) for step in steps)
    command = real_blender.inside(["sh", "-c", script], [build.ROOT, folder])
    with (folder / "log.txt").open("w+", errors="replace") as log:
        run = subprocess.run(command, stdout=log, stderr=subprocess.STDOUT, timeout=seconds)
        log.seek(0)
        return subprocess.CompletedProcess(command, run.returncode, log.read())


def record(scenario, folder, width=1280, height=900, seconds=1200, variables=()):
    server = ["xvfb-run", "-a", "-s", f"-screen 0 {width}x{height}x24 -fbdir {folder} -nolisten tcp"]
    driver = ["--python", build.ROOT / "tests/window/driver.py", "--", build.ROOT, folder, scenario]
    window = ["env", f"TMPDIR={folder}", *variables, *BLENDER, "--window-geometry", 0, 0, width, height]
    run = run_installed(folder, [*server, *window, *driver], seconds=seconds)

    shots = build.OUT / "window" / f"{real_blender.SUITE}-{real_blender.BACKEND}" / scenario
    shots.mkdir(parents=True, exist_ok=True)
    for path in folder.glob("*.npy"):
        Image.fromarray(np.load(path)[::-1]).save(shots / f"{path.stem}.png", compress_level=1)
    crashes = [path.read_text(errors="replace")[-3000:] for path in folder.glob("*crash.txt")]
    assert run.returncode == 0, "\n".join([run.stdout[-5000:], *crashes])
    recording = Recording(folder, run.stdout)
    assert recording.facts["backend"].lower() == real_blender.BACKEND  # Blender falls back in silence
    return recording
