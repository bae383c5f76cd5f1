"""What is read by way of a scratch mesh or image, which Blender may announce as a change."""

import bpy

from tools import shapes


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
