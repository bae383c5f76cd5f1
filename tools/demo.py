"""Bakes a normal map, and draws each lighting model on a ball and on the baked low mesh."""

from pathlib import Path
from typing import cast

import bpy

import rtshading_addon
from rtshading_addon import api
from rtshading_addon.blender.types import Object, Scene
from rtshading_addon.core.models.models import MODELS

from . import pictures, shapes

OUT = Path(__file__).resolve().parents[1] / "out"
LOOKS: dict[str, dict[str, object]] = {
    "PHONG": {"color": (0.75, 0.08, 0.06), "specular": 0.7, "shininess": 40},
    "BLINN_PHONG": {"color": (0.06, 0.4, 0.12), "specular": 0.08, "shininess": 90, "normalized": True},
    "BANKS": {"color": (0.32, 0.1, 0.6), "specular": 0.7, "shininess": 30},
    "COOK_TORRANCE": {
        "color": (0.95, 0.6, 0.18),
        "diffuse": 0.3,
        "specular": 0.7,
        "roughness": 0.35,
        "use_ior_rgb": True,
        "ior_rgb": (50, 10, 2.8),
        "normalized": True,
    },
    "ASHIKHMIN": {
        "color": (0.15, 0.3, 0.65),
        "specular": 0.4,
        "shininess_tangent": 200,
        "shininess_bitangent": 6,
    },
}
_SPACING, _CELL = 3.2, 300  # of a column, in the scene and in pixels


def build_scene() -> tuple[Object, Object]:
    """A ball for each model, lights and a camera. Returns a low and a high mesh, not yet baked."""
    for column, (model, look) in enumerate(LOOKS.items()):
        ball = shapes.sphere(MODELS[model].label, 1.25, (_SPACING * (column - 2), 0, 1.7))
        ball.rotation_euler.x = 0.6
        shapes.shade(ball, model, **look)
    shapes.light("SUN", (-5, -7, 7), 3.2, color=(1.0, 0.96, 0.9))
    shapes.light("SUN", (8, -2, -2), 0.9, color=(0.6, 0.75, 1.0), use_shadow=False)
    shapes.camera((0, -30, 0), width=_SPACING * len(LOOKS))
    shapes.world((0.025, 0.027, 0.032))
    return shapes.torus("ring_low", 48, 20), shapes.torus("ring_high", 768, 256, shapes.woven)


def main() -> None:
    bpy.ops.wm.read_factory_settings(use_empty=True)
    rtshading_addon.register()
    scene = cast(Scene, bpy.context.scene)
    low, high = build_scene()

    shapes.select(low, high)
    scene.rtshading.bake.folder = str(OUT)
    bpy.ops.rtshading.bake_normal_map(size=1024, samples=4)  # type: ignore[attr-defined]
    high.hide_render = low.hide_render = True
    for column, (model, look) in enumerate(LOOKS.items()):
        ring = shapes.add("Ring", low.data, (_SPACING * (column - 2), 0, -1.65))
        ring.rotation_euler.x = 1.0
        shapes.shade(ring, model, normal_map=low.rtshading.normal_map, **look)

    labels = [(MODELS[model].label, _CELL * (column + 0.5), 335) for column, model in enumerate(LOOKS)]
    caption = "1,920 triangles each, with a normal map baked from 393,216"
    picture = api.render(scene, _CELL * len(LOOKS), 660, samples=16)
    pictures.save(picture, OUT / "models.png", [*labels, (caption, _CELL * len(LOOKS) / 2, 635)])
    print("Wrote out/ring_low_normal.png and out/models.png")


if __name__ == "__main__":
    main()
