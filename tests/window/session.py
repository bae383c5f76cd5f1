"""Installs the built zip into a real Blender under Xvfb, and plays a scenario in it."""

import json
import shlex
import subprocess

import numpy as np
from PIL import Image

from tools import build, real_blender

BLENDER = ("blender", "--offline-mode")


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


def run_installed(folder, *commands):
    """Runs shell commands, offline, once the zip is installed."""
    install = ["extension", "install-file", "-r", "user_default", "-e", build.build("linux-x64", folder)]
    steps = [
        ["export", f"BLENDER_USER_RESOURCES={folder}/user", "PYTHONDONTWRITEBYTECODE=1"],
        [*BLENDER, "--command", *install],
        *commands,
    ]
    script = " && ".join(shlex.join(map(str, step)) for step in steps)
    command = real_blender.inside(["sh", "-c", script], [build.ROOT, folder])
    return subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, timeout=1200)


def record(scenario, folder, width=1280, height=900):
    server = ["xvfb-run", "-a", "-s", f"-screen 0 {width}x{height}x24 -fbdir {folder} -nolisten tcp"]
    driver = ["--python", build.ROOT / "tests/window/driver.py", "--", build.ROOT, folder, scenario]
    run = run_installed(folder, [*server, *BLENDER, "--window-geometry", 0, 0, width, height, *driver])

    shots = build.OUT / "window" / scenario
    shots.mkdir(parents=True, exist_ok=True)
    for path in folder.glob("*.npy"):
        Image.fromarray(np.load(path)[::-1]).save(shots / f"{path.stem}.png")
    assert run.returncode == 0, run.stdout[-3000:]
    return Recording(folder, run.stdout)
