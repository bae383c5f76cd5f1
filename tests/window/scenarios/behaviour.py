"""Uses Blender with drawing on. Shaded objects are plain red, so that a pixel tells who drew it."""

import bpy
import numpy as np

from tools import shapes

RED = {"color": (0.5, 0.0, 0.0), "ambient": 1.0, "diffuse": 0.0, "specular": 0.0}
MIDDLE = (0.3, -1, 0.3)


def play(window):
    bpy.data.batch_remove([bpy.data.objects[name] for name in ("Light", "Camera")])
    shapes.world((1, 1, 1))
    _cube().data.materials.clear()
    window.space.overlay.show_cursor = False
    window.look_from_front()
    yield
    for part in (_basics, _depth, _visibility, _editing, _shadows, _surroundings, _holes, _lights, _files):
        yield from part(window)


def _cube():
    return bpy.data.objects["Cube"]


def _basics(window):
    system = bpy.context.preferences.system
    system.viewport_aa = "8"  # as users have it
    yield from window.shot("no_model", cube=MIDDLE)
    shapes.shade(_cube(), "PHONG", **RED)
    yield from window.shot("model", cube=MIDDLE, edge=(1, -1, 0.3))
    bpy.context.scene.rtshading.enabled = False
    yield from window.shot("switched_off", cube=MIDDLE)
    bpy.context.scene.rtshading.enabled = True
    window.space.show_gizmo_object_translate = True
    yield from window.shot("gizmo", centre=(0, 0, 0))
    window.space.show_gizmo_object_translate = False

    work = window.module("blender.draw.resources").resources().renderer.work
    before = work.copy()
    _cube().rotation_euler.y, _cube().rtshading.shininess = 0.2, 10
    _cube().select_set(False)
    window.look_from_front(9)
    yield from window.shot("slanted", cube=MIDDLE, edge=(0.199, -1, 0.98))
    window.facts["work_of_moving"] = dict(work - before)
    _cube().rotation_euler.y, _cube().scale.x = 0, -1
    yield from window.shot("mirrored", cube=MIDDLE)
    _cube().scale.x, system.viewport_aa = 1, "OFF"


def _depth(window):
    with window.in_viewport():
        front, behind = (
            shapes.sphere("Front", 0.3, (-0.6, -2, 0.6)),
            shapes.sphere("Behind", 0.6, (1, 3, -0.8)),
        )
    _cube().rotation_euler.z = 0.02
    shapes.select(front)
    points = {"cube": MIDDLE, "front": (-0.5, -2.3, 0.6), "behind": (0.8, 3, -0.7)}
    for perspective in (False, True):
        for overlays in (True, False):
            window.look_from_front(perspective=perspective)
            window.space.overlay.show_overlays = overlays
            yield from window.shot(f"depth_{perspective}_{overlays}", **points)
    window.space.overlay.show_overlays = True
    window.look_from_front()
    behind.show_in_front = True
    yield from window.shot("plain_in_front", **points)
    behind.show_in_front, _cube().show_in_front = False, True
    yield from window.shot("shaded_in_front", **points)
    _cube().show_in_front, _cube().rotation_euler.z = False, 0
    bpy.data.batch_remove([front, behind])

    ground = shapes.shade(shapes.sheet("Ground"), "PHONG", **RED)
    ground.scale, ground.location.z = (300, 300, 1), -2
    window.space.overlay.show_overlays = False
    window.look_from_front(perspective=True)
    yield from window.shot("grazing", near=(3, 0, -2), far=(25, 90, -2))
    bpy.data.objects.remove(ground)
    window.look_from_front()
    window.space.overlay.show_overlays = True
    window.space.shading.show_xray = True
    yield from window.shot("xray", cube=MIDDLE)
    window.space.shading.show_xray = False


def _visibility(window):
    other = shapes.shade(shapes.add("Other", _cube().data, (0, 0, 2.3)), "PHONG", **RED)
    points = {"cube": MIDDLE, "other": (0.3, -1, 2.6)}
    with window.in_viewport():
        bpy.ops.screen.area_split(direction="VERTICAL")
    yield
    shapes.select(_cube())
    with window.in_viewport(1):
        bpy.ops.view3d.localview(frame_selected=False)
    yield from window.shot("global_view", 0, **points)
    yield from window.shot("local_view", 1, **points)
    with window.in_viewport(1):
        bpy.ops.screen.area_close()
    yield
    other.hide_set(True)
    yield from window.shot("hidden", **points)
    other.hide_set(False)
    bpy.context.view_layer.layer_collection.children[0].hide_viewport = True
    yield from window.shot("collection_hidden", **points)
    bpy.context.view_layer.layer_collection.children[0].hide_viewport = False
    bpy.data.objects.remove(other)


