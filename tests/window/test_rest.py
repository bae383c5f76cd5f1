import pytest

from .session import record

pytestmark = pytest.mark.window


def test_reading_the_scene_does_not_make_the_viewport_draw_again(tmp_path):
    rest = record("rest", tmp_path, 480, 360)
    assert "Traceback" not in rest.log
    assert len(rest.facts["frames"]) == 8
    assert {name: count for name, count in rest.facts["frames"].items() if count} == {}
