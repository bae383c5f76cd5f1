"""A shader that the driver refuses costs one feature. Here a file is broken, so that it really does."""

import warnings

import numpy as np
import pytest

from rtshading_addon import api
from rtshading_addon.blender.draw.resources import resources
from rtshading_addon.rendering.device import glsl
from tests.helpers import from_above, image, matte, rgb
from tools import shapes

pytestmark = pytest.mark.everywhere


@pytest.fixture
def break_file(monkeypatch):
    whole = glsl.source

    def broken(name):
        monkeypatch.setattr(glsl, "source", lambda each: whole(each) + "\nnonsense;" * (each == name))
        resources.cache_clear()

    yield broken
    resources.cache_clear()


@pytest.mark.parametrize(
    ("name", "feature"),
    [
        ("light/shadow_maps", "Shadows"),
        ("passes/shadows/shadow_depth.frag", "Shadows"),
        ("surface/parallax", "Parallax"),
        ("sky/estimate", "Environment Light"),
    ],
)
def test_the_rest_is_drawn_the_feature_is_named_and_nothing_compiles_again(scene, break_file, name, feature):
    shapes.shade(matte(shapes.sheet("Sheet")), "PHONG", detail="PARALLAX", height_map=image(np.ones((4, 4))))
    shapes.sphere("Caster", 0.1, (0.7, 0.7, 1), 8)
    shapes.light("SUN", (0, 0, 1), np.pi / 2)
    shapes.world((0.25, 0.25, 0.25))
    scene.rtshading.environment_light = "MODEL"
    from_above()
    break_file(name)
    counts = []
    for _ in range(2):
        with pytest.warns(UserWarning, match=f"refused a shader.*{feature}. Turn that off") as told:
            assert rgb()[0, 0] == pytest.approx([0.75] * 3, abs=0.02)
        assert len(told) == 1
        counts.append(resources().renderer.programs.compilations)
    assert counts[0] == counts[1]


def test_a_refused_model_leaves_the_others(scene, break_file):
    shapes.shade(shapes.sheet("Refused"), "BANKS").location.x = -1
    matte(shapes.sheet("Drawn")).location.x = 1
    shapes.light("SUN", (0, 0, 1), np.pi / 2)
    from_above()
    break_file("models/banks")
    with warnings.catch_warnings(record=True) as told:
        warnings.simplefilter("always")
        picture = api.render(scene, 2, 2)
    assert picture[0, 1, :3] == pytest.approx([0.5] * 3, abs=0.01)
    assert "model" in str(told[0].message)
