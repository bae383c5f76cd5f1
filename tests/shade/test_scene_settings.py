"""Blender's ordinary settings hold as in Cycles, or are named."""

import warnings

import bpy
import numpy as np
import pytest
from PIL import Image

from rtshading_addon import api
from rtshading_addon.blender.draw.stills import read_for_still
from rtshading_addon.blender.shade.darkness import is_left_dark
from rtshading_addon.core.scene.studio import in_studio
from tests.helpers import Nodes, diffuse, from_above, matte, relative_error, rgb
from tools import cycles, shapes


@pytest.fixture
def ball(scene):
    """Over a floor, onto which it casts the shadow of a sun."""
    diffuse(matte(shapes.sheet("Floor")), (0.5, 0.5, 0.5, 1))
    ball = matte(shapes.sphere("Ball", 0.35, (0.3, 0, 0.6), 32))
    diffuse(ball, (0.8, 0.2, 0.1, 1))
    shapes.light("SUN", (1, 0, 1), 3.0)
    from_above()
    scene.render.film_transparent = True
    return ball


def linked(member, state):
    collection = bpy.data.collections.new("Linked")
    collection.objects.link(member)
    collection.collection_objects[0].light_linking.link_state = state
    return collection


def in_own_collection(member):
    collection = bpy.data.collections.new("Own")
    bpy.context.scene.collection.children.link(collection)
    member.users_collection[0].objects.unlink(member)
    collection.objects.link(member)
    return bpy.context.view_layer.layer_collection.children["Own"]


def sun_links():
    return bpy.data.objects["Sun"].light_linking


CHANGES = {
    "holdout": lambda ball: setattr(ball, "is_holdout", True),
    "holdout collection": lambda ball: setattr(in_own_collection(ball), "holdout", True),
    "hidden from the camera": lambda ball: setattr(ball, "visible_camera", False),
    "indirect only": lambda ball: setattr(in_own_collection(ball), "indirect_only", True),
    "only receiver": lambda ball: setattr(sun_links(), "receiver_collection", linked(ball, "INCLUDE")),
    "no receiver": lambda ball: setattr(sun_links(), "receiver_collection", linked(ball, "EXCLUDE")),
    "no blocker": lambda ball: setattr(sun_links(), "blocker_collection", linked(ball, "EXCLUDE")),
    "override": lambda ball: setattr(bpy.context.view_layer, "material_override", ball.active_material),
}


@pytest.mark.parametrize("change", CHANGES)
def test_a_setting_changes_the_picture_as_it_changes_cycles(scene, ball, change):
    before = api.render(scene, 48, 48)
    CHANGES[change](ball)
    ours, right = api.render(scene, 48, 48), cycles.render(48, 4)
    assert (
        relative_error(ours[..., :3], right[..., :3]) < 0.03 < relative_error(before[..., :3], right[..., :3])
    )
    assert np.abs(ours[..., 3] - right[..., 3]).mean() < 0.005


@pytest.mark.parametrize("shape", ["RECTANGLE", "ELLIPSE"])
def test_an_area_light_has_its_shape_and_its_objects_scale(scene, shape):
    diffuse(matte(shapes.sheet("Floor")))
    lamp = shapes.light("AREA", (0.2, 0, 0.3), 10.0, shape=shape, size=0.8, size_y=0.3)
    lamp.scale, lamp.rotation_euler = (2, -1, 1), (0, 0, 0.5)
    from_above()
    assert relative_error(rgb(16, 16), cycles.render(16, 256, sharp=False)[..., :3]) < 0.05


def test_what_is_not_followed_is_named(scene, ball):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        rgb()
    ball.is_shadow_catcher, scene.camera.data.dof.use_dof = True, True
    ball.data.materials.clear()
    Nodes(ball, name="Skin", subsurface_weight=1.0)
    with pytest.warns(UserWarning) as caught:
        rgb()
    said = "\n".join(str(each.message) for each in caught)
    for words in ('ordinary surface: "Ball"', 'Depth of field is not drawn: "Camera"', 'Material "Skin"'):
        assert words in said
    assert {each.filename for each in caught} == {rgb.__code__.co_filename}


def flat_floor():
    shapes.light("SUN", (0, 0, 1), np.pi)
    from_above()
    return matte(shapes.sheet("Floor"))


