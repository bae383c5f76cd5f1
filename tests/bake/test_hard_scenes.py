"""Scenes that break other bakers."""

import re
from pathlib import Path

import bpy
import numpy as np
import pytest

from rtshading_addon import api
from tests.helpers import (
    census,
    centres,
    degrees_between,
    diffuse,
    join,
    matte,
    polygons,
    primitive,
    relative_error,
    set_uv,
    unwrap,
    uv_of,
)
from tests.test_install import run_python
from tools import build, cycles, shapes

from .scenes import bake, decoded, heights, level, run_bake, tilt, wave_error, waves, wavy_pair


def copy_of(original, name):
    made = shapes.add(name, original.data.copy())
    made.matrix_world = original.matrix_basis
    return made


def test_a_capped_cylinder_keeps_the_triangles_and_normals_that_blender_draws():
    low = primitive("cylinder", vertices=9)
    low.data.vertices[1].co.z += 0.3  # the cap is no longer flat, so its triangles matter
    low.data.shade_smooth()
    result = bake(low, copy_of(low, "high"), size=128, maps=["NORMAL", "HEIGHT"])
    assert result.covered.mean() > 0.7
    assert tilt(result).max() < 0.1
    assert np.abs(result.maps["HEIGHT"]).max() < 1e-4


@pytest.mark.parametrize("kind", ["custom", "weighted", "sharp"])
def test_the_low_meshs_own_normals_are_kept(kind):
    low = primitive("cube")
    if kind == "custom":
        low.data.shade_smooth()
        low.data.normals_split_custom_set_from_vertices(
            [(vertex.co * 1.0 + vertex.co.zxy * 0.2).normalized() for vertex in low.data.vertices]
        )
    high = copy_of(low, "high")
    for each in (low, high) if kind == "weighted" else ():
        each.data.shade_smooth()
        each.modifiers.new("Bevel", "BEVEL")
        each.modifiers.new("Weighted", "WEIGHTED_NORMAL")
    assert tilt(bake(low, high, size=64)).max() < 0.1


def test_no_seam_along_a_hard_edge():
    low, high = unwrap(primitive("cube")), shapes.sphere("high", 1.3, segments=128)
    result = bake(low, high, size=512, samples=4)
    assert result.report.missed == 0
    assert result.report.mean_angle < 0.1
    assert result.report.worst_angle < 2


@pytest.mark.parametrize("case", ["negative", "uneven", "parent", "far from the origin"])
def test_a_transformed_low_mesh_lights_as_its_high_mesh_does_in_cycles(scene, case):
    low, high = shapes.sphere("low", segments=24), shapes.sphere("high", segments=128)
    low.data.shade_flat()
    for vertex in high.data.vertices:
        vertex.co *= 1 + 0.02 * np.sin(7 * vertex.co.x + 5 * vertex.co.y)
    parent = shapes.add("Parent", None, (3000, 0, 0) if case == "far from the origin" else (0, 0, 0))
    low.scale = high.scale = {"negative": (-1, 1, 1), "uneven": (1.5, 0.7, 1.1)}.get(case, (1, 1, 1))
    if case == "parent":
        parent.scale, parent.rotation_euler = (1.3, -1, 1), (0.2, 0.3, 0.4)
        low.rotation_euler.z = high.rotation_euler.z = 0.7
    low.parent = high.parent = parent
    run_bake(low, high, size=512, samples="4")
    parent.location.x = 0

    shapes.light("SUN", (0.4, -1, 0.3), 3.0)
    shapes.camera((0, -9, 0), width=0.8)
    diffuse(high)
    matte(low).hide_render = True
    reference = cycles.render(48, 1)[..., :3]
    low.hide_render, high.hide_render = False, True
    assert relative_error(api.render(scene, 48, 48)[..., :3], reference) < 0.01


def test_a_mirror_modifier_leaves_no_centre_seam_and_the_unmirrored_side_wins():
    def ridge(x, y):
        return 0.05 * np.cos(3 * x) + 0.02 * x**3

    low = shapes.surface("low", lambda u, v: (u, 2 * v - 1, 0 * u), 1, 1)
    high = shapes.sheet("high", ridge, 128)
    half = bake(low, high)
    low.modifiers.new("Mirror", "MIRROR")
    mirrored = bake(low, high)
    np.testing.assert_allclose(mirrored.maps["NORMAL"], half.maps["NORMAL"], atol=1e-4)
    assert tilt(mirrored)[:, 0].max() < 0.5
    assert (half.report.overlapped, mirrored.report.overlapped) == (0, 32 * 32)
    assert "overlapping UVs" in mirrored.report.warnings()[0]


