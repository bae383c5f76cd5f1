"""What could keep the viewport busy for ever: scratch meshes and images, and a reading that fails."""

from unittest.mock import patch

import bpy

from tools import shapes

from .actions import textured


def play(window):
    scene, frames = bpy.context.scene, window.facts.setdefault("frames", {})
    scene.render.engine, scene.rtshading.shadow_resolution = "RTSHADING", "256"
    bpy.data.objects.remove(bpy.data.objects["Cube"])
    with window.in_viewport():
        bpy.ops.mesh.primitive_cone_add()  # its base is an n-gon
    cone = shapes.shade(bpy.context.view_layer.objects.active, "PHONG", surface="METAL")
    yield from window.open_tab()

    def count(name):
        for shading in ("SOLID", "RENDERED"):
            window.space.shading.type = shading
            yield from window.shot(name)
            frames[f"{name} in {shading}"] = yield from window.count_frames()

    scene.rtshading.show_frames = True
    yield from count("tangent_frames")
    scene.rtshading.show_frames = False

    picture = bpy.data.images.new("No cubemap", 7000, 10)  # so wide that it is scaled before it is refused
    picture.save(filepath=str(window.folder / "wide.png"))
    (window.folder / "broken.png").write_text("no picture")
    scene.rtshading.environment = "CUBEMAP"
    for name in ("wide", "broken"):
        scene.rtshading.cubemap = str(window.folder / f"{name}.png")
        yield from count(f"{name}_cubemap")
    scene.rtshading.environment = "WORLD"

    cone.rtshading.normal_map, cone.rtshading.detail = bpy.data.images.new("Map", 8, 8), "NORMAL"
    with window.in_viewport():
        bpy.ops.object.mode_set(mode="EDIT")
    yield from count("edit_mode")
    with window.in_viewport():
        bpy.ops.object.mode_set(mode="OBJECT")
    yield from _fail_half_way(window, cone)

    window.space.shading.type = "SOLID"
    yield from window.shot("solid")
    bpy.data.objects.remove(cone)
    yield from window.shot("deleted")
    window.facts["keeps_deleted"] = bool(
        window.module("blender.shade.viewport").drawing.lit_scene(window.space)
    )


def _fail_half_way(window, cone):
    viewport = window.module("blender.shade.viewport")
    read_scenes, background = viewport.read_scenes, viewport.for_viewports

    def read_and_fail(*arguments):
        read_scenes(*arguments)
        raise viewport.Error("made to fail")

    with patch.object(viewport, "read_scenes", read_and_fail):
        bpy.context.scene.rtshading.node_texture_size = "256"
        shapes.shade(cone, "PRINCIPLED", from_material=True).active_material = textured(
            "Own", "ShaderNodeTexNoise"
        )
        yield from window.wait_until(lambda: background.waiting)
        yield from window.wait_until(lambda: not background.waiting)
        window.facts.update(error=viewport.drawing.error, results=background.results)
