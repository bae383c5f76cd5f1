"""One function for each sample."""

import colorsys
from typing import cast

import bpy
import numpy as np

from rtshading_addon.baking.kinds import Content
from rtshading_addon.blender.types import Scene
from rtshading_addon.core.images import normal_maps
from rtshading_addon.core.models.models import MODELS
from tools import shapes

from . import barrel as cooperage
from . import props
from .props import ball, caption, floor, preset, primitive, studio, surround, table, wall
from .teapot import teapot

_CLASSICS: dict[str, dict[str, object]] = {
    "PHONG": {"color": (0.55, 0.02, 0.015), "specular": 0.06, "shininess": 300, "normalized": True},
    "BANKS": {
        **{"color": (0.1, 0.025, 0.3), "diffuse": 1.2, "specular": 1.1, "shininess": 90},
        **{"specular_color": (0.75, 0.55, 1.0), "tangent_rotation": np.pi / 2},
    },
    "COOK_TORRANCE": {
        **{"color": (0.9, 0.55, 0.12), "diffuse": 0.05, "specular": 1.0, "roughness": 0.09},
        **{"use_ior_rgb": True, "ior_rgb": (60, 9, 2.6), "normalized": True},
    },
    "ASHIKHMIN": {
        **{"color": (0.1, 0.16, 0.22), "specular": 0.6, "specular_color": (0.8, 0.9, 1.0)},
        **{"shininess_tangent": 900, "shininess_bitangent": 12},
    },
}


def models(scene: Scene) -> None:
    table((9, 3.4), (0, -1.4), (0.06, 0.04, 0.028))
    for column, (model, look) in enumerate(_CLASSICS.items()):
        x = 3.05 * (column - 1.5)
        shapes.shade(teapot(MODELS[model].label, (x, 0, 0), -0.62 - 0.045 * x), model, **look)
        caption(MODELS[model].label, (x, -1.75, 0.02), 0.27)
    surround(scene, "INTERIOR", 0.9, 0.0)
    shapes.camera((0, -19, 5.2), (0, 0, 0.9)).data.lens = 53


def anisotropy(scene: Scene) -> None:
    exponents = (10, 200, 1000)
    for row, across in enumerate(exponents):
        caption(f"V {across}", (-8.3, 0, 2.2 - 2.3 * row), 0.4, upright=True)
        caption(f"U {across}", (2.3 * row - 6.2, 0, 3.55), 0.4, upright=True)
        for column, along in enumerate(exponents):
            made = ball(f"U {along}, V {across}", (2.3 * column - 6.2, 0, 2.3 - 2.3 * row), 1.05)
            settings = {"shininess_tangent": along, "shininess_bitangent": across}
            shapes.shade(
                made, "ASHIKHMIN", color=(0.6, 0.12, 0.06), specular=0.2, casts_shadow=False, **settings
            )

    # Sixteen tiles, each turned on a lathe about its own middle.
    plate = shapes.sheet("Plate", cuts=64)
    centres = np.array([face.center[:2] for face in plate.data.polygons]).repeat(4, axis=0)
    corners = np.array([plate.data.vertices[loop.vertex_index].co[:2] for loop in plate.data.loops])
    x, y = (0.98 * corners + 0.02 * centres - (np.floor(2 * centres) + 0.5) / 2).T
    flow = np.stack([-y, x, 0 * x], axis=1) / np.hypot(x, y)[:, None]
    plate.data.attributes.new("rt_tangent", "FLOAT_VECTOR", "CORNER").data.foreach_set("vector", flow.ravel())
    plate.location, plate.scale, plate.rotation_euler.x = (4.6, 0, 0), (3.4, 3.4, 3.4), np.pi / 2
    preset(plate, "BRUSHED_STEEL", tangent_source="STORED", shininess_tangent=60, shininess_bitangent=1.5)
    caption("Stored tangents", (4.6, 0, 3.55), 0.4, upright=True)
    shapes.light("SUN", (-5, -7, 5), 3.0)
    shapes.world((0.03, 0.033, 0.04))
    shapes.camera((-0.4, -25, 0.25), (-0.4, 0, 0.25))


def five_lights(scene: Scene) -> None:
    floor((0.7, 0.7, 0.7))
    shapes.shade(
        teapot("Teapot", (0, 0, 0), -0.3, 1.1), "BLINN_PHONG", specular=0.05, shininess=200, normalized=True
    )
    for index in range(5):
        angle, color = 2 * np.pi * (index + 0.25) / 5, colorsys.hsv_to_rgb(index / 5, 0.92, 1)
        shapes.light(
            "POINT", (3.4 * np.cos(angle), 3.4 * np.sin(angle), 2.7), 170, color=color, shadow_soft_size=0.08
        )
    shapes.world((0.005, 0.005, 0.008))
    shapes.camera((0, -10, 6), (0, 0, 0.6))


