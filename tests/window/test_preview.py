import pytest

from .session import record
from .test_window import QUARTER_RED, is_grey, is_ours

pytestmark = pytest.mark.window


@pytest.fixture(scope="module")
def preview(tmp_path_factory):
    return record("preview", tmp_path_factory.mktemp("preview"), 800, 640)


@pytest.mark.parametrize("overlays", [False, True])
def test_in_material_preview_the_model_sorts_with_eevees_drawing(preview, overlays):
    shot = f"overlays_{overlays}"
    assert is_ours(preview.patch(shot, "cube", 5)).all()
    assert is_grey(preview.color(shot, "front"))
    assert is_ours(preview.color(shot, "behind"))


def test_material_preview_uses_the_scenes_lights_and_gives_way(preview):
    assert "Traceback" not in preview.log
    assert preview.facts["error"] == ""
    for shot in ("sun", "solid_again"):
        assert preview.color(shot, "cube") == pytest.approx(QUARTER_RED, abs=3)
    assert is_grey(preview.color("switched_off", "cube"))


def test_check_this_machine_passes_in_the_preferences(preview):
    report = preview.facts["clipboard"]
    assert "checks passed" in report
    assert "FAILED" not in report, report
    assert "Rays: Embree" in report
    assert preview.facts["left_behind"] == []
