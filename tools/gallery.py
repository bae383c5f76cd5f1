"""Draws the pictures of the README and of docs/gallery.md, or those that are named."""

import sys
import tempfile
from pathlib import Path
from typing import cast

import bpy
from PIL import Image
from bpy_extras.object_utils import world_to_camera_view
from mathutils import Vector

import rtshading_addon
from rtshading_addon import api
from rtshading_addon.blender.lab.ui.samples import SAMPLES
from rtshading_addon.blender.types import Object, Scene

from . import pictures, shapes
from .build import ROOT

FOLDER = ROOT / "docs" / "pictures"
_OPERATORS = bpy.ops.rtshading  # type: ignore[attr-defined]
_SAMPLES = 24


def opened(name: str) -> Scene:
    """With its bake done, if it has one."""
    bpy.ops.wm.open_mainfile(filepath=str(ROOT / "blend_samples" / f"{name}.blend"))
    scene = cast(Scene, bpy.context.scene)
    if scene.rtshading.bake_sets:
        _OPERATORS.bake_sets()
    return scene


def models() -> None:
    pictures.save(api.render(opened("models"), 1500, 500, samples=4 * _SAMPLES), FOLDER / "models.jpg")


def bake() -> None:
    """The dense barrel, the bare low mesh with its edges, and the same mesh with its maps."""
    scene, (width, height), step = opened("barrel"), (1500, 640), 2.25
    low, highs = (
        scene.objects["barrel_low"],
        [each for each in scene.objects if each.name.startswith("shown")],
    )
    bpy.data.objects.remove(next(each for each in scene.objects if each.type == "FONT"))
    bare, edges = (shapes.add(name, low.data.copy()) for name in ("Bare", "Edges"))
    for made, grey in ((bare, 0.35), (edges, 0.01)):
        made.data.materials.clear()
        shapes.shade(made, "PHONG", color=(grey,) * 3, specular=0.0, casts_shadow=made is bare)
    cast(bpy.types.WireframeModifier, edges.modifiers.new("Edges", "WIREFRAME")).thickness = 0.012
    low.location.x = step
    for each in highs:
        each.location.x = -step

    scene.render.resolution_x, scene.render.resolution_y, scene.camera.data.lens = width, height, 68
    camera = shapes.aim(cast(Object, scene.camera), (0, 0, 0.9))
    picture = api.render(scene, width, height, samples=2 * _SAMPLES)
    texts = (
        f"High mesh: {sum(map(_triangles, highs)):,} triangles",
        f"Low mesh: {_triangles(low):,} triangles",
        "The low mesh, baked",
    )
    places = (world_to_camera_view(scene, camera, Vector((x, 0, 0))).x for x in (-step, 0, step))
    labels = [(text, x * width, height - 30.0) for text, x in zip(texts, places, strict=True)]
    pictures.save(picture, FOLDER / "bake.jpg", labels)


def contact_sheet() -> None:
    scene = opened("models")
    across = {"roughness": (0.04, 0.08, 0.15, 0.3, 0.6), "diffuse": (0.0, 0.5)}
    sheet = api.contact_sheet(scene, cast(Object, scene.objects["Cook-Torrance"]), across, size=200)
    pictures.save(sheet, FOLDER / "contact_sheet.jpg")


def plots() -> None:
    scene = opened("models")
    shapes.select(scene.objects["Ashikhmin-Shirley"])
    with tempfile.TemporaryDirectory() as folder:
        _OPERATORS.save_plots(filepath=f"{folder}/plots.png")
        Image.open(Path(folder, "plots.png")).save(FOLDER / "plots.jpg", quality=90)


def _triangles(owner: bpy.types.Object) -> int:
    return len(owner.evaluated_get(bpy.context.evaluated_depsgraph_get()).data.loop_triangles)


def main(names: list[str]) -> None:
    rtshading_addon.register()
    composed = {each.__name__: each for each in (models, bake, contact_sheet, plots)}
    for name in names or sorted({*composed, *SAMPLES} - {"barrel"}):
        if name in composed:
            composed[name]()
        else:
            pictures.save(api.render(opened(name), 1000, 500, samples=_SAMPLES), FOLDER / f"{name}.jpg")


if __name__ == "__main__":
    main(sys.argv[1:])