@pytest.mark.parametrize("flipped_first", [False, True])
def test_of_two_quads_on_flipped_uvs_the_same_one_wins(flipped_first):
    plain, flipped = shapes.sheet("plain"), shapes.sheet("flipped")
    flipped.location.x = 2
    set_uv(flipped, uv_of(flipped) * (-1, 1) + (1, 0))
    other = level("other", 0.1)
    other.location.x = 2
    low = join(flipped, plain) if flipped_first else join(plain, flipped)
    result = bake(low, shapes.sheet("high", waves, 96), other, maps=["NORMAL", "HEIGHT"])
    assert result.maps["HEIGHT"] == pytest.approx(waves(*centres(32)), abs=1e-3)
    assert result.overlapped.all()


def two_tiles():
    low, high = wavy_pair()
    moved, other = shapes.sheet("moved"), shapes.sheet("other", lambda x, y: 0.1 * x)
    moved.location.x = other.location.x = 3
    set_uv(moved, uv_of(moved) + np.array((1, 0)))
    return join(low, moved), high, other


@pytest.mark.parametrize("udim", [False, True])
def test_an_island_moved_by_one_does_not_overwrite_the_first_tile(udim):
    result = bake(*two_tiles(), udim=udim)
    assert wave_error(result.maps["NORMAL"]).max() < 0.1
    assert list(result.tiles) == [1001, 1002][: 1 + udim]
    assert (result.report.overlapped, result.report.faces_outside) == (0, int(not udim))


@pytest.mark.parametrize("packed", [False, True])
def test_every_tile_is_baked_and_saved_with_udim(tmp_path, packed):
    run_bake(*two_tiles(), folder="" if packed else str(tmp_path))
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "file.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "file.blend"))
    image = bpy.data.objects["low"].rtshading.normal_map
    assert (image.source, bpy.path.basename(image.filepath)) == ("TILED", "low_normal.<UDIM>.png")
    assert [(tile.number, tile.size[0]) for tile in image.tiles] == [(1001, 32), (1002, 32)]
    if packed:
        assert len(image.packed_files) == 2
        return
    second = cycles.read_pixels(load_data(tmp_path / "low_normal.1002.png"))[..., :3]
    assert degrees_between(decoded(second), (-0.1, 0, 1)).max() < 0.01


def load_data(path):
    image = bpy.data.images.load(str(path))
    image.colorspace_settings.is_data = True
    return image


def test_one_uv_map_serves_texels_tangents_and_the_node(scene):
    low, high = wavy_pair()
    low.data.uv_layers.new(name="Turned")
    set_uv(low, uv_of(low)[:, ::-1] * (1, -1) + (0, 1), 1)
    run_bake(low, high, size=128, uv_map="Turned", wire=True)
    assert low.active_material.node_tree.nodes["RT Shading Normal Map"].uv_map == "Turned"

    shapes.light("SUN", (1, 0.4, 0.7), 3.0)
    shapes.camera((0, 0, 9), width=1.9)
    high.data.materials.append(bpy.data.materials.new("Plain"))
    for each in (low, high):
        material = each.active_material
        material.cycles.use_bump_map_correction = False
        inputs = cycles.compat.ensure_node_tree(material).nodes["Principled BSDF"].inputs
        inputs["Specular IOR Level"].default_value = 0
    matte(low).hide_render = True
    reference = cycles.render(48, 1)[..., :3]
    low.hide_render, high.hide_render = False, True
    assert relative_error(cycles.render(48, 1)[..., :3], reference) < 0.01
    assert relative_error(api.render(scene, 48, 48)[..., :3], reference) < 0.01


def test_degenerate_faces_and_loose_edges_give_no_nan_and_are_counted():
    low, high = wavy_pair()
    no_uv = polygons("no uv", [(0, 0, 0), (0.1, 0, 0), (0, 0.1, 0)], [(0, 1, 2)], [(0.5, 0.5)] * 3)
    no_area = polygons("no area", [(0, 0, 0)] * 3, [(0, 1, 2)], [(0, 0), (0.2, 0), (0, 0.2)])
    loose = bpy.data.meshes.new("loose")
    loose.from_pydata([(0, 0, 0), (0, 0, 1)], [(0, 1)], [])
    low = join(low, no_uv, no_area, shapes.add("loose", loose))
    result = bake(low, high, maps=["NORMAL", "HEIGHT", "AO", "CURVATURE", "THICKNESS"], deskew=True)
    assert all(np.isfinite(values).all() for values in result.maps.values())
    assert (result.report.faces_without_uv_area, result.report.faces_without_area) == (1, 1)