def rgb_cook_torrance(scene: Scene) -> None:
    floor((0.1, 0.105, 0.12))
    looks = ((1.5, 1.5, 1.5), (40, 9, 2.5), (30, 5, 3.4), (1.8, 12, 4), (2, 4, 30))
    for column, iors in enumerate(looks):
        x, name = 2.4 * (column - 2), "IOR " + " / ".join(dict.fromkeys(f"{each:g}" for each in iors))
        for made in (ball(name, (x, 0, 1)), teapot("Teapot", (x, -2.7, 0), -0.5, 0.66)):
            shapes.shade(made, "COOK_TORRANCE", diffuse=0.3, specular=1.0, roughness=0.14, normalized=True)
            shapes.shade(made, "COOK_TORRANCE", use_ior_rgb=True, ior_rgb=iors, color=(0.15, 0.15, 0.15))
        caption(name, (x, -4.5, 0.05), 0.29)
    studio(scene, (0, -23, 11), (0, -1.5, 0.45), 64)


def surface_detail(scene: Scene) -> None:
    heights, colors = props.cobbles()
    maps = {
        "height_map": props.picture("HEIGHT", heights, layout="PNG16"),
        "normal_map": props.picture("NORMAL", normal_maps.from_heights(heights, 0.08, tiling=True)),
    }
    paint = props.picture("COLOR", colors, Content.COLOR)
    kinds = {
        "Bump": "BUMP",
        "Normal map": "NORMAL",
        "Parallax": "PARALLAX",
        "Silhouettes": "PARALLAX",
        "Displacement": "DISPLACE",
    }
    for column, (name, detail) in enumerate(kinds.items()):
        x = 2.4 * (column - 2)
        tile = shapes.sheet(f"{name} tile")
        tile.location = (x, -2.6, 0.3)
        drum = shapes.surface(
            f"{name} drum",
            lambda u, v: (np.cos(2 * np.pi * u), np.sin(2 * np.pi * u), 2 * v),
            48,
            16,
            wrap="u",
        )
        drum.location = (x, 0, 0)
        drum.data.uv_layers[0].uv.foreach_set(
            "vector", [each for uv in drum.data.uv_layers[0].uv for each in (3 * uv.vector.x, uv.vector.y)]
        )
        for made, levels in ((tile, 7), (drum, 3)):
            shapes.shade(
                props.painted(made, paint), "BLINN_PHONG", diffuse=1.0, specular=0.15, detail=detail, **maps
            )
            shapes.shade(
                made, "BLINN_PHONG", height_scale=0.16, silhouettes=name == "Silhouettes", subdivisions=levels
            )
        caption(name, (x, -4.4, 0.05), 0.29)
    floor((0.1, 0.105, 0.12))
    studio(scene, (0, -23, 11), (0, -1.5, 0.55), 64)
    bpy.data.objects["Sun"].location = (-3, -6, 3.6)
    shapes.aim(bpy.data.objects["Sun"])


def glass_and_metal(scene: Scene) -> None:
    checks = np.indices((12, 12)).sum(axis=0) % 2
    board = props.picture(
        "BOARD", np.kron(0.06 + 0.5 * checks, np.ones((32, 32)))[..., None] * (1, 0.95, 0.85), Content.COLOR
    )
    props.painted(wall("Table", (0, 0, 0), (6, 6), (1, 1, 1)), board)
    preset(ball("Chrome", (-1.1, 1.4, 1)), "CHROME", live=True, live_size="512")
    preset(ball("Glass", (1.2, -0.6, 1)), "WINDOW_GLASS", live=True, live_size="512")
    preset(teapot("Gold", (-3.4, -0.3, 0), -0.9, 0.85), "GOLD")
    preset(props.ring((3.6, 1.6, 1.38), 1.45), "GREEN_BOTTLE", live=True)
    preset(primitive("ico_sphere", (-0.9, -1.9, 0.6), radius=0.62), "DIAMOND")
    preset(ball("Ceramic", (3.2, -1.6, 0.6), 0.6), "GLAZED_CERAMIC", color=(0.6, 0.04, 0.03))
    shapes.light("SUN", (-4, -3, 6), 1.6, angle=0.1)
    surround(scene, "COURTYARD", 0.7)
    shapes.camera((0, -14.5, 4.2), (0.1, 0, 0.9))


def shadow_maps_outdoors(scene: Scene) -> None:
    floor((0.55, 0.5, 0.4))
    for index in range(14):
        pillar = primitive(
            "cylinder", (2.2 * index - 7, 3 + 1.5 * index, 2), radius=0.3, depth=4, vertices=24
        )
        preset(pillar, "MATTE", color=(0.75, 0.7, 0.6))
    _still_life()
    shapes.light("SUN", (-6, -2.5, 4), 3.2, angle=0.08, color=(1, 0.92, 0.8)).name = "Soft sun"
    shapes.light("SPOT", (7, -3, 5), 1700, spot_size=0.7, color=(0.5, 0.7, 1)).name = "Hard spot"
    shapes.world((0.12, 0.17, 0.28))
    shapes.camera((0, -13, 5.5), (0.5, 0.5, 0.8)).data.lens = 42


