"""Operators on data that another file holds."""

from contextlib import suppress
from pathlib import Path

import bpy
import pytest

from tools import shapes

EXAMPLE = str(Path(__file__).parents[1] / "glsl/examples/car_paint.brdf")
GIVING_DATA = [
    ("new_model", {}),
    ("new_model", {"to_material": True}),
    ("load_brdf", {"filepath": EXAMPLE}),
    ("height_to_normal", {}),
    ("photo_to_maps", {"image": "Map"}),
    ("flip_normal_map", {}),
    ("bake_lighting", {"size": 4}),
    ("bake_normal_map", {"size": 4}),
    ("bake", {}),
]


@pytest.fixture
def linked(scene, tmp_path):
    picture = bpy.data.images.new("Map", 4, 4)
    own = shapes.shade(shapes.sheet("Prop"), "PHONG", normal_map=picture, height_map=picture)
    own.data.materials.append(bpy.data.materials.new("Paint"))
    path = str(tmp_path / "library.blend")
    bpy.data.libraries.write(path, {own})
    bpy.data.batch_remove([own, own.data, own.active_material, picture])
    with bpy.data.libraries.load(path, link=True) as (offered, wanted):
        wanted.objects = offered.objects
    scene.collection.objects.link(wanted.objects[0])
    scene.rtshading.bake.size = 4
    shapes.select(wanted.objects[0])
    return wanted.objects[0]


@pytest.mark.parametrize("is_borrowed", [False, True])
@pytest.mark.parametrize(("name", "options"), GIVING_DATA)
def test_linked_data_never_points_at_local_data_which_an_undo_would_free(linked, name, options, is_borrowed):
    if is_borrowed:
        shapes.select(shapes.shade(shapes.add("Borrower", linked.data), "PHONG"))
    with suppress(RuntimeError):
        getattr(bpy.ops.rtshading, name)(**options)
    users = bpy.data.user_map().items()
    assert [(user, used) for used, its in users for user in its if user.library and not used.library] == []


def test_a_new_model_for_a_linked_material_is_refused_and_leaves_no_text(linked):
    with pytest.raises(RuntimeError, match='"Paint" is linked from a library'):
        bpy.ops.rtshading.new_model(to_material=True)
    assert not bpy.data.texts


def test_a_map_is_still_converted_for_a_linked_object(linked, capfd):
    assert bpy.ops.rtshading.height_to_normal() == {"FINISHED"}
    assert any(not image.library for image in bpy.data.images)
    assert '"Prop" is linked, and cannot take the new image' in "".join(capfd.readouterr())


@pytest.mark.parametrize(
    ("name", "options"), [("apply_preset", {"preset": "WINDOW_GLASS"}), ("switch_model", {"model": "BANKS"})]
)
def test_a_change_that_will_not_be_saved_says_so(linked, capfd, name, options):
    assert getattr(bpy.ops.rtshading, name)(**options) == {"FINISHED"}
    assert "Linked data loses this when the file closes: " in "".join(capfd.readouterr())
