"""Takes the manual's screenshots again: `python -m tests.window.screenshots [SCENARIO...]`."""

import shutil
import sys
import tempfile
from pathlib import Path

import numpy as np
from PIL import Image

from tools import build, real_blender

from .session import record

WALKS = ("first_bake_low", "first_bake_done", "first_bake_failed", "shade_scene", "shade_split")
SCENARIOS = {  # the window's size, and the pictures by the names of their shots
    "walks": ((1100, 760), {name: name for name in WALKS}),
    "brdf": ((1100, 1200), {"plotted": "brdf_open", "fitted": "brdf_fit"}),
    "live": ((1100, 860), {"painted": "live_bake"}),
}

if __name__ == "__main__":
    real_blender.prepare()
    for scenario in sys.argv[1:] or SCENARIOS:
        size, names = SCENARIOS[scenario]
        with tempfile.TemporaryDirectory() as folder:
            shutil.copytree(
                build.ROOT.parent / "shared/data/khronos/WaterBottle", Path(folder, "WaterBottle")
            )
            played = record(scenario, Path(folder), *size)
            for shot, name in names.items():
                pixels = played.picture(shot)[::-1].astype(np.uint8)
                Image.fromarray(pixels).save(build.ROOT / f"docs/pictures/{name}.jpg", quality=88)
