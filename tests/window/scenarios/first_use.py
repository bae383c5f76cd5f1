"""A first use: choose models, bake, and look at what the panel offers."""

import time

import bpy
import numpy as np

from tools import shapes


def play(window):
    scene = bpy.context.scene
    bpy.data.batch_remove([bpy.data.objects[name] for name in ("Cube", "Light", "Camera")])
    with window.in_viewport():
        bpy.ops.screen.screen_full_area()
    yield
    yield from window.open_tab()
    with window.in_viewport():
        low, high = _build(window)
    yield from window.shot("before_bake", ring=_ON_RING)

    running = window.module("blender.ui.stepped_operator").SteppedOperator
    window.facts["embree"] = window.module("baking.surfaces.embree").c_library() is not None
    scene.rtshading.bake.size = 1024
    high.hide_set(False)
    shapes.select(low, high)
    with window.in_viewport():
        window.facts["invoked"] = list(bpy.ops.rtshading.bake_normal_map("INVOKE_DEFAULT"))
    yield from window.wait_until(lambda: running.running is None)
    high.hide_set(True)
    yield from window.shot("after_bake", ring=_ON_RING)

    yield from _cancel(window, low, high, running)
    yield from _overlays(window, low, high)


_ON_RING = (-0.1, -2.95, -1.05)


def _build(window):
    looks = (
        ("Phong", "CLASSIC_PHONG", (1.0, 0.1, 0.07)),
        ("Blinn-Phong", "PLASTIC", (0.06, 0.4, 0.12)),
        ("Banks", "SATIN", (0.32, 0.1, 0.6)),
        ("Cook-Torrance", "GOLD", None),
        ("Ashikhmin-Shirley", "BRUSHED_STEEL", None),
    )
    for column, (name, preset, color) in enumerate(looks):
        ball = shapes.sphere(name, 0.8, (1.85 * (column - 2), 1.5, 1.4))
        bpy.ops.rtshading.apply_preset(preset=preset)
        ball.rtshading.color = color or ball.rtshading.color
    low, high = shapes.torus("ring_low", 48, 20), shapes.torus("ring_high", 576, 192, shapes.woven)
    for ring in (low, high):
        ring.location, ring.scale, ring.rotation_euler.x = (0, -1, -0.9), (1.5, 1.5, 1.5), 0.35
    high.hide_set(True)
    shapes.shade(low, "COOK_TORRANCE", color=(0.5, 0.16, 0.04), specular=1.0)
    shapes.light("SUN", (-15, -21, 21), 3.2)
    shapes.light("SUN", (24, -6, 3), 1.0, color=(0.6, 0.75, 1.0))
    shapes.select(low)
    overlay = window.space.overlay
    overlay.show_cursor = overlay.show_floor = overlay.show_axis_x = overlay.show_axis_y = False
    overlay.show_extras = False
    view = window.space.region_3d
    view.view_rotation, view.view_location, view.view_distance = (0.82, 0.572, 0, 0), (0.75, 0, 0.1), 9.6
    return low, high


def _cancel(window, low, high, running):
    before = np.array(low.rtshading.normal_map.pixels[:4096])
    high.hide_set(False)
    shapes.select(low, high)
    with window.in_viewport():
        bpy.ops.rtshading.bake_normal_map("INVOKE_DEFAULT", size=4096, samples=64)
    yield from window.wait_until(lambda: running.running.stage == "Casting rays")
    for _ in range(8):
        yield
    window.save("baking", window.screen())
    window.facts["fraction_at_escape"] = running.running.fraction
    window.send("mousemove", *window.pixel_of((0, 0, 0)), "key", "Escape")
    pressed = time.monotonic()
    yield from window.wait_until(lambda: running.running is None)
    window.facts["escape_seconds"] = time.monotonic() - pressed
    image = low.rtshading.normal_map
    window.facts["map_kept"] = image.size[0] == 1024 and np.array_equal(before, image.pixels[:4096])


def _overlays(window, low, high):
    stored = bpy.context.scene.rtshading
    with window.in_viewport():
        bpy.ops.rtshading.preview_cage()
    high.hide_set(True)
    shapes.select(low)
    yield from window.shot("cage", ring=_ON_RING)
    with window.in_viewport():
        bpy.ops.rtshading.hide_cage()
    low.rtshading.model = "NONE"
    stored.show_heat_map = True
    yield from window.shot("heat_map", ring=_ON_RING)
    stored.show_heat_map, stored.show_frames = False, True
    yield from window.shot("frames", ring=_ON_RING)

    stored.show_frames = False
    with window.in_viewport():
        bpy.ops.rtshading.match_pairs()
    yield from window.shot("bake_sets")
    low.data.materials.append(shapes.shade(bpy.data.materials.new("Silk"), "COOK_TORRANCE", use_ior_rgb=True))
    shapes.shade(low, "BANKS", surface="GLASS", detail="PARALLAX")
    previewed = [each for each in bpy.data.materials if each.preview]  # as the startup file's is
    window.open_all_panels()
    bpy.context.preferences.view.ui_scale = 0.5
    yield from window.shot("all_panels")
    window.facts["previews"] = [
        each.name for each in bpy.data.materials if each.preview and each not in previewed
    ]
