import numpy as np
import pytest

from .session import record

pytestmark = pytest.mark.window


@pytest.fixture(scope="module")
def seen(tmp_path_factory):
    return record("first_look", tmp_path_factory.mktemp("first_look"), 900, 700)


def test_nothing_raises(seen):
    assert "Traceback" not in seen.log
    assert seen.facts["error"] == ""


def test_a_procedural_material_is_awaited_and_then_shows(seen):
    assert seen.facts["awaited"] == ['Material "Checks"']
    assert (seen.color("studio", "left").argmax(), seen.color("studio", "right").argmax()) == (0, 2)


def test_the_studio_lights_what_the_scene_leaves_dark(seen):
    assert seen.facts["is_dark"]
    assert seen.color("studio", "left")[0] > 2 * seen.color("dark", "left")[0]


def test_a_still_viewport_stops_drawing(seen):
    assert seen.facts["frames_at_rest"] == 0


def test_a_drag_to_the_right_takes_the_light_there(seen):
    assert seen.facts["turn"][0] > 1
    assert seen.color("turned", "right")[2] > seen.color("studio", "right")[2] + 30


def test_the_viewport_render_has_the_models(seen):
    assert np.argmax(seen.facts["rendered"], axis=1).tolist() == [0, 2]


def test_shade_scene_is_one_undo_step(seen):
    assert seen.facts["undone"] == ["NONE", "AMBIENT"]


def test_material_preview_has_eevees_hdri_rotation_strength_and_view_transform(seen):
    ours, eevee = (seen.patch(name, "centre", 30) for name in ("preview", "eevee"))
    assert not np.array_equal(ours, eevee)
    assert np.abs(ours - eevee).mean() < 0.25 * eevee.std()
