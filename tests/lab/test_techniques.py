"""Single terms, and the techniques of older hardware."""

import bpy
import numpy as np
import pytest

from rtshading_addon.blender.images import read_pixels
from rtshading_addon.core.models.models import MODELS
from tests.helpers import from_above, polygons, relative_error, rgb, unit
from tests.shade import formulas
from tests.shade.test_models import UP, X, defaults
from tools import shapes

LIGHT = unit([0.5, 0.3, 0.8])


@pytest.fixture(autouse=True)
def lit():
    shapes.light("SUN", LIGHT, 1.0)
    from_above()


@pytest.mark.parametrize("term", ["DIFFUSE", "SPECULAR", "D", "G", "FRESNEL", "NORMAL", "TANGENT", "SHADOW"])
def test_a_single_term(scene, term):
    shapes.shade(shapes.sheet("Sheet"), "COOK_TORRANCE", roughness=0.9)
    shapes.sheet("Caster").location = 10 * LIGHT - (1, 0, 0)
    shapes.world((1, 1, 1))
    scene.rtshading.term, scene.rtshading.term_scale = term, 2
    settings, h = defaults("COOK_TORRANCE") | {"roughness": 0.9}, unit(LIGHT + UP)
    highlight = formulas.radiance("COOK_TORRANCE", settings, [0], UP, X, LIGHT, UP)[0]
    fresnel, facets = formulas.fresnel(h[2], 1.5), np.exp((1 - h[2] ** -2) / 0.81) / (0.81 * h[2] ** 4)
    expected = {
        "DIFFUSE": 0.8 * LIGHT[2] / np.pi,
        "SPECULAR": highlight,
        "D": facets,
        "G": highlight * np.pi / (0.3 * fresnel * facets),
        "FRESNEL": fresnel,
        "NORMAL": (0.5, 0.5, 1),
        "TANGENT": (1, 0.5, 0.5),
        "SHADOW": 1,
    }
    shadowed, unshadowed = rgb(2)[0] / 2
    assert unshadowed == pytest.approx(np.ones(3) * expected[term], rel=1e-3)
    assert shadowed.any() != (term in ("DIFFUSE", "SPECULAR", "SHADOW"))


@pytest.mark.parametrize("model", MODELS)
def test_gouraud_blends_the_light_at_the_vertices(model):
    triangle = polygons("Triangle", [(-1, -1, 0), (2, -1, 0), (-1, 2, 0)], [(0, 1, 2)])
    normals = unit([(0.2, 0.1, 1), (-0.3, 0, 1), (0.4, 0.5, 1)])
    triangle.data.shade_smooth()
    triangle.data.normals_split_custom_set_from_vertices(normals.tolist())
    triangle.data.attributes.new("rt_tangent", "FLOAT_VECTOR", "CORNER").data.foreach_set(
        "vector", [1, 0, 0] * 3
    )
    shapes.shade(triangle, model, technique="GOURAUD", color=(1, 0.5, 0.2), tangent_source="STORED")
    at_vertices = formulas.radiance(
        model, defaults(model), (1, 0.5, 0.2), normals, unit(X - normals * normals[:, :1]), LIGHT, UP
    )
    assert rgb()[0, 0] == pytest.approx(at_vertices.mean(axis=0), rel=0.005)


@pytest.mark.parametrize("model", [name for name in MODELS if name != "PRINCIPLED"])
def test_lookup_textures_are_close_at_their_default_size_and_show_when_small(model, record_property):
    ball = shapes.shade(
        shapes.sphere("Ball"), model, diffuse=0.2, specular=0.8, use_ior_rgb=True, ior_rgb=(2, 4, 9)
    )
    exact = rgb(128)
    ball.rtshading.technique = "LOOKUP"
    error = relative_error(rgb(128), exact)
    record_property("error", error)
    assert 0 < error < 0.02
    ball.rtshading.lookup_size = "16"
    assert relative_error(rgb(128), exact) > 10 * error


@pytest.mark.parametrize("model", MODELS)
def test_a_normalisation_cubemap_is_nearly_exact_until_it_is_small(model):
    sheet = shapes.shade(shapes.sheet("Sheet"), model, specular=0.0, cube_size="256")
    exact = rgb()[0, 0, 0]
    sheet.rtshading.technique = "CUBE_NORMALIZED"
    assert 0 < abs(rgb()[0, 0, 0] / exact - 1) < 0.02
    sheet.rtshading.cube_size = "4"
    assert abs(rgb()[0, 0, 0] / exact - 1) > 0.02


def test_lookup_textures_are_saved_for_an_engine(tmp_path):
    ball = shapes.shade(shapes.sphere("Ball"), "PHONG", shininess=5, lookup_size="16")
    bpy.ops.rtshading.save_lookup_tables(filepath=str(tmp_path / "phong.exr"))
    table = read_pixels(bpy.data.images.load(str(tmp_path / "phong_1.exr")))
    assert table[3, :, 0] == pytest.approx(np.linspace(0, 1, 16) ** 5, abs=1e-5)
    ball.rtshading.model = "COOK_TORRANCE"
    bpy.ops.rtshading.save_lookup_tables(filepath=str(tmp_path / "facets.exr"))
    assert sorted(path.stem for path in tmp_path.iterdir()) == ["facets_1", "facets_2", "phong_1"]


@pytest.mark.filterwarnings("error")
def test_a_model_with_no_lookup_textures_is_drawn_exactly(tmp_path):
    ball = shapes.shade(shapes.sphere("Ball"), "PRINCIPLED")
    exact = rgb(16)
    ball.rtshading.technique = "LOOKUP"
    assert np.array_equal(rgb(16), exact)
    with pytest.raises(RuntimeError, match="has no lookup textures"):
        bpy.ops.rtshading.save_lookup_tables(filepath=str(tmp_path / "lookup.exr"))
