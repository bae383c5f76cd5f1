import pytest

from .session import record

pytestmark = pytest.mark.window


@pytest.fixture(scope="module")
def rest(tmp_path_factory):
    return record("rest", tmp_path_factory.mktemp("rest"), 480, 360)


def test_a_reading_that_fails_leaves_nothing_waiting_for_cycles(rest):
    assert rest.facts["error"] == "made to fail"
    assert rest.facts["results"] > 0


def test_the_last_shaded_object_is_forgotten_once_deleted(rest):
    assert not rest.facts["keeps_deleted"]


def test_reading_the_scene_does_not_make_the_viewport_draw_again(rest):
    assert "Traceback" not in rest.log
    assert len(rest.facts["frames"]) == 8
    assert {name: count for name, count in rest.facts["frames"].items() if count} == {}
