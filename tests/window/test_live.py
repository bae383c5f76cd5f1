import numpy as np
import pytest

from .session import record

pytestmark = pytest.mark.window


def test_live_bake_shows_the_map_and_a_stroke_and_stores_nothing_until_bake(tmp_path):
    seen = record("live", tmp_path, 1000, 760)
    assert "Traceback" not in seen.log
    assert (seen.facts["error"], seen.facts["mode"]) == ("", "WEIGHT_PAINT")
    assert seen.patch("live", "other", 20)[..., 0].std() > 10

    def missed(shot, point):
        red, green, blue = np.moveaxis(seen.patch(shot, point, 20), 2, 0)
        return (red > 2 * np.maximum(green, blue)).mean()

    assert (missed("live", "painted"), missed("painted", "other")) == (0, 0)
    assert missed("painted", "painted") > 0.5
    assert set(seen.facts["images_while_live"]) <= {"Render Result", "Viewer Node"}
    assert not seen.facts["is_on"]
