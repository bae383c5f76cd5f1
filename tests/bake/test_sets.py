"""Whole texture sets: one for each material, occlusion from other things, and the state of the meshes."""

import bpy
import numpy as np
import pytest
from mathutils import Matrix

from rtshading_addon import api
from tests.helpers import census, centres, degrees_between, diffuse, join, primitive, set_uv, uv_of
from tools import cycles, shapes

from .scenes import bake, decoded, level, tilt, waves, wavy_pair
from .trees import paint


def two_materials():
    sheets = [shapes.sheet(name) for name in ("Red", "Blue")]
    sheets[1].location.x = 3
    for sheet, color in zip(sheets, ((1, 0, 0, 1), (0, 0, 1, 1)), strict=True):
        diffuse(sheet, color).material.name = sheet.name
    return join(*sheets)


def test_each_material_gets_a_set_and_the_warning_says_so():
    low = two_materials()
    report = bake(low, maps=["BASE_COLOR"]).report
    assert report.materials_overlap and "turn on Texture Sets" in report.warnings()[0]
    result = bake(low, maps=["BASE_COLOR", "NORMAL"], texture_sets=True)
    assert list(result.sets) == ["Red", "Blue"] and not result.report.warnings()
    for own, color in zip(result.sets.values(), ((1, 0, 0), (0, 0, 1)), strict=True):
        assert (own.maps["BASE_COLOR"] == color).all()
        assert own.report.texels == 32 * 32 and own.report.mean_angle < 0.01
    assert result.report.texels == 2 * 32 * 32


def test_materials_side_by_side_in_uv_space_do_not_overlap():
    low = two_materials()
    set_uv(low, uv_of(low) * (0.5, 1) + np.repeat([(0, 0), (0.5, 0)], 4, axis=0))
    assert not bake(low, maps=["BASE_COLOR"]).report.warnings()


def ball_hides():
    """A ball of radius r, at a distance d and a height h, hides h r² / d³ of the cosine-weighted sky."""
    return 0.8 * 0.5**2 / (np.hypot(*centres(32)) ** 2 + 0.8**2) ** 1.5


def test_occluders_as_objects_or_as_a_collection():
    low, high, ball = shapes.sheet("low"), level("high", 0), shapes.sphere("ball", 0.5, (0, 0, 0.8))
    around = bpy.data.collections.new("Around")
    for each in (low, high, ball, shapes.light("POINT", (0, 0, 3), 1)):
        around.objects.link(each)
    assert bake(low, high, maps=["AO"]).maps["AO"] == pytest.approx(1)
    for occluders in ([ball], around):
        maps = bake(low, high, maps=["AO", "HEIGHT"], occluders=occluders, occlusion_rays=256).maps
        assert np.abs(maps["AO"] - (1 - ball_hides())).mean() < 0.01
        assert maps["HEIGHT"] == pytest.approx(0, abs=1e-5)


def test_the_parts_of_an_atlas_occlude_each_other_on_request():
    floor, ball = shapes.sheet("floor"), shapes.sphere("ball", 0.5, (0, 0, 0.8))
    set_uv(ball, uv_of(ball) + np.array((1, 0)))
    for on, expected in ((False, 1), (True, 1 - ball_hides())):
        found = api.bake_atlas([(floor, []), (ball, [])], maps=["AO"], size=32, parts_occlude=on)
        assert np.abs(found.maps["AO"] - expected).mean() < 0.015


def test_the_ground_hides_the_sky_below_the_horizon():
    ball = shapes.sphere("ball", location=(0, 0, 7))
    result = bake(ball, maps=["AO", "NORMAL"], space="WORLD", ground=True, occlusion_rays=256)
    expected = (1 + decoded(result.maps["NORMAL"])[..., 2]) / 2
    assert np.abs(result.maps["AO"] - expected)[result.covered].mean() < 0.01


def test_a_mesh_is_its_own_high_mesh():
    ball = shapes.sphere("ball", 2)
    paint(ball, lambda t: t.BsdfDiffuse(t.TexCoord(out="Generated")))
    result = bake(ball, maps=["CURVATURE", "AO", "BASE_COLOR", "POSITION"])
    maps = {name: values[result.covered] for name, values in result.maps.items()}
    assert np.median(maps["CURVATURE"]) == pytest.approx(0.5, rel=0.02) and maps["AO"] == pytest.approx(1)
    assert maps["BASE_COLOR"] == pytest.approx(maps["POSITION"] / 4 + 0.5, abs=1e-3)
    assert not result.report.warnings()
    assert "Select the high meshes too" in bake(ball).report.warnings()[0]


