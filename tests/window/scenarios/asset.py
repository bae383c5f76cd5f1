"""From a sculpt to a .glb, in the startup file. A model named in model.txt stands in for the sculpt."""

import bpy

from tools import shapes


def play(window):
    scene = bpy.context.scene
    bpy.data.objects.remove(bpy.data.objects["Cube"])
    bpy.data.objects["Light"].data.energy = 0
    yield from window.maximize()
    yield from window.open_tab()
    with window.in_viewport():
        highs = _sculpt(window)
        shapes.select(*highs)
        bpy.ops.view3d.view_selected()
    view, point = window.space.region_3d, _front_of(window, highs[0])
    view.view_distance *= 1.15
    scene.rtshading.bake.size, scene.rtshading.bake.occlusion_rays = 256, 16
    scene.rtshading.bake.triangles = 2000

    yield from run_invoked(window, bpy.ops.rtshading.make_low)
    low = bpy.context.view_layer.objects.active
    scene.rtshading.bake.target = "GLTF"
    yield from window.shot("low", point=point)

    low.data.uv_layers.remove(low.data.uv_layers[0])
    window.send("mousemove", *window.pixel_of(point))
    yield from run_invoked(window, bpy.ops.rtshading.bake)
    yield from window.shot("offer")
    window.send("key", "Return")
    yield from window.wait_until(lambda: low.rtshading.baked)
    window.facts["visible"] = [each.visible_get() for each in (low, *highs)]
    yield from window.shot("baked", point=point)

    with window.in_viewport():
        bpy.ops.rtshading.show_high()
    window.facts["flipped"] = [each.visible_get() for each in (low, *highs)]
    yield from window.shot("high", point=point)
    with window.in_viewport():
        bpy.ops.rtshading.show_map(name="ROUGHNESS")
    yield from window.shot("roughness", point=point)
    with window.in_viewport():
        bpy.ops.rtshading.show_map()
        bpy.ops.rtshading.export(filepath=str(window.folder / "asset.glb"))
    window.facts["scenes"] = bpy.data.scenes.keys()

    scene.rtshading.bake.size = 64
    for high in highs:
        high.scale *= 100
    yield from run_invoked(window, bpy.ops.rtshading.bake)
    yield from window.shot("failed")
    yield from run_invoked(window, bpy.ops.rtshading.mend)
    window.facts["mended"] = (
        window.module("blender.bake.overlays").findings.outcomes[0].report.failure is None
    )

    with window.in_viewport():
        bpy.ops.rtshading.add_packing()
    window.open_panels(*window.module("blender.bake.ui.panels").CLASSES[3:])
    bpy.context.preferences.view.ui_scale = 0.5
    yield from window.shot("panels")


def _sculpt(window):
    if (named := window.folder / "model.txt").exists():
        return window.module("blender.files.model_files").load_objects(window.folder / named.read_text())
    high = shapes.torus("ring", 288, 96, shapes.woven)
    high.data.materials.append(material := bpy.data.materials.new("Wicker"))
    shader = window.module("blender.compat").ensure_node_tree(material).nodes["Principled BSDF"]
    shader.inputs["Base Color"].default_value, shader.inputs["Roughness"].default_value = (
        (0.5, 0.16, 0.04, 1),
        0.4,
    )
    return [high]


def _front_of(window, high):
    eye = window.space.region_3d.view_rotation.to_matrix().col[2]
    return max((high.matrix_world @ face.center for face in high.data.polygons), key=eye.dot)


def run_invoked(window, operator):
    with window.in_viewport():
        operator("INVOKE_DEFAULT")
    stepped = window.module("blender.ui.stepped_operator").SteppedOperator
    yield from window.wait_until(lambda: stepped.running is None)
