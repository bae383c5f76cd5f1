"""Takes a BRDF from a file to an export, as docs/brdf-to-engine.md does."""

import shutil

import bpy

from tools import shapes
from tools.build import ROOT

POINTS = {"ball": (0, -1, 0)}


def play(window):
    scene = bpy.context.scene
    bpy.data.objects.remove(bpy.data.objects["Cube"])
    ball = shapes.sphere("Ball", segments=128)
    shapes.select(bpy.data.objects["Light"])
    shapes.aim(bpy.data.objects["Light"]).location = (-3, -4, 4)
    scene.rtshading.environment, scene.rtshading.viewport_hdri = "BUNDLED", "COURTYARD"
    overlay = window.space.overlay
    overlay.show_floor = overlay.show_axis_x = overlay.show_axis_y = False
    scene.cursor.location = (0, 0, 1.05)
    window.look_from_front(5.6, perspective=True)
    window.space.region_3d.view_location, window.space.show_region_toolbar = (-0.2, 0, 0.3), False
    with window.in_viewport():
        bpy.ops.screen.screen_full_area()
    yield
    yield from window.open_tab()
    in_the_way = [
        each for name in ("panels", "live") for each in window.module(f"blender.bake.ui.{name}").CLASSES
    ]
    for panel in in_the_way[::-1]:
        bpy.utils.unregister_class(panel)
    window.open_panels(*window.module("blender.lab.ui.panels").CLASSES)

    bpy.ops.wm.save_as_mainfile(filepath=str(window.folder / "paint.blend"))
    yield from _drop(
        window, shutil.copy(ROOT / "glsl/examples/car_paint.brdf", window.folder / "car_paint.brdf")
    )
    yield from window.shot("dropped", **POINTS)
    window.facts["sliders"] = sorted(name for name in ball.keys() if name.startswith("rtshading_"))  # noqa: SIM118

    scene.rtshading.show_plots = scene.rtshading.log_plots = True
    yield from window.shot("plotted")
    with window.in_viewport():
        bpy.ops.rtshading.check_brdf()
    yield from window.shot("checked")
    findings = window.module("blender.lab.findings").findings
    window.facts["checks"] = [findings.checks.reciprocity.text, findings.checks.energy.text]

    with window.in_viewport():
        bpy.ops.rtshading.fit_models()
    yield from window.shot("fitted", **POINTS)
    with window.in_viewport():
        bpy.ops.rtshading.choose_fit(use=True)
        bpy.ops.rtshading.export_shader(filepath=str(window.folder / "paint.html"), target="WEB")
    yield from window.shot("used", **POINTS)
    window.facts["model"] = ball.rtshading.model

    scene.rtshading.show_plots = False
    with window.in_viewport():
        bpy.ops.rtshading.load_measured("INVOKE_DEFAULT")
    yield
    window.send("type", "blue met")
    yield from window.shot("searching")
    window.send("key", "Return")
    yield from window.wait_until(
        lambda: ball.rtshading.lambert_base and ball.rtshading.color[2] > ball.rtshading.color[0]
    )
    yield from window.shot("measured", **POINTS)
    for panel in in_the_way:
        bpy.utils.register_class(panel)


def _drop(window, path):
    """On the ball, which is not selected. This is the operator that Blender calls for a dropped file."""
    x, y = window.pixel_of((0, -1, -0.5))
    for step in (2, 0):
        window.send("mousemove", x + step, len(window.screen()) - y)
        yield from window.shot("before", **POINTS)
    with window.in_viewport():
        bpy.ops.wm.drop_import_file("INVOKE_DEFAULT", directory=str(path.parent), files=[{"name": path.name}])