def shadow_maps_indoors(scene: Scene) -> None:
    wall("Floor", (0, -3, 0), (6, 7), (0.6, 0.55, 0.48))
    wall("Back wall", (0, 4, 3.5), (6, 3.5), (0.7, 0.7, 0.7), (np.pi / 2, 0, 0))
    wall("Left wall", (-6, -3, 3.5), (3.5, 7), (0.7, 0.25, 0.2), (0, np.pi / 2, 0))
    wall("Right wall", (6, -3, 3.5), (3.5, 7), (0.25, 0.45, 0.7), (0, -np.pi / 2, 0))
    _still_life()
    shapes.light("POINT", (-1.2, -2.6, 2.4), 420, color=(1, 0.8, 0.55)).name = "Hard bulb"
    shapes.light(
        "POINT", (4.5, -3.5, 4.5), 500, shadow_soft_size=0.45, color=(0.7, 0.82, 1)
    ).name = "Soft globe"
    shapes.world((0.05, 0.05, 0.055))
    shapes.camera((0, -12, 4), (0, 0, 1.6)).data.lens = 36


def planar_shadows_outdoors(scene: Scene) -> None:
    shadow_maps_outdoors(scene)
    scene.rtshading.shadows = "PLANAR"


def planar_shadows_indoors(scene: Scene) -> None:
    shadow_maps_indoors(scene)
    scene.rtshading.shadows = "PLANAR"


def bake(scene: Scene) -> None:
    low, high = shapes.torus("ring_low", 48, 20), props.smoothed(shapes.torus("ring_high", 96, 40), 3)
    v, u = (np.mgrid[:128, :128] + 0.5) / 128
    texture = cast(bpy.types.ImageTexture, bpy.data.textures.new("Weave", "IMAGE"))
    texture.image = props.picture("WEAVE", shapes.woven(u / 12, v / 4) / 0.04 + 0.6, layout="PNG16")
    texture.repeat_x, texture.repeat_y = 12, 4
    displace = cast(bpy.types.DisplaceModifier, high.modifiers.new("Weave", "DISPLACE"))
    displace.texture, displace.texture_coords, displace.strength, displace.mid_level = (
        texture,
        "UV",
        0.04,
        0.6,
    )
    for made in (low, high):
        made.rotation_euler.x = 0.45
        shapes.shade(
            made, "COOK_TORRANCE", color=(0.5, 0.16, 0.04), specular=1.0, normalized=True, roughness=0.15
        )
    shapes.select(low, high)
    scene.rtshading.bake.size = 1024
    bpy.ops.rtshading.match_pairs()  # type: ignore[attr-defined]
    scene.rtshading.bake_sets[0].name = "Ring"
    high.hide_viewport = high.hide_render = True
    caption("Press Bake, in the RT Shading tab", (0, -1.4, -1.05), 0.15)
    floor((0.05, 0.052, 0.06)).location.z = -1.1
    studio(scene, (0, -8, 4), (0, 0, -0.25))


def barrel(scene: Scene) -> None:
    low, highs = cooperage.low_mesh(), cooperage.high_parts()
    settings = scene.rtshading.bake
    settings.size, settings.wire = 1024, True
    settings.use_base_color = settings.use_roughness = settings.use_metallic = True
    shapes.select(low, *highs)
    bpy.ops.rtshading.match_pairs()  # type: ignore[attr-defined]
    scene.rtshading.bake_sets[0].name = "Barrel"
    for made in (low, *highs):
        shapes.shade(made, "PRINCIPLED", from_material=True).location.x = 1.15
    for high in highs:  # a copy to look at, and the one to bake hidden inside the low mesh
        shown = high.copy()
        scene.collection.objects.link(shown)
        shown.name, shown.location.x = high.name.replace("barrel_high", "shown"), -1.15
        high.hide_viewport = high.hide_render = True
    caption("Press Bake, in the RT Shading tab", (0, -1.25, 0.02), 0.16)
    floor((0.05, 0.052, 0.06))
    studio(scene, (0, -13, 5.6), (0, 0, 1.02), 72)


def _still_life() -> None:
    preset(teapot("Teapot", (-2.6, 0, 0), -0.6), "PLASTIC", color=(0.8, 0.45, 0.08))
    preset(props.ring((0.6, 1, 1.38), 1.5), "PLASTIC", color=(0.1, 0.35, 0.7))
    preset(ball("Ball", (3, -0.8, 0.8), 0.8), "PLASTIC", color=(0.7, 0.08, 0.06))
