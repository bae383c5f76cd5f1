"""Live Bake on a woven ring: a change of distances, painting, and then the real bake."""

import bpy

from tools import shapes

POINTS = {"painted": (1.0, -0.4, 0), "other": (-1.0, -0.4, 0)}


def play(window):
    bpy.data.objects.remove(bpy.data.objects["Cube"])
    yield from window.maximize()
    low, high = shapes.torus("ring_low", 48, 20), shapes.torus("ring_high", 288, 96, shapes.woven)
    low.rotation_euler.x = high.rotation_euler.x = 1.5708
    shapes.select(low, high)
    window.look_from_front(6)
    window.space.region_3d.view_location.x = 0.75
    settings = bpy.context.scene.rtshading.bake
    settings.size = 512
    yield from window.open_tab()
    with window.in_viewport():
        bpy.ops.rtshading.live_bake()
    session = window.module("blender.bake.live.session").session

    def settled(name):
        yield from window.shot(name, **POINTS)
        yield from window.wait_until(lambda: not session.is_busy)
        yield from window.shot(name, **POINTS)

    yield from settled("live")
    with window.in_viewport():
        bpy.ops.rtshading.paint_bake_weights(what="DISTANCE")
    window.facts["mode"] = low.mode
    right = [each.index for each in low.data.vertices if each.co.x > 0.7]
    low.vertex_groups.active.add(right, 0.02, "REPLACE")
    low.data.update()
    yield from settled("painted")
    window.facts.update(error=session.error, images_while_live=bpy.data.images.keys())

    with window.in_viewport():
        bpy.ops.object.mode_set(mode="OBJECT")
        low.vertex_groups.active.add(right, 1, "REPLACE")
        bpy.ops.rtshading.bake_live("INVOKE_DEFAULT")
    yield from window.wait_until(lambda: low.rtshading.normal_map)
    yield from window.shot("baked", **POINTS)
    window.facts["is_on"] = session.choice is not None
