"""Installs the built zip into a real Blender under Xvfb, and plays a scenario in it."""

import json
import shlex
import subprocess

import numpy as np
from PIL import Image

from tools import build, real_blender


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


def record(scenario, folder, width=1280, height=900):
    archive = build.build("linux-x64", folder)
    server = f"-screen 0 {width}x{height}x24 -fbdir {folder} -nolisten tcp"
    commands = [
        ["export", f"BLENDER_USER_RESOURCES={folder}/user", "PYTHONDONTWRITEBYTECODE=1"],
        [
            "blender",
            "--offline-mode",
            "--command",
            "extension",
            "install-file",
            "-r",
            "user_default",
            "-e",
            archive,
        ],
        [
            *("xvfb-run", "-a", "-s", server, "blender", "--offline-mode"),
            *("--window-geometry", 0, 0, width, height, "--python", build.ROOT / "tests/window/driver.py"),
            *("--", build.ROOT, folder, scenario),
        ],
    ]
    script = " && ".join(shlex.join(map(str, command)) for command in commands)
    command = real_blender.inside(["sh", "-c", script], [build.ROOT, folder])
    run = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, timeout=1200)

    shots = build.OUT / "window" / scenario
    shots.mkdir(parents=True, exist_ok=True)
    for path in folder.glob("*.npy"):
        Image.fromarray(np.load(path)[::-1]).save(shots / f"{path.stem}.png")
    assert run.returncode == 0, run.stdout[-3000:]
    return Recording(folder, run.stdout)
