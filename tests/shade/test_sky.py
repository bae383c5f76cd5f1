"""Light from the environment, against each model's formula summed over the panorama, and against Cycles."""

import numpy as np
import pytest

from rtshading_addon.core.images.cubemaps import Panorama
from rtshading_addon.core.scene.sky import Sky
from tests.helpers import diffuse, image, matte, relative_error, rgb, unit, world_texture
from tools import cycles, shapes

from . import formulas
from .test_models import UP, Goniometer, defaults, random_frames

HEIGHT = 128
RISE, TURN = (np.mgrid[:HEIGHT, : 2 * HEIGHT] + 0.5) * np.pi / HEIGHT
DIRECTIONS = np.dstack([-np.sin(RISE) * np.cos(TURN), np.sin(RISE) * np.sin(TURN), -np.cos(RISE)])
AREAS = (np.sin(RISE) * (np.pi / HEIGHT) ** 2)[..., None]
SUN = unit([0.5, 0.3, 0.7])


def blob(direction, width, color):
    return np.exp((DIRECTIONS @ unit(direction) - 1) / width**2)[..., None] * color


def panorama(sun=1.0):
    """A blue sky over dark ground, a warm window, and a sun."""
    sky = (0.55 + 0.45 * np.tanh(4 * DIRECTIONS[..., 2:])) * (0.3, 0.4, 0.6)
    return sky + blob((-1, 0.4, 0.5), 0.2, (6, 4, 2)) + blob(SUN, 0.017, sun * np.array((1500, 1400, 1200)))


@pytest.fixture(autouse=True)
def lit_by_the_world(scene):
    scene.rtshading.environment_light = "MODEL"


CASES = {
    "phong": ("PHONG", {"shininess": 60, "normalized": True}),
    "blinn": ("BLINN_PHONG", {"shininess": 20, "specular": 1, "diffuse": 0.1}),
    "banks": ("BANKS", {"shininess": 40, "specular": 2, "diffuse": 0}),
    "cook": ("COOK_TORRANCE", {"roughness": 0.15, "ior": 8, "specular": 0.5, "diffuse": 0}),
    "brushed": ("ASHIKHMIN", {"shininess_tangent": 5, "shininess_bitangent": 150, "specular": 1}),
    "coated": (
        "PRINCIPLED",
        {"metallic": 0.5, "roughness": 0.5, "coat": 1, "coat_roughness": 0.3, "sheen": 0.5},
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_it_is_the_formula_summed_over_the_panorama(scene, case, record_property):
    model, settings = CASES[case]
    settings, color = defaults(model) | settings | {"ambient": 0.8}, (0.9, 0.6, 0.3)
    normals, tangents = random_frames(np.random.default_rng(1), 64, lowest=0.15)
    rig = Goniometer(normals, tangents)
    rig.facets.scale = (1, 1, 1)
    vertices = np.array([each.co for each in rig.facets.data.vertices]).reshape(-1, 4, 3)
    middles = vertices.mean(axis=1, keepdims=True)
    # Each facet fills its pixel, wherever in it a sample lies.
    square = 0.5 * np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
    heights = -(square @ normals[:, :2].T / normals[:, 2]).T
    corners = np.dstack([np.broadcast_to(square, (64, 4, 2)), heights])
    rig.facets.data.vertices.foreach_set("co", (middles + corners).ravel())
    uv = np.einsum("nij,nkj->nik", corners, np.stack([tangents, np.cross(normals, tangents)], axis=1))
    rig.facets.data.uv_layers[0].uv.foreach_set("vector", uv.ravel())
    rig.sun.data.energy, scene.rtshading.shadows = 0, "NONE"
    shapes.shade(rig.facets, model, color=color, **settings)
    world_texture(image(panorama()))

    light = (panorama() * AREAS).reshape(-1, 3)
    expected = [
        0.8
        * (light * formulas.radiance(model, settings, color, n, t, DIRECTIONS.reshape(-1, 3), UP)).sum(axis=0)
        for n, t in zip(normals, tangents, strict=True)
    ]
    errors = [relative_error(rgb(8, samples).reshape(-1, 3), np.array(expected)) for samples in (1, 8, 64)]
    record_property("errors", errors)
    assert errors[0] < 0.2
    assert errors[2] < min(0.03, errors[1])


def test_a_sun_is_found_and_no_light_is_lost():
    sky = Sky.of(Panorama(panorama().astype(np.float32), "EQUIRECTANGULAR"))
    (sun,) = sky.suns
    assert sun.direction == pytest.approx(SUN, abs=0.003)
    whole = (panorama() * AREAS).sum(axis=(0, 1))
    assert sky.coarse(2)[1].sum(axis=0) + sun.irradiance == pytest.approx(whole, rel=0.002)
    assert not Sky.of(Panorama(panorama(sun=0).astype(np.float32), "EQUIRECTANGULAR")).suns


def ball_on_a_floor():
    for each in (shapes.sphere("Ball", 1, (0, 0, 1), 32), shapes.sheet("Floor")):
        diffuse(matte(each))
    each.scale = (6, 6, 6)
    shapes.camera((-4, -5, 6))


@pytest.mark.parametrize("sun", [0, 1, None])
def test_its_shadows_are_those_of_cycles(scene, sun, record_property):
    ball_on_a_floor()
    shapes.world((1, 1, 1)) if sun is None else world_texture(image(panorama(sun)))
    reference = cycles.render(48, 256, sharp=False)[..., :3]
    errors = [relative_error(rgb(48, samples), reference) for samples in (1, 64)]
    record_property("errors", errors)
    assert errors[0] < 0.12
    assert errors[1] < 0.03
