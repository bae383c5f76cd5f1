"""Make Low Mesh, unwrapping, and the remedies that the panel offers."""

import bpy
import numpy as np
import pytest
from mathutils import Matrix

from rtshading_addon import api
from rtshading_addon.blender.bake.overlays import findings
from tests.bake.scenes import bake, run_bake, wavy_pair
from tests.helpers import census, primitive, uv_of
from tools import cycles, shapes


def points_of(owner):
    return np.array([owner.matrix_world @ vertex.co for vertex in owner.data.vertices])


@pytest.mark.everywhere
@pytest.mark.parametrize("radius", [0.001, 300])
def test_a_ball_of_loose_triangles_becomes_a_closed_unwrapped_one(radius):
    high = primitive("ico_sphere", "ball_high", subdivisions=5)
    high.modifiers.new("Split", "EDGE_SPLIT").split_angle = 0
    high.scale, high.location = (-radius, radius, radius), (5 * radius, 0, 0)
    before = census()
    low = api.make_low([high], 300, size=128)
    mesh = low.data
    assert low.name == "ball_low"
    assert 290 <= len(mesh.polygons) == len(mesh.loop_triangles) <= 300
    assert len(mesh.vertices) - len(mesh.edges) + len(mesh.polygons) == 2
    assert np.linalg.norm(points_of(low) - high.location, axis=1) == pytest.approx(radius, rel=0.03)
    assert 0 <= uv_of(low).min() < uv_of(low).max() <= 1
    result = bake(low, high, size=128)
    assert not result.report.warnings()
    bpy.data.batch_remove([low, mesh])
    assert census() == before


def test_a_rough_surface_is_reduced_to_its_middle_and_packed_tightly_with_no_overlap():
    high = shapes.torus("ring", 144, 48, shapes.woven)
    low = api.make_low([high], 600, size=256)
    result = bake(low, high, size=256, maps=["HEIGHT"])
    heights = result.maps["HEIGHT"][result.covered]
    assert abs(heights.mean()) < 0.1 * heights.std()
    assert result.covered.mean() > 0.55
    assert not result.report.warnings()


def test_hidden_objects_text_and_instances_count(scene):
    cube, text = primitive("cube"), shapes.add("Text", bpy.data.curves.new("Text", "FONT"), (0, 0, 5))
    text.data.body = "a"
    copy = shapes.add("Copy", None, (10, 0, 0))
    copy.instance_type, copy.instance_collection = "COLLECTION", bpy.data.collections.new("Cubes")
    copy.instance_collection.objects.link(cube)
    text.hide_viewport = True
    points = points_of(api.make_low([cube, text, copy], size=64))
    assert [*points.min(axis=0), *points.max(axis=0)] == pytest.approx([-1, -1, -1, 11, 1, 5], abs=1e-5)


def test_what_cannot_be_reduced_is_refused():
    cube, empty = primitive("cube"), shapes.add("Empty", None)
    before = census()
    for arguments, message in (
        (([],), "nothing to reduce"),
        (([empty],), '"Empty" has no faces'),
        ((["cube"],), "is not an object"),
        (([cube], 0), "triangles is 0"),
        (([cube], 2.5), "whole number"),
    ):
        with pytest.raises(api.Error, match=message):
            api.make_low(*arguments)
    assert census() == before


def test_the_operator_leaves_the_low_mesh_ready_to_bake_and_to_compare(scene):
    high = shapes.torus("ring", 96, 32)
    shapes.select(high)
    scene.rtshading.bake.size = 64
    bpy.ops.rtshading.make_low(triangles=400)
    low = bpy.context.active_object
    for is_high in (True, False, True):
        bpy.ops.rtshading.show_high()
        assert (high.visible_get(), low.visible_get()) == (is_high, not is_high)
        bpy.ops.rtshading.bake()
        assert [each.name for each in findings.outcomes[0].job.sources[0].highs] == ["ring"]


def test_unwrapping_packs_the_lows_of_an_atlas_apart(scene):
    for x, name in enumerate(("a", "b")):
        primitive("cube", f"{name}_low", location=(3 * x, 0, 0), calc_uvs=False)
        primitive("cube", f"{name}_high", location=(3 * x, 0, 0))
    scene.rtshading.bake.size = 64
    bpy.ops.rtshading.match_pairs()
    assert bpy.ops.rtshading.unwrap(then_bake=True) == {"FINISHED"}
    [outcome] = findings.outcomes
    assert not outcome.report.warnings()
    assert outcome.report.texels > 0.5 * 64**2


MISFITS = {
    "SCALE": Matrix.Scale(100, 4),
    "AXIS": Matrix.Rotation(np.pi / 2, 4, "X"),
    "OFFSET": Matrix.Translation((7, 0, 1)),
    "FLIPPED": None,
}


@pytest.mark.parametrize("cause", MISFITS)
def test_a_failure_keeps_the_earlier_map_and_its_button_cures_it(cause):
    low, high = shapes.torus("low", 16, 8), shapes.torus("high", 48, 24)
    image = run_bake(low, high)["NORMAL"]
    good = cycles.read_pixels(image)
    if MISFITS[cause]:
        high.matrix_world = MISFITS[cause]
    else:
        high.data.flip_normals()
    with pytest.raises(RuntimeError, match=r"failed|do not overlap"):
        run_bake(low, high)
    assert findings.outcomes[0].report.failure.cause == cause
    assert (cycles.read_pixels(image) == good).all()
    assert bpy.ops.rtshading.mend() == {"FINISHED"}
    assert not findings.outcomes[0].report.warnings()
    assert cycles.read_pixels(image) == pytest.approx(good, abs=2e-3)


def test_a_refused_bake_has_no_heat_map_and_leaves_the_others_theirs(scene):
    for name, x in (("apart", 50), ("fitting", 0)):
        shapes.torus(f"{name}_low", 16, 8)
        shapes.torus(f"{name}_high", 48, 24).location.x = x
    bpy.ops.rtshading.match_pairs()
    [bake_set] = scene.rtshading.bake_sets
    bake_set.atlas, bake_set.settings.size = False, 64
    with pytest.raises(RuntimeError, match="do not overlap"):
        bpy.ops.rtshading.bake()
    assert [each.report.failure is None for each in findings.outcomes] == [False, True]
    assert [low.name for low, _ in findings.heat_maps()] == ["fitting_low"]


def test_a_library_override_is_refused_before_any_file_is_written(scene, tmp_path):
    low, high = wavy_pair()
    bpy.data.libraries.write(str(tmp_path / "library.blend"), {low})
    with bpy.data.libraries.load(str(tmp_path / "library.blend"), link=True) as (_, wanted):
        wanted.objects = ["low"]
    [linked] = wanted.objects
    scene.collection.objects.link(linked)  # Blender 5.3 overrides only what the file uses
    override = linked.override_create()
    scene.collection.objects.unlink(linked)
    scene.collection.objects.link(override)
    with pytest.raises(RuntimeError, match="is a library override"):
        run_bake(override, high, folder=str(tmp_path / "maps"))
    assert not (tmp_path / "maps").exists()
    bpy.ops.object.make_local(type="SELECT_OBJECT")
    assert "NORMAL" in run_bake(bpy.context.active_object, high)
