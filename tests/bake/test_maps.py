"""Each kind of map, on a scene with a known answer."""

import numpy as np
import pytest

from tests.helpers import Nodes, centres, degrees_between, diffuse, image
from tools import shapes

from .scenes import bake, decoded, level, waves, wavy_pair


def test_height_is_signed_distance_and_position_is_in_the_world():
    low, high = wavy_pair()
    low.location = high.location = (10, 20, 30)
    maps = bake(low, high, maps=["HEIGHT", "POSITION"]).maps
    x, y = centres(32)
    assert maps["HEIGHT"] == pytest.approx(waves(x, y), abs=2e-4)
    assert maps["POSITION"] == pytest.approx(np.stack([x + 10, y + 20, waves(x, y) + 30], axis=-1), abs=2e-4)


@pytest.mark.parametrize("samples", [1, 16])
def test_occlusion_under_a_ball(samples):
    """A ball of radius r, at a distance d and a height h, hides h r² / d³ of the cosine-weighted sky."""
    low, highs = shapes.sheet("low"), (level("ground", 0), shapes.sphere("ball", 0.5, (0, 0, 0.8)))
    options = {"maps": ["AO"], "front": 0.01, "back": 0.01, "samples": samples}
    hidden = 0.8 * 0.5**2 / (np.hypot(*centres(32)) ** 2 + 0.8**2) ** 1.5
    error = bake(low, *highs, occlusion_rays=256, **options).maps["AO"] - (1 - hidden)
    assert np.abs(error).mean() < 0.01
    assert abs(error.mean()) < 0.002
    assert bake(low, *highs, occlusion_distance=0.25, **options).maps["AO"] == pytest.approx(1)


def test_the_bent_normal_beside_an_endless_wall():
    """Half of the sky is open, and its cosine-weighted mean direction is (2/π, 0, 1)."""
    wall = shapes.surface("wall", lambda u, v: (-1.1 + 0 * u, 400 * u - 200, 200 * v), 1, 1)
    options = {"maps": ["AO", "BENT_NORMAL"], "front": 0.01, "back": 0.01, "occlusion_rays": 1024, "size": 4}
    maps = bake(shapes.sheet("low"), level("ground", 0), wall, **options).maps
    assert maps["AO"] == pytest.approx(0.5, abs=0.02)
    assert degrees_between(decoded(maps["BENT_NORMAL"]), (2 / np.pi, 0, 1)).max() < 1.5


def test_a_balls_curvature_and_thickness():
    """The mean cosine-weighted chord is 4 r / 3."""
    low, high = shapes.sphere("low", 2, segments=16), shapes.sphere("high", 2, segments=128)
    result = bake(low, high, maps=["CURVATURE", "THICKNESS"])
    assert result.maps["CURVATURE"][result.covered] == pytest.approx(0.5, rel=0.03)
    assert result.maps["THICKNESS"][result.covered] == pytest.approx(8 / 3, rel=0.02)


def test_a_groove_has_negative_curvature():
    found = bake(shapes.sheet("low"), shapes.sheet("high", lambda x, y: 0.1 * x**2, 64), maps=["CURVATURE"])
    assert found.maps["CURVATURE"][:, 15:17] == pytest.approx(-0.1, rel=0.02)


def test_ids_are_flat_unblended_and_depend_on_the_name_alone():
    low, ground, patch = shapes.sheet("low"), shapes.sheet("ground", cuts=2), level("patch", 0.01, scale=0.33)
    steel = Nodes(ground, name="Steel").material
    Nodes(ground, name="Paint")
    ground.data.polygons[0].material_index = 1
    patch.data.materials.append(steel)
    maps = bake(low, ground, patch, maps=["MATERIAL_ID", "OBJECT_ID"], samples=16).maps
    materials, objects = maps["MATERIAL_ID"], maps["OBJECT_ID"]
    assert [len(np.unique(each.reshape(-1, 3), axis=0)) for each in (materials, objects)] == [2, 2]
    assert (materials[14, 14] == materials[30, 30]).all() and (materials[0, 0] != materials[30, 30]).any()
    assert (objects[0, 0] == objects[30, 30]).all() and (objects[14, 14] != objects[30, 30]).any()
    assert (bake(low, patch, maps=["OBJECT_ID"]).maps["OBJECT_ID"] == objects[14, 14]).all()


def test_vertex_colour():
    low, high = shapes.sheet("low"), level("high", 0.1)
    assert "no colour attribute" in bake(low, high, maps=["VERTEX_COLOR"]).report.warnings()[0]
    layer = high.data.color_attributes.new("Paint", "FLOAT_COLOR", "POINT")
    layer.data.foreach_set("color", [0, 0, 0.5, 1, 1, 0, 0.5, 1, 0, 1, 0.5, 1, 1, 1, 0.5, 1])
    x, y = centres(32)
    expected = np.stack([x, y, 0 * x], axis=-1) / 2 + 0.5
    assert bake(low, high, maps=["VERTEX_COLOR"]).maps["VERTEX_COLOR"] == pytest.approx(expected, abs=1e-5)


def test_base_colour_from_a_colour_and_from_an_srgb_texture():
    low, high = shapes.sheet("low"), shapes.sheet("high", cuts=2)
    texture = image([[(0.6, 0, 0), (0, 0.6, 0)], [(0, 0, 0.6), (1, 1, 1)]], data=False, floats=False)
    Nodes(high).add("ShaderNodeTexImage", "Base Color", image=texture)
    diffuse(high, (0.1, 0.2, 0.3, 1))
    high.data.polygons[3].material_index = 1
    expected = np.array([[(0.3185, 0, 0), (0, 0.3185, 0)], [(0, 0, 0.3185), (0.1, 0.2, 0.3)]])
    assert bake(low, high, maps=["BASE_COLOR"], size=2).maps["BASE_COLOR"] == pytest.approx(
        expected, abs=1e-3
    )