@pytest.mark.parametrize("way", ["hide_set", "hide_viewport", "hide_render", "exclude"])
def test_a_hidden_high_mesh_is_baked_and_stays_hidden(scene, way):
    low, high = wavy_pair()
    high.location.z = 0.5
    high.modifiers.new("Displace", "DISPLACE").direction = "Z"
    high.modifiers[0].strength = -1
    if way == "exclude":
        scene.collection.children.link(bpy.data.collections.new("Highs"))
        scene.collection.objects.unlink(high)
        scene.collection.children[0].objects.link(high)
        bpy.context.view_layer.layer_collection.children[0].exclude = True
    elif way == "hide_set":
        high.hide_set(True)
    else:
        setattr(high, way, True)
    bpy.context.view_layer.update()
    before = census()
    assert heights(low, high) == pytest.approx(waves(*centres(32)), abs=1e-3)
    assert census() == before


def cube_instanced_by_nodes():
    tree = bpy.data.node_groups.new("Nodes", "GeometryNodeTree")
    tree.interface.new_socket("Geometry", in_out="OUTPUT", socket_type="NodeSocketGeometry")
    kinds = ("GeometryNodeMeshCube", "GeometryNodeGeometryToInstance", "NodeGroupOutput")
    cube, instance, output = map(tree.nodes.new, kinds)
    cube.inputs["Size"].default_value = (1, 1, 0.2)
    tree.links.new(cube.outputs[0], instance.inputs[0])
    tree.links.new(instance.outputs[0], output.inputs[0])
    high = shapes.add("high", bpy.data.meshes.new("high"))
    high.modifiers.new("Nodes", "NODES").node_group = tree
    return high


def collection_instance():
    high = shapes.add("high", None, (0, 0, 0.1))
    high.instance_type, high.instance_collection = "COLLECTION", bpy.data.collections.new("Kit")
    high.instance_collection.objects.link(level("part", 0))
    return high


def extruded_curve():
    bpy.ops.curve.primitive_bezier_circle_add(radius=0.5)
    curve = bpy.context.object.data
    curve.dimensions, curve.fill_mode, curve.extrude = "2D", "BOTH", 0.1
    return bpy.context.object


def extruded_text():
    bpy.ops.object.text_add()
    text = bpy.context.object.data
    text.body, text.extrude, text.size = "X", 0.1, 2
    bpy.context.object.location = (-0.6, -0.7, 0)
    return bpy.context.object


@pytest.mark.parametrize(
    "make", [cube_instanced_by_nodes, collection_instance, extruded_curve, extruded_text]
)
def test_high_meshes_are_baked_as_evaluated(make):
    found = heights(shapes.sheet("low"), make(), level("ground", 0))
    assert np.isclose(found, 0.1, atol=1e-4).mean() > 0.05
    assert found.max() == pytest.approx(0.1, abs=1e-4)


@pytest.mark.parametrize("kind", ["SUBSURF", "MULTIRES"])
def test_one_object_bakes_its_top_level_onto_its_base(kind):
    both = primitive("cube")
    low, high = copy_of(both, "low"), copy_of(both, "high")
    high.modifiers.new("Top", "SUBSURF").levels = 3
    modifier = both.modifiers.new("Levels", kind)
    shapes.select(both)
    for _ in range(3 if kind == "MULTIRES" else 0):
        bpy.ops.object.multires_subdivide(modifier="Levels")
    modifier.levels, modifier.render_levels = 1, 3
    assert heights(both) == pytest.approx(heights(low, high), abs=2e-3)
    assert modifier.levels == 1


@pytest.mark.parametrize("distances", [{}, {"front": 0.3, "back": 0.3}])
def test_the_outer_sheet_that_faces_the_same_way_wins(distances):
    low, below = shapes.sheet("low"), level("below", -0.05)
    assert heights(low, below, level("above", 0.1), **distances) == pytest.approx(0.1, abs=1e-5)
    assert heights(low, below, level("turned", 0.1, facing_down=True), **distances) == pytest.approx(
        -0.05, abs=1e-5
    )


@pytest.mark.parametrize("distances", [{}, {"front": 0.15, "back": 0.15}, {"front": 0.6, "back": 0.6}])
def test_a_neighbouring_finger_does_not_print_through(distances):
    def fingers(name, radius, sides):
        made = [
            primitive(
                "cylinder", name, vertices=sides, radius=radius, depth=1.6 + 2 * radius, location=(x, 0, 0)
            )
            for x in (0, 0.46)
        ]
        return join(*made)

    low, high = unwrap(fingers("low", 0.2, 12)), fingers("high", 0.205, 96)
    assert np.abs(heights(low, high, size=128, **distances)).max() < 0.02


