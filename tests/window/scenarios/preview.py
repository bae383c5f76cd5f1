"""Material Preview, where EEVEE draws beneath us, and Check This Machine in the preferences."""

import bpy
import numpy as np

from tools import shapes

from .behaviour import MIDDLE, RED


def play(window):
    yield from _material_preview(window)
    yield from _check_this_machine(window)


def _material_preview(window):
    bpy.data.batch_remove([bpy.data.objects[name] for name in ("Light", "Camera")])
    scene, shading, cube = bpy.context.scene, window.space.shading, bpy.data.objects["Cube"]
    shapes.world((1, 1, 1))
    scene.view_settings.view_transform = "Standard"
    scene.eevee.taa_samples, scene.eevee.use_shadows = 1, False
    cube.data.materials.clear()
    shapes.shade(cube, "PHONG", **RED)
    for name, place in (("Front", (-0.6, -2, 0.6)), ("Behind", (1, 3, -0.8))):
        shapes.add(name, cube.data, place).scale = (0.3,) * 3
    points = {"cube": MIDDLE, "front": (-0.6, -2.3, 0.6), "behind": (0.85, 3, -0.7)}
    window.look_from_front(6)
    window.space.overlay.show_cursor = False
    shading.type = "MATERIAL"
    shading.use_scene_world = shading.use_scene_lights = True
    for overlays in (True, False):
        window.space.overlay.show_overlays = overlays
        yield from window.shot(f"overlays_{overlays}", **points)

    shapes.shade(cube, "PHONG", ambient=0.0, diffuse=1.0)
    shapes.light("SUN", (0, -30, 0), np.pi / 2)
    yield from window.shot("sun", **points)
    scene.rtshading.enabled = False
    yield from window.shot("switched_off", **points)
    scene.rtshading.enabled, shading.type = True, "SOLID"
    yield from window.shot("solid_again", **points)
    window.facts["error"] = window.module("blender.shade.viewport").drawing.error


def _check_this_machine(window):
    with window.in_viewport():
        bpy.ops.screen.screen_full_area()
    yield
    area = window.areas[0]
    area.type, bpy.context.preferences.active_section = "PREFERENCES", "ADDONS"
    bpy.context.window_manager.addon_search = "RT Shading"
    yield
    names = {(type(each), each.name) for each in bpy.data.user_map()}
    with bpy.context.temp_override(window=window.window, area=area):
        bpy.ops.preferences.addon_expand(module=window.module("api").__package__.removesuffix(".api"))
        bpy.ops.rtshading.check_machine("INVOKE_DEFAULT")
    preferences = window.module("doctor.preferences").Preferences
    yield from window.wait_until(lambda: preferences.last_report)
    yield from window.shot("preferences")
    window.facts["clipboard"] = bpy.context.window_manager.clipboard
    window.facts["left_behind"] = [
        name for _, name in {(type(each), each.name) for each in bpy.data.user_map()} ^ names
    ]
