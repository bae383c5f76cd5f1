"""Draws the pictures of docs/gallery.md."""

import tempfile
from pathlib import Path
from typing import Any

import bpy
from PIL import Image

import rtshading_addon
from rtshading_addon import api
from rtshading_addon.blender.lab.ui.samples import SAMPLES

from . import pictures, shapes
from .build import ROOT

FOLDER = ROOT / "docs" / "pictures"


def opened(name: str) -> Any:
    bpy.ops.wm.open_mainfile(filepath=str(ROOT / "blend_samples" / f"{name}.blend"))
    return bpy.context.scene


def main() -> None:
    rtshading_addon.register()
    operators: Any = bpy.ops.rtshading  # type: ignore[attr-defined]
    for name in SAMPLES:
        scene = opened(name)
        if scene.rtshading.bake_sets:
            operators.bake_sets()
        pictures.save(api.render(scene, 1000, 500, samples=16), FOLDER / f"{name}.jpg")

    scene, ball = opened("models"), bpy.data.objects["Cook-Torrance"]
    across: Any = {"roughness": (0.08, 0.15, 0.25, 0.4, 0.6), "diffuse": (0.0, 0.5)}
    pictures.save(api.contact_sheet(scene, ball, across, size=200), FOLDER / "contact_sheet.jpg")
    shapes.select(bpy.data.objects["Ashikhmin-Shirley"])
    with tempfile.TemporaryDirectory() as folder:
        operators.save_plots(filepath=f"{folder}/plots.png")
        Image.open(Path(folder, "plots.png")).save(FOLDER / "plots.jpg", quality=90)


if __name__ == "__main__":
    main()