def test_two_pairs_that_touch_share_an_atlas_without_bleeding():
    left, right = shapes.sheet("Left_low"), shapes.sheet("right.LP")
    set_uv(left, uv_of(left) * (0.5, 1))
    set_uv(right, uv_of(right) * (0.5, 1) + (0.5, 0))
    right.location.x = 2
    level("left_HIGH", 0.05, scale=2)
    level("Right-hp.001", 0.1, scale=2).location.x = 2
    shapes.sheet("stray_high")
    bpy.ops.rtshading.match_pairs()
    bake_set = bpy.context.scene.rtshading.bake_sets[0]
    assert bake_set.unmatched == "stray_high"
    pairs = [(pair.low, [entry.object for entry in pair.highs]) for pair in bake_set.pairs]
    found = api.bake_atlas(pairs, maps=["HEIGHT"], size=16).maps["HEIGHT"]
    assert found == pytest.approx(np.tile([0.05] * 8 + [0.1] * 8, (16, 1)), abs=1e-5)


def test_deskew_keeps_studs_round_and_edges_unbroken():
    low, high = primitive("cube", "low"), primitive("cube", "high")
    uv = np.zeros((24, 2))
    top = max(low.data.polygons, key=lambda face: face.normal.z)
    uv[top.loop_indices] = [np.array(low.data.vertices[index].co[:2]) / 2 + 0.5 for index in top.vertices]
    set_uv(low, uv)
    bevel = high.modifiers.new("Bevel", "BEVEL")
    bevel.width, bevel.segments = 0.1, 16
    stud = primitive("cylinder", vertices=64, radius=0.12, depth=0.3, location=(0.55, 0.4, 1))

    x, y = centres(256)
    disc = np.hypot(x - 0.55, y - 0.4) < 0.12
    results = [bake(low, high, stud, size=256, maps=["NORMAL", "HEIGHT"], deskew=on) for on in (False, True)]
    skewed, straight = (result.maps["HEIGHT"] > 0.01 for result in results)
    assert (skewed & disc).sum() / (skewed | disc).sum() < 0.8
    assert (straight & disc).sum() / (straight | disc).sum() > 0.98
    # At the edge both faces must see the same point of the bevel, which is half way round it.
    assert tilt(results[1])[128, -1] == pytest.approx(45, abs=4)
    assert not results[1].missed.any()

    low.vertex_groups.new(name="Painted").add(range(8), 0.0, "REPLACE")
    unpainted = heights(low, high, stud, size=256, deskew_group="Painted")
    assert ((unpainted > 0.01) == skewed).all()


def test_meshes_side_by_side_are_refused_with_their_distance():
    low, high = primitive("cube", "low"), primitive("cube", "high", location=(2.5, 0, 0))
    with pytest.raises(api.Error, match=r'"low" and "high" do not overlap: they are 0\.5 apart'):
        bake(low, high)


def test_a_cage_is_evaluated_and_must_have_the_same_faces():
    low, near, far = shapes.sheet("low"), level("near", 0.1), level("far", 0.3)
    cage = shapes.sheet("cage")
    displace = cage.modifiers.new("Displace", "DISPLACE")
    for strength, expected in ((0.4, 0.1), (0.8, 0.3)):
        displace.strength = strength
        assert heights(low, near, far, cage=cage) == pytest.approx(expected, abs=1e-5)
    cage.modifiers.new("Subdivision", "SUBSURF").levels = 1
    with pytest.raises(api.Error, match='Cage "cage" has 4 faces, and "low" has 1'):
        bake(low, near, cage=cage)


def test_a_colour_configuration_without_non_color(tmp_path):
    original = Path(bpy.utils.system_resource("DATAFILES", path="colormanagement"))
    for entry in original.iterdir():
        if entry.is_dir():
            (tmp_path / entry.name).symlink_to(entry)
    text = (original / "config.ocio").read_text(encoding="utf-8")
    (tmp_path / "config.ocio").write_text(re.sub("Non-Color", "Plain Numbers", text), encoding="utf-8")
    script = (
        "import bpy, rtshading_addon; rtshading_addon.register(); cube = bpy.data.objects['Cube']\n"
        "cube.modifiers.new('Top', 'SUBSURF'); bpy.ops.rtshading.bake_normal_map(size=8)\n"
        "space = cube.rtshading.normal_map.colorspace_settings; print(space.name, space.is_data)"
    )
    assert "Plain Numbers True" in run_python(script, build.ROOT, OCIO=str(tmp_path / "config.ocio")).stdout
