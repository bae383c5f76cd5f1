"""`api.render` shows the scene as it is now, and uploads only what changed."""

from unittest.mock import patch

import bpy
import numpy as np
import pytest
import gpu
from mathutils import Matrix

from rtshading_addon import api
from rtshading_addon.blender.draw.resources import resources
from rtshading_addon.blender.read import mesh_cache
from tests.helpers import census, centres, diffuse, from_above, matte, primitive, work_of
from tools import cycles, shapes


@pytest.fixture
def tile(scene):
    """A white square that fills the middle quarter of the picture's width."""
    scene.render.film_transparent = True
    shapes.light("SUN", (0, 0, 1), np.pi)
    from_above(8)
    return matte(shapes.sheet("Tile"))


def area(scene):
    """In square units."""
    return api.render(scene, 32, 32)[..., 3].sum() / 16


def middle(scene):
    alpha = api.render(scene, 32, 32)[..., 3]
    return [4 * np.average(axis, weights=alpha) for axis in centres(32)]


def test_the_picture_is_float_and_bottom_row_first(scene, tile):
    tile.location.y = -1
    picture = api.render(scene, 16, 8)
    assert (picture.shape, picture.dtype) == ((8, 16, 4), np.float32)
    assert picture[1, 8] == pytest.approx([1, 1, 1, 1], rel=1e-4)
    assert not picture[6, 8].any()
    scene.render.film_transparent = False
    shapes.world((0.1, 0.2, 0.3))
    assert api.render(scene, 16, 8)[6, 8] == pytest.approx([0.1, 0.2, 0.3, 1], rel=1e-3)


def test_samples_average_the_pixels_square(scene, tile):
    tile.location.x = 0.25
    assert api.render(scene, 8, 8, samples=16)[4, 2:7, 3] == pytest.approx([0, 0.75, 1, 0.25, 0], abs=1e-6)


def test_a_perspective_camera_frames_as_cycles_does(scene, tile):
    lens = shapes.camera((3, -4, 5)).data
    lens.lens, lens.shift_x = 35, 0.1
    assert np.abs(api.render(scene, 64, 64)[..., 3] - cycles.render(64, 1)[..., 3]).sum() <= 2


@pytest.mark.parametrize("way", ["hide_render", "hide_viewport", "hide_set", "exclude", "collection"])
def test_hidden_objects_are_not_drawn(scene, tile, way):
    collection = bpy.data.collections.new("Collection")
    scene.collection.children.link(collection)
    scene.collection.objects.unlink(tile)
    collection.objects.link(tile)
    assert area(scene) == 4
    if way == "hide_set":
        tile.hide_set(True)
    elif way == "exclude":
        bpy.context.view_layer.layer_collection.children[0].exclude = True
    else:
        setattr(*((collection, "hide_render") if way == "collection" else (tile, way)), True)
    assert area(scene) == 0


def test_modifiers_and_edits(scene, tile):
    array = tile.modifiers.new("Array", "ARRAY")
    assert area(scene) == 8
    array.count = 1
    assert area(scene) == 4
    shapes.select(tile)
    bpy.ops.object.mode_set(mode="EDIT")
    bpy.ops.mesh.select_all(action="SELECT")
    bpy.ops.transform.resize(value=(2, 2, 2))
    assert area(scene) == 16
    bpy.ops.mesh.hide()
    assert area(scene) == 0


def test_an_armature(scene, tile):
    bpy.ops.object.armature_add()
    rig = bpy.context.object
    tile.vertex_groups.new(name="Bone").add(range(4), 1, "REPLACE")
    tile.modifiers.new("Armature", "ARMATURE").object = rig
    assert middle(scene) == pytest.approx([0, 0])
    rig.pose.bones[0].location.x = 2
    assert middle(scene) == pytest.approx([2, 0])


def test_keyframed_parameters(scene, tile):
    for frame, value in ((1, 0.2), (11, 0.6)):
        tile.rtshading.diffuse = value
        tile.keyframe_insert("rtshading.diffuse", frame=frame)
    for frame, value in ((1, 0.2), (6, 0.4)):
        scene.frame_set(frame)
        assert api.render(scene, 1, 1)[0, 0, 0] == pytest.approx(value, rel=1e-3)


def test_instances_take_the_instancers_model_if_they_have_none(scene, tile):
    collection = bpy.data.collections.new("Kit")
    collection.objects.link(tile)
    tile.rtshading.model = "NONE"
    for x, strength in ((-3, 0.25), (3, 0.5)):
        empty = shapes.shade(shapes.add("Instance", None, (x, 0, 0)), "PHONG", diffuse=strength, specular=0.0)
        empty.instance_type, empty.instance_collection = "COLLECTION", collection
    assert api.render(scene, 8, 8)[4, [0, 4, 7], 0] == pytest.approx([0.25, 1, 0.5], rel=1e-4)


