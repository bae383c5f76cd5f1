import numpy as np
import pytest

from tests.bake.asset.gltf import Glb

from .session import record

pytestmark = pytest.mark.window


@pytest.fixture(scope="module")
def asset(tmp_path_factory):
    return record("asset", tmp_path_factory.mktemp("asset"), 900, 700)


def test_the_result_shows_well_lit_with_the_lamp_off(asset):
    assert "Traceback" not in asset.log
    red, green, blue = asset.color("baked", "point")
    assert red > green > blue and red > 70
    before, after = (asset.patch(name, "point", 15)[..., 0] for name in ("low", "baked"))
    assert np.abs(np.diff(after)).mean() > 2 * np.abs(np.diff(before)).mean()


def test_one_toggle_flips_high_and_low_and_a_packed_map_shows_alone(asset):
    assert (asset.facts["visible"], asset.facts["flipped"]) == ([True, False], [False, True])
    assert np.ptp(asset.patch("roughness", "point", 5)) <= 4


def test_the_export_and_the_remedy_work_in_a_window(asset):
    assert "normalTexture" in Glb(asset.folder / "asset.glb").json["materials"][0]
    assert asset.facts["scenes"] == ["Scene"]
    assert asset.facts["mended"]