def test_a_missing_image_is_magenta_and_named(scene):
    missing = bpy.data.images.new("Missing", 1, 1)
    missing.source, missing.filepath = "FILE", "/no/such/bark.png"
    diffuse(flat_floor()).add("ShaderNodeTexImage", "Color", image=missing)
    with pytest.warns(UserWarning, match='"bark.png"'):
        assert rgb()[0, 0] == pytest.approx([1, 0, 1], abs=1e-3)


def test_a_sequence_follows_the_frame(scene, tmp_path):
    for frame, color in enumerate(("red", "lime", "blue"), 1):
        Image.new("RGB", (2, 2), color).save(tmp_path / f"shot_{frame:03}.png")
    sequence = bpy.data.images.load(str(tmp_path / "shot_001.png"))
    sequence.source = "SEQUENCE"
    diffuse(flat_floor()).add("ShaderNodeTexImage", "Color", image=sequence).image_user.frame_duration = 3
    for frame in (2, 3, 1):
        scene.frame_set(frame)
        assert rgb()[0, 0] == pytest.approx(np.eye(3)[frame - 1], abs=1e-3)


def hair(count=6):
    """Wavy strands along X, seen from above."""
    curves = bpy.data.hair_curves.new("Hair")
    curves.add_curves([6] * count)
    y, x = np.meshgrid(np.linspace(-0.7, 0.7, count), np.linspace(-0.9, 0.9, 6), indexing="ij")
    curves.position_data.foreach_set("vector", np.dstack([x, y + 0.08 * np.sin(4 * x), 0 * x]).ravel())
    curves.attributes.new("radius", "FLOAT", "POINT").data.foreach_set("value", np.full(x.size, 0.06))
    bpy.context.scene.render.film_transparent = True
    from_above()
    return shapes.add("Hair", curves)


def test_hair_covers_and_is_coloured_as_in_cycles(scene):
    nodes = diffuse(matte(hair()))
    nodes.add("ShaderNodeHairInfo", "Color", output="Intercept")
    shapes.light("SUN", (0, 0.3, 1), 3.0)
    scene.rtshading.shadows, scene.cycles_curves.shape = "NONE", "THICK"
    ours, right = api.render(scene, 48, 48, samples=16), cycles.render(48, 32, sharp=False)
    assert relative_error(ours[..., 3], right[..., 3]) < 0.05
    assert relative_error(ours[..., :3], right[..., :3]) < 0.06


def test_banks_follows_the_strand_and_its_edits(scene):
    strands = shapes.shade(hair(1), "BANKS", diffuse=1.0, specular=0.0, diffuse_power=4.0)
    scene.rtshading.shadows = "NONE"
    shapes.light("SUN", (1, 0, 1), np.pi)
    for axis, factor in ((0, 0.25), (1, 1.0)):  # sin⁴ of the angle between the light and the strand
        strands.data.position_data.foreach_set(
            "vector", np.outer(np.linspace(-1, 1, 6), np.eye(3)[axis]).ravel()
        )
        strands.data.update_tag()
        assert rgb()[0, 0, 0] == pytest.approx(factor * 0.5**0.5, rel=0.02)


def test_shade_scene_then_one_switch(scene, ball):
    bare, floor = shapes.sheet("Bare"), bpy.data.objects["Floor"]
    shapes.shade(floor.active_material, "BANKS")
    bpy.ops.object.select_all(action="DESELECT")
    bpy.context.view_layer.objects.active = None
    assert bpy.ops.rtshading.shade_scene() == {"FINISHED"}
    assert (bare.rtshading.model, bare.rtshading.from_material) == ("PRINCIPLED", True)
    assert (ball.rtshading.model, ball.rtshading.from_material) == ("PHONG", False)
    assert scene.rtshading.environment_light == "MODEL"
    bpy.ops.rtshading.switch_model(model="ASHIKHMIN")
    assert {each.rtshading.model for each in (bare, ball, floor, floor.active_material)} == {"ASHIKHMIN"}
    assert ball.active_material.rtshading.model == bpy.data.objects["Sun"].rtshading.model == "NONE"


def test_a_lamp_inside_leaves_an_object_dark_and_the_studio_does_not(scene):
    ball, lamp = matte(shapes.sphere("Ball", 2, segments=16)), shapes.light("POINT", (4, 1, 6), 1000.0)
    shapes.world((0.05, 0.05, 0.05))
    assert not is_left_dark(ball, read_for_still(scene)[0])
    lamp.location = (0, 0, 1)
    plain, _ = read_for_still(scene)
    assert is_left_dark(ball, plain)
    assert not is_left_dark(ball, in_studio(plain, np.eye(4), 0, 0))
