"""The walk-throughs' screenshots: a barrel goes to an engine, and a downloaded bottle is shaded."""

import bpy

from blend_samples import barrel
from tools import shapes

from .asset import run_invoked


def play(window):
    window.module("blender.shade.canvases").SAMPLES = 12
    bpy.data.objects.remove(bpy.data.objects["Cube"])
    yield from window.maximize()
    yield from window.open_tab()
    yield from _sculpt(window)
    yield from _download(window)


def _frame(window, *members):
    with window.in_viewport():
        shapes.select(*members)
        bpy.ops.view3d.view_selected()
    view = window.space.region_3d
    view.view_distance *= 1.08
    view.view_location += 0.17 * view.view_distance * view.view_rotation.to_matrix().col[0]


def _sculpt(window):
    settings = bpy.context.scene.rtshading.bake
    with window.in_viewport():
        highs = barrel.high_parts()
    _frame(window, *highs)
    settings.size, settings.triangles, settings.target = 1024, 4000, "GLTF"
    yield from run_invoked(window, bpy.ops.rtshading.make_low)
    low = bpy.context.view_layer.objects.active
    low.show_wire = True
    yield from window.shot("first_bake_low")
    low.show_wire = False
    yield from run_invoked(window, bpy.ops.rtshading.bake)
    yield from window.shot("first_bake_done")
    for high in highs:
        high.scale *= 100
    settings.size = 64
    window.send("mousemove", 10, len(window.screen()) - 40)
    yield from run_invoked(window, bpy.ops.rtshading.bake)
    yield from window.shot("first_bake_failed")
    window.send("mousemove", 500, 100, "key", "Escape")
    yield from window.shot("first_bake_failed")
    bpy.data.batch_remove([low, *highs])
    window.module("blender.bake.overlays").findings.clear()


def _download(window):
    settings = bpy.context.scene.rtshading
    with window.in_viewport():
        bpy.ops.import_scene.gltf(filepath=str(window.folder / "WaterBottle/WaterBottle.gltf"))
    bottle = bpy.context.view_layer.objects["WaterBottle"]
    bottle.rotation_mode, bottle.rotation_euler.z = "XYZ", 0.9
    _frame(window, bottle)
    settings.viewport_light, window.space.overlay.show_overlays = "SCENE", False
    with window.in_viewport():
        bpy.ops.rtshading.shade_scene()
    settings.environment, settings.viewport_hdri, settings.skybox = "BUNDLED", "COURTYARD", True
    yield from window.shot("shade_scene")
    with window.in_viewport():
        bpy.ops.rtshading.switch_model(model="PHONG")
        bpy.ops.rtshading.compare_model(model="BANKS")
    settings.split_position = window.pixel_of((0, 0, 0))[0] / window.region().width
    yield from window.shot("shade_split")