def hidden_displace(high):
    modifier = high.modifiers.new("Displace", "DISPLACE")
    modifier.texture, modifier.strength = bpy.data.textures.new("Clouds", "CLOUDS"), 0.3
    modifier.show_viewport = False


def hidden_subdivision(high):
    high.modifiers.new("Subdivision", "SUBSURF").show_viewport = False


def simplified(high):
    high.modifiers.new("Subdivision", "SUBSURF").levels = 2
    bpy.context.scene.render.use_simplify, bpy.context.scene.render.simplify_subdivision = True, 0


@pytest.mark.parametrize("change", [hidden_displace, hidden_subdivision, simplified])
def test_render_modifiers_on_request_and_else_a_warning(change):
    low, high = shapes.sheet("low"), shapes.sheet("high", lambda x, y: 3 * waves(x, y), 8)
    high.scale = (1.2, 1.2, 1)
    change(high)
    paint(high, lambda t: t.BsdfDiffuse(t.TexNoise()))
    expected, before = decoded(cycles.bake(low, [high], 32, reach=0.3)), census()
    shown, rendered = (
        bake(low, high, maps=["NORMAL", "BASE_COLOR"], modifiers=m) for m in ("VIEWPORT", "RENDER")
    )
    assert np.median(degrees_between(decoded(shown.maps["NORMAL"]), expected)) > 1
    assert np.median(degrees_between(decoded(rendered.maps["NORMAL"]), expected)) < 0.05
    [warning] = shown.report.warnings()
    assert "Modifiers to Render" in warning and not rendered.report.warnings() and census() == before


def pose_by_armature(low):
    rig = shapes.add("Rig", bpy.data.armatures.new("Rig"))
    shapes.select(rig)
    bpy.ops.object.mode_set(mode="EDIT")
    rig.data.edit_bones.new("Bone").tail = (0, 1, 0)
    bpy.ops.object.mode_set(mode="OBJECT")
    low.vertex_groups.new(name="Bone").add(range(4), 1, "REPLACE")
    low.modifiers.new("Armature", "ARMATURE").object = rig
    assert not bake(low, maps=["AO"]).report.warnings()
    rig.pose.bones[0].rotation_quaternion = (1, 0.1, 0, 0)


def pose_by_shape_key(low):
    low.shape_key_add()
    key = low.shape_key_add()
    key.data[0].co.z, key.value = 0.4, 1


@pytest.mark.parametrize("pose", [pose_by_armature, pose_by_shape_key])
def test_the_rest_pose_on_request_and_else_a_warning(pose):
    low, high = wavy_pair()
    expected = bake(low, high).maps["NORMAL"]
    pose(low)
    assert any("Rest Pose" in warning for warning in bake(low, high).report.warnings())
    result = bake(low, high, rest_pose=True)
    assert result.maps["NORMAL"] == pytest.approx(expected, abs=1e-5) and not result.report.warnings()


@pytest.mark.everywhere
@pytest.mark.parametrize("kind", ["uv_sphere", "cylinder"])
def test_a_linked_mesh_bakes_as_its_local_copy(tmp_path, kind):
    local, high = primitive(kind, "low"), shapes.sphere("high", 1.1)
    bpy.data.libraries.write(str(tmp_path / "library.blend"), {local.data})
    with bpy.data.libraries.load(str(tmp_path / "library.blend"), link=True) as (offered, linked):
        linked.meshes = offered.meshes
    expected = bake(local, high)
    assert tilt(expected).mean() > 1
    assert bake(shapes.add("linked", linked.meshes[0]), high).maps["NORMAL"] == pytest.approx(
        expected.maps["NORMAL"]
    )


@pytest.mark.parametrize("offset", [-1, 1])
def test_a_mirrored_half_that_is_moved_by_one_shares_the_tile(offset):
    low = shapes.sheet("low", cuts=3)
    low.data.transform(Matrix.Translation((1, 0, 0)))
    mirror = low.modifiers.new("Mirror", "MIRROR")
    assert "Move copies by -1 in U" in bake(low, maps=["AO"]).report.warnings()[0]
    mirror.offset_u = offset
    result = bake(low, maps=["AO"])
    assert list(result.tiles) == [1001] and not result.report.warnings()


def test_a_face_across_many_tiles_is_reported():
    low, high = wavy_pair()
    set_uv(low, 4 * uv_of(low))
    assert "reach beyond the baked UV tiles" in bake(low, high).report.warnings()[0]


def test_an_unknown_option_is_named_with_the_likely_one():
    with pytest.raises(api.Error, match=r'no option "ocluders". Try occluders'):
        bake(*wavy_pair(), ocluders=[])