def _editing(window):
    points = {"cube": MIDDLE, "moved": (0.3, -1, 2.3), "wire": (0, -1, 0.4)}
    shapes.select(_cube())
    with window.in_viewport():
        bpy.ops.ed.undo_push()
        bpy.ops.object.mode_set(mode="EDIT")
        bpy.ops.mesh.subdivide()
        bpy.ops.mesh.select_all(action="DESELECT")
    window.space.overlay.show_axis_z = window.space.overlay.show_ortho_grid = False
    yield from window.shot("edit_mode", **points)
    with window.in_viewport():
        bpy.ops.mesh.select_all(action="SELECT")
        bpy.ops.transform.translate(value=(0, 0, 2))
        bpy.ops.mesh.select_all(action="DESELECT")
    yield from window.shot("edited", **points)
    with window.in_viewport():
        bpy.ops.mesh.hide(unselected=True)
    yield from window.shot("faces_hidden", **points)
    with window.in_viewport():
        bpy.ops.object.mode_set(mode="OBJECT")
        bpy.ops.ed.undo_push()
    yield from window.shot("left_edit_mode", **points)
    with window.in_viewport():
        bpy.ops.ed.undo()
    yield from window.shot("undone", **points)

    for frame, height in ((1, 0), (10, 2)):
        _cube().location.z = height
        _cube().keyframe_insert("location", frame=frame)
    bpy.context.scene.frame_set(1)
    yield from window.shot("frame_1", **points)
    bpy.context.scene.frame_set(10)
    yield from window.shot("frame_10", **points)
    bpy.context.scene.frame_set(1)


def _shadows(window):
    stored, plain = bpy.context.scene.rtshading, shapes.sheet("Wall")
    plain.scale, plain.location.y, plain.rotation_euler.x = (4, 4, 4), 2, np.pi / 2
    sun = shapes.light("SUN", (-30, -30, 0), 10.0)
    window.space.overlay.show_overlays = False
    points = {"shadow": (3, 2, 0), "lit": (3, 2, 2), "cube": MIDDLE}
    plain.rtshading.planar_receiver = True
    for method in ("NONE", "PLANAR", "MAP"):
        stored.shadows = method
        yield from window.shot(f"shadows_{method}", **points)
    bpy.data.batch_remove([plain, sun, sun.data])


def _surroundings(window):
    stored, points = (
        bpy.context.scene.rtshading,
        {"cube": MIDDLE, "sky": (2.5, 0, 1.5), "plain": (-2.2, 0, 0.2)},
    )
    with window.in_viewport():
        plain = shapes.sphere("Plain", 0.5, (-2, 0, 0))
    shapes.shade(_cube(), "PHONG", surface="GLASS", shininess=1000)
    window.look_from_front(perspective=True)
    yield from window.shot("glass", **points)
    stored.skybox = window.space.overlay.show_overlays = True
    yield from window.shot("skybox", **points)
    shapes.world((0.5, 0, 0))
    stored.viewport_hdri = "NONE"
    yield from window.shot("plain_sky", **points)
    shapes.world((1, 1, 1))
    stored.environment, stored.cubemap = "CUBEMAP", "/absent.png"
    yield from window.shot("no_cubemap", **points)
    window.facts["cubemap_notices"] = window.module("blender.shade.viewport").drawing.notices(window.space)
    stored.skybox, stored.environment, _cube().rtshading.surface = False, "WORLD", "OPAQUE"
    bpy.data.objects.remove(plain)
    window.look_from_front()


def _holes(window):
    """The whole cube sinks by half its size, and Blender's own must not show around it."""
    black = bpy.data.images.new("Black", 1, 1)
    shapes.shade(_cube(), "PHONG", detail="DISPLACE", height_map=black, height_scale=0.87, subdivisions=0)
    window.space.overlay.show_overlays = False
    yield from window.shot("displaced", cube=MIDDLE, shell=(0.8, -1, 0.8), background=(2, 0, 2))
    _cube().rtshading.detail, window.space.overlay.show_overlays = "NONE", True


def _lights(window):
    shapes.shade(_cube(), "PHONG", ambient=0.0, diffuse=1.0)
    yield from window.shot("headlight", cube=MIDDLE)
    shapes.light("SUN", (0, -30, 0), np.pi / 2)
    yield from window.shot("sun", cube=MIDDLE)
    with window.in_viewport():
        bpy.ops.view3d.localview(frame_selected=False)
    yield from window.shot("sun_in_local_view", cube=MIDDLE)
    with window.in_viewport():
        bpy.ops.view3d.localview(frame_selected=False)
    for index in range(65):
        shapes.light("POINT", (40, 40, index), 1 + index, use_shadow=False).name = f"Lamp {index}"
    yield from window.open_tab()
    yield from window.shot("many_lights")
    window.facts["notices"] = window.module("blender.shade.viewport").drawing.notices(window.space)


def _files(window):
    path = str(window.folder / "saved.blend")
    bpy.ops.wm.save_as_mainfile(filepath=path)
    bpy.ops.wm.read_homefile(use_factory_startup=True, load_ui=False)
    yield
    window.look_from_front()
    yield from window.shot("other_file", cube=MIDDLE)
    bpy.ops.wm.open_mainfile(filepath=path, load_ui=False)
    yield
    window.look_from_front()
    yield from window.shot("reopened", cube=MIDDLE)
    window.facts["error"] = window.module("blender.shade.viewport").drawing.error
    bpy.ops.preferences.addon_disable(module="bl_ext.user_default.rtshading")
    window.areas[0].tag_redraw()
    yield from window.shot("disabled", cube=MIDDLE)
