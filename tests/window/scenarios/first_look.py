"""A first look: Shade Scene, a procedural material, the studio light, Material Preview, a viewport render."""

import bpy
import numpy as np

from tools import shapes


def play(window):
    drawing, scene = window.module("blender.shade.viewport").drawing, bpy.context.scene
    scene.rtshading.node_texture_size, scene.rtshading.shadow_resolution = "256", "256"
    bpy.data.objects.remove(bpy.data.objects["Cube"])
    window.space.overlay.show_overlays = False
    yield from window.open_tab()
    window.look_from_front()
    with window.in_viewport():
        ball = shapes.sphere("Ball", segments=24)
    tree = _material(ball)
    checks = tree.nodes.new("ShaderNodeTexChecker")
    checks.inputs["Scale"].default_value = 2
    checks.inputs["Color1"].default_value, checks.inputs["Color2"].default_value = (1, 0, 0, 1), (0, 0, 1, 1)
    tree.links.new(checks.outputs[0], tree.nodes["Principled BSDF"].inputs["Base Color"])
    bpy.data.objects["Light"].location = (0, 0, 0)
    with window.in_viewport():
        bpy.ops.ed.undo_push()
        bpy.ops.rtshading.shade_scene("EXEC_DEFAULT", True)

    def shot(name, **points):
        yield from window.shot(name, left=(-0.5, 0, 0.4), right=(0.5, 0, 0.4), **points)

    waiting = window.module("blender.read.evaluated.background").for_viewports.waiting
    yield from window.wait_until(lambda: waiting)
    window.facts["awaited"] = [job.name for job in waiting.values()]
    yield
    window.save("waiting", window.screen())
    yield from shot("dark")
    is_left_dark = window.module("blender.shade.darkness").is_left_dark
    window.facts["is_dark"] = is_left_dark(ball, drawing.lit_scene(window.space))

    scene.rtshading.viewport_light = "STUDIO"
    yield from shot("studio")
    window.facts["frames_at_rest"] = yield from window.count_frames()
    yield from _drag_sun(window)
    yield from shot("turned")
    window.facts["turn"] = scene.rtshading.studio_turn[:]

    scene.render.resolution_x, scene.render.resolution_y, scene.rtshading.samples = 160, 90, 2
    bpy.context.preferences.view.render_display_type = "NONE"
    with window.in_viewport():
        bpy.ops.rtshading.render_viewport()
    pixels = np.reshape(bpy.data.images["RT Shading Viewport"].pixels, (90, 160, 4))
    window.facts["rendered"] = pixels[49, [75, 85], :3].tolist()

    with window.in_viewport():
        bpy.ops.ed.undo()
    window.facts["undone"] = [
        bpy.data.objects["Ball"].rtshading.model,
        bpy.context.scene.rtshading.environment_light,
    ]
    yield from _preview(window, shot)
    window.facts["error"] = drawing.error


def _material(wearer):
    wearer.data.materials.clear()
    wearer.data.materials.append(bpy.data.materials.new("Checks"))
    wearer.active_material.use_nodes = True
    return wearer.active_material.node_tree


def _drag_sun(window):
    with window.in_viewport():
        x, y = window.module("blender.shade.ui.view_operators").studio_handle(bpy.context)
    region = window.region()
    x, y = int(window.window.x + region.x + x), len(window.screen()) - int(window.window.y + region.y + y)
    moves = [
        ("mousemove", x - 2, y),
        ("mousemove", x, y),
        ("mousedown", 1),
        ("mousemove", x + 150, y),
        ("mouseup", 1),
    ]
    for words in moves:
        window.send(*words)
        yield from window.shot("turned")


def _preview(window, shot):
    """A mirror, as EEVEE draws it and then as we do."""
    ball, shading = bpy.data.objects["Ball"], window.space.shading
    inputs = _material(ball).nodes["Principled BSDF"].inputs
    inputs["Metallic"].default_value, inputs["Roughness"].default_value = 1, 0
    bpy.context.scene.eevee.taa_samples = 1
    shading.type, shading.studio_light = "MATERIAL", "courtyard.exr"
    shading.studiolight_rotate_z, shading.studiolight_intensity = 1.0, 0.5
    yield from shot("eevee", centre=(0, 0, 0))
    with window.in_viewport():
        bpy.ops.rtshading.shade_scene()
    yield from shot("preview", centre=(0, 0, 0))
