import numpy as np
import pytest

from .session import record

pytestmark = pytest.mark.window


def test_a_dropped_file_is_checked_fitted_and_exported(tmp_path):
    played = record("brdf", tmp_path, 1100, 1200)
    assert "Traceback" not in played.log
    assert played.facts["sliders"] == [f"rtshading_{each}" for each in ("flakes", "pigment", "tail", "width")]
    assert [each.split(":")[0] for each in played.facts["checks"]] == ["Reciprocal", "Conserves energy"]
    before, dropped, used, measured = (
        played.patch(each, "ball", 80).mean(axis=(0, 1)) for each in ("before", "dropped", "used", "measured")
    )
    assert (np.ptp(before) < 15, dropped[0] > 2 * dropped[2], measured[2] > measured[0]) == (True, True, True)
    assert played.facts["model"] != "CUSTOM"
    assert np.abs(used - dropped).max() < 25
    assert "rt_radiance" in (tmp_path / "paint.html").read_text(encoding="utf-8")