def test_thousands_of_instances_share_one_upload(scene, tile):
    grid = shapes.sheet("Grid", cuts=63)
    grid.scale, grid.instance_type, grid.show_instancer_for_viewport = (3.9375, 3.9375, 1), "VERTS", False
    tile.parent, tile.scale = grid, (0.01, 0.01, 1)
    tile.data.vertices[0].co.z = 0.01  # a mesh that no earlier test has uploaded
    before = resources().renderer.work["meshes"]
    assert api.render(scene, 64, 64)[..., 3].all()
    assert resources().renderer.work["meshes"] == before + 1


def test_text_is_drawn_once(scene, tile):
    bpy.data.objects.remove(tile)
    bpy.ops.object.text_add()
    shapes.shade(bpy.context.object, "PHONG", diffuse=0.5, specular=0.0)
    assert api.render(scene, 64, 64)[..., 0].max() == pytest.approx(0.5, rel=1e-4)
    assert len(resources().still.plan.scene.instances) == 1


@pytest.mark.parametrize("scale", [(-1, 1, 1), (-1, -1, -1), (1e-3, 1e-3, 1e-3), (1, 1, 0)])
def test_any_scale_keeps_the_outside_lit(scene, tile, scale):
    bpy.data.objects.remove(tile)
    cube = matte(primitive("cube"))
    diffuse(cube).material.use_backface_culling = True
    cube.scale = scale
    scene.camera.data.ortho_scale = abs(scale[0])
    assert api.render(scene, 1, 1)[0, 0, 0] == pytest.approx(1, rel=1e-4)


def test_only_what_changed_is_uploaded(scene, tile):
    ball = shapes.shade(shapes.sphere("Ball"), "ASHIKHMIN")
    ball.modifiers.new("Subdivision", "SUBSURF")
    scene.rtshading.shadows = "NONE"

    assert work_of(lambda: None) == {}
    assert work_of(lambda: setattr(ball, "location", (1, 0, 0))) == {}
    assert work_of(lambda: setattr(ball.rtshading, "specular", 0.9)) == {"materials": 1}
    assert work_of(lambda: setattr(tile.data.vertices[0], "co", (-2, -2, 0))) == {"meshes": 1}


def test_another_scene_and_another_file(scene, tile, tmp_path):
    other = bpy.data.scenes.new("Other")
    other.camera, other.render.film_transparent = scene.camera, True
    other.collection.objects.link(scene.camera)
    assert (area(other), area(scene)) == (0, 4)
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "file.blend"))
    tile.scale.x = 2
    assert area(scene) == 8
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "file.blend"))
    assert area(bpy.context.scene) == 4


def test_rendering_changes_neither_the_file_nor_the_gpu_state(scene, tile):
    area(scene)
    gpu.state.blend_set("ADDITIVE")
    gpu.state.depth_test_set("GREATER")
    before = census()
    assert area(scene) == 4
    assert (gpu.state.blend_get(), gpu.state.depth_test_get()) == ("ADDITIVE", "GREATER")
    assert census() == before
    gpu.state.blend_set("NONE")
    gpu.state.depth_test_set("NONE")


def test_refusals(scene, tile):
    for size, samples, cause in ((0, 1, "width"), (2.5, 1, "width"), (10**6, 1, "16384"), (8, 0, "samples")):
        with pytest.raises(api.Error, match=cause):
            api.render(scene, size, 8, samples=samples)
    scene.camera.data.type = "PANO"
    with pytest.raises(api.Error, match=r'"Camera".*Change its type'):
        api.render(scene, 8, 8)
    scene.camera = None
    with pytest.raises(api.Error, match='"Scene" has no camera'):
        api.render(scene, 8, 8)


def test_moving_an_object_or_a_materials_slider_reads_no_mesh_again(scene, tile):
    other = matte(shapes.sphere("Other"))
    other.modifiers.new("Subdivision", "SUBSURF")
    material = matte(diffuse(other).material)
    area(scene)
    with patch.object(mesh_cache, "read_geometry", wraps=mesh_cache.read_geometry) as reads:
        tile.location.x = other.location.y = 1
        area(scene)
        assert reads.call_count == 0
        material.rtshading.specular = 0.5
        area(scene)
        assert reads.call_count == 0


def test_a_change_to_a_mesh_shows_however_it_is_evaluated(scene, tile):
    assert area(scene) == 4
    tile.data.transform(Matrix.Scale(2, 4))
    tile.data.update()
    scene.frame_set(2)
    assert area(scene) == 16
    tile.shape_key_add()
    key = tile.shape_key_add()
    for point in key.data:
        point.co.x /= 2
    for value, expected in ((0, 16), (1, 8)):
        key.value = value
        assert area(scene) == expected
