"""Uses the lab."""

import traceback
from unittest.mock import patch

import bpy
import numpy as np

from tools import shapes

from .behaviour import RED

LOBE = (0.3, 0, 1.7)
POINTS = {"left": (-0.5, -1, 0.5), "right": (0.5, -1, 0.5)}


def play(window):
    bpy.data.objects.remove(bpy.data.objects["Light"])
    shapes.world((1, 1, 1))
    cube = shapes.shade(bpy.data.objects["Cube"], "PHONG", **RED)
    cube.data.materials.clear()
    window.look_from_front()
    yield from window.open_tab()
    window.open_panels(*window.module("blender.lab.ui.panels").CLASSES)
    for part in (_split, _plots, _own_code, _rendered, _motion, _failure):
        yield from part(window, bpy.context.scene.rtshading, cube)
    with window.in_viewport():
        bpy.ops.rtshading.add_sample(sample="surface_detail")
    window.open_panels(*window.module("blender.shade.ui.scene_panels").CLASSES)
    window.module("blender.shade.canvases").SAMPLES = 1  # the dearest frame of all scenarios
    yield from window.shot("sample")


def _split(window, stored, cube):
    """From above, Banks has a highlight all over the face, and Phong has none."""
    shapes.shade(cube, "PHONG", specular=1.0, shininess=200)
    sun = shapes.light("SUN", (0, -20, 20), 2.0)
    cube.rtshading.tangent_rotation = np.pi / 2
    stored.split, stored.split_model = True, "BANKS"
    yield from window.shot("split", **POINTS)
    region = window.region()
    x, y = window.window.x + region.x, len(window.screen()) - window.window.y - region.y - region.height // 4
    middle = x + region.width // 2
    for words in (
        ("mousemove", middle - 2, y),
        ("mousemove", middle, y),
        ("mousedown", 1),
        ("mousemove", middle + 40, y),
        ("mousemove", x + 3 * region.width // 4, y),
        ("mouseup", 1),
    ):
        window.send(*words)
        yield from window.shot("dragged", **POINTS)
    window.send("mousemove", 0, 0)
    window.facts["dragged_to"] = stored.split_position
    stored.split = False
    bpy.data.objects.remove(sun)


def _plots(window, stored, cube):
    shapes.select(cube)
    shapes.shade(cube, "COOK_TORRANCE", diffuse=0.8, specular=1.0)
    bpy.context.scene.cursor.location = (0, 0, 1.2)
    stored.show_lobe = stored.show_plots = True
    yield from window.shot("plots", lobe=LOBE)
    cube.rtshading.diffuse = 2.5
    yield from window.shot("plots_changed")
    window.facts["warning"] = window.module("blender.lab.overlays").lab.warning
    stored.show_lobe = stored.show_plots = False
    shapes.shade(cube, "PHONG", **RED)


def _own_code(window, stored, cube):
    sun, text = shapes.light("SUN", (0, -20, 0), 1.0), bpy.data.texts.new("mine.glsl")
    source = "vec3 radiance(Parameters p, vec3 color, Directions d)\n{{ return {}; }}\n{}"
    text.from_string(source.format("vec3(0.0, 0.5, 0.0)", ""))
    shapes.shade(cube, "CUSTOM", custom_text=text, ambient=0.0)
    yield from window.shot("own", **POINTS)
    drawing = window.module("blender.shade.viewport").drawing
    text.from_string(source.format("vec3(0.0, 0.0, p.blue)", "// parameter float blue 0.5 0 1"))
    yield from window.wait_until(lambda: "rtshading_blue" in cube)
    yield from window.shot("edited", **POINTS)
    window.facts["new_slider"] = "rtshading_blue" in cube
    text.from_string(source.format("nope", ""))
    yield from window.wait_until(lambda: drawing.notices(window.space))
    yield from window.shot("broken", **POINTS)
    window.facts["code_notices"] = drawing.notices(window.space)
    shapes.shade(cube, "PHONG", **RED)
    bpy.data.objects.remove(sun)


def _rendered(window, stored, cube):
    scene = bpy.context.scene
    scene.render.engine, window.space.shading.type = "RTSHADING", "RENDERED"
    scene.view_settings.view_transform, scene.view_settings.exposure = "Standard", -1
    next(area for area in window.window.screen.areas if area.type == "PROPERTIES").spaces[
        0
    ].context = "RENDER"
    yield from window.shot("rendered", **POINTS)

    broken = shapes.shade(shapes.add("Broken", cube.data, (0, 0, 4)), "CUSTOM")
    sun = shapes.light("SUN", (0, -20, 0), np.pi)
    stored.environment, cube.rtshading.diffuse = "CUBEMAP", 1
    yield from window.shot("rendered_with_faults", **POINTS)
    window.facts["rendered_notices"] = window.module("blender.shade.viewport").drawing.notices(window.space)
    stored.environment, cube.rtshading.diffuse = "WORLD", 0
    bpy.data.batch_remove([broken, sun])

    scene.render.resolution_percentage, scene.render.filepath = 10, str(window.folder / "f12.png")
    bpy.context.preferences.view.render_display_type = "NONE"
    with window.in_viewport():
        bpy.ops.render.render("INVOKE_DEFAULT", write_still=True)
    yield from window.wait_until(
        lambda: (window.folder / "f12.png").exists() and not bpy.app.is_job_running("RENDER")
    )
    picture = bpy.data.images.load(scene.render.filepath)
    window.facts["f12"] = np.array(picture.pixels).reshape(108, 192, 4)[54, 96, :3].tolist()
    window.space.shading.type = "SOLID"


def _motion(window, stored, cube):
    before, updates = window.space.region_3d.view_rotation.copy(), window.module("blender.draw.live_updates")
    stored.turntable = stored.orbit_lights = stored.show_frame_time = True
    yield from window.wait_until(lambda: updates.clock.table > 0.5)
    window.save("turning", window.screen())
    window.facts["turned"] = before.rotation_difference(window.space.region_3d.view_rotation).angle
    window.facts["frame_seconds"] = window.module("blender.draw.resources").resources().frame_seconds
    stored.turntable = stored.orbit_lights = stored.show_frame_time = False
    yield from window.shot("stopped", lobe=LOBE)
    window.facts["timer_left"] = bpy.app.timers.is_registered(updates._move)


def _failure(window, stored, cube):
    stored.enabled = window.space.show_region_ui = False
    yield from window.shot("off")
    with (
        patch.object(
            window.module("rendering.passes.surfaces"),
            "submit",
            side_effect=ZeroDivisionError("made to fail"),
        ),
        patch.object(traceback, "print_exc") as printing,
    ):
        stored.enabled = True
        for _ in range(3):
            window.areas[0].tag_redraw()
            yield from window.shot("failed")
        window.facts["failure"] = window.module("blender.shade.viewport").drawing.error
        window.facts["printed"] = printing.call_count
    window.space.show_region_ui = True
