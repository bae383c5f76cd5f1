import bpy
import numpy as np
import pytest

from rtshading_addon.core.images.cubemaps import as_equirectangular
from rtshading_addon.core.models.models import MODELS
from tests.helpers import (
    Nodes,
    centres,
    from_above,
    image,
    primitive,
    relative_error,
    rgb,
    unit,
    work_of,
    world_texture,
)
from tools import cycles, shapes

from . import formulas
from .test_environments import smooth_faces
from .test_materials import wavy_normals

DOWN = np.array([0.0, 0.0, -1.0])


@pytest.fixture
def compass():
    """A world whose colour is its direction."""
    world_texture(image(as_equirectangular(smooth_faces(64)[:, ::-1])))
    from_above()


def color_of(direction):
    return direction / 2 + 0.5


def reflect(d, n):
    return d - 2 * formulas.dot(d, n) * n


def refract(d, n, ior):
    cosine = -formulas.dot(d, n)
    k = 1 - (1 - cosine**2) / ior**2
    return np.where(k < 0, reflect(d, n), d / ior + (cosine / ior - np.sqrt(np.abs(k))) * n)


def ball_normals(size):
    x, y = centres(size)
    return np.stack([x, y, np.sqrt(np.maximum(1 - x**2 - y**2, 1e-6))], axis=-1), np.hypot(x, y) < 0.9


def sharp(owner, surface, model="PHONG", **settings):
    return shapes.shade(owner, model, surface=surface, blur=0.0, **settings)


@pytest.mark.parametrize("kind", ["mirror", "glass", "glass with its inner reflection"])
def test_a_ball_in_a_real_hdri_matches_cycles(data, kind, record_property):
    world_texture(bpy.data.images.load(str(data / "hdr/noon_grass_1k.hdr")))
    ball = shapes.shade(shapes.sphere("Ball", segments=128), "PHONG", shininess=1000)
    ball.rtshading.surface = "METAL" if kind == "mirror" else "GLASS"
    ball.rtshading.inner_reflection = "inner" in kind
    Nodes(
        ball,
        "ShaderNodeBsdfAnisotropic" if kind == "mirror" else "ShaderNodeBsdfGlass",
        color=(1, 1, 1, 1),
        roughness=0,
    )
    shapes.camera((2, -3.5, 0.7))
    inside = np.hypot(*centres(128)) < 0.69
    ours, reference = rgb(128, 16)[inside], cycles.render(128, 64, bounces=12, sharp=False)[inside, :3]
    error = relative_error(np.log1p(ours), np.log1p(reference))
    record_property("error", error)
    assert error < (0.1 if kind == "glass" else 0.05)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("surface", ["OPAQUE", "METAL", "REFRACTION", "GLASS", "TINTED_GLASS", "COATED"])
def test_each_surface_with_each_model_on_a_normal_map(compass, surface, model):
    color, light = np.array([0.9, 0.5, 0.2]), unit([0.3, 0.2, 1])
    sheet = sharp(shapes.sheet("Sheet"), surface, model, color=color, ambient=0.0, bends="ONE")
    shapes.shade(sheet, model, reflection=0.3, refraction=0.2, normal_map=image(wavy_normals()))
    shapes.light("SUN", light, 1.0)
    n = unit(2 * wavy_normals() - 1)
    t = unit((1, 0, 0) - n * n[..., :1])
    settings = {each.name: each.default for each in MODELS[model].parameters}
    lit, highlights = (formulas.radiance(model, settings, c, n, t, light, -DOWN) for c in (color, (0, 0, 0)))
    r, through, f = (
        color_of(reflect(DOWN, n)),
        color_of(refract(DOWN, n, 1.5)),
        formulas.fresnel(n[..., 2:], 1.5),
    )
    expected = {
        "OPAQUE": lit + 0.3 * r + 0.2 * through,
        "METAL": color * r + highlights,
        "REFRACTION": through,
        "GLASS": f * r + (1 - f) * through + highlights,
        "TINTED_GLASS": f * r + (1 - f) * color * through + highlights,
        "COATED": f * r + (1 - f) * lit,
    }
    assert relative_error(rgb(64), expected[surface]) < 0.003


@pytest.mark.parametrize(
    ("bends", "iors"), [("ONE", (0.7, 1.5, 2.0)), ("TWO", (1.5, 1.5, 1.5)), ("TWO", (1.2, 1.5, 2.0))]
)
def test_snells_law_with_dispersion_and_total_reflection(compass, bends, iors):
    sharp(shapes.sphere("Ball", segments=128), "REFRACTION", bends=bends, use_ior_rgb=True, ior_rgb=iors)
    (n, inside), seen = ball_normals(128), rgb(128)
    for channel, ior in enumerate(iors):
        ray = refract(DOWN, n, ior)
        if bends == "TWO":
            way_out = n - 2 * formulas.dot(ray, n) * ray
            ray = np.where(formulas.dot(ray, n) < 0, refract(ray, -way_out, 1 / ior), ray)
        assert np.abs(seen - color_of(ray))[inside, channel].mean() < 0.005


@pytest.mark.parametrize("thickness", [0.0, 0.02])
def test_a_window_pane_does_not_turn_the_view(compass, thickness):
    pane = primitive("cube") if thickness else shapes.sheet("Pane")
    pane.scale, pane.rotation_euler.x = (3, 3, thickness or 1), 0.9
    sharp(pane, "REFRACTION")
    assert rgb(16) == pytest.approx(np.tile(color_of(DOWN), (16, 16, 1)), abs=0.005)


def test_approximate_fresnel_and_an_overlay(compass):
    ball = sharp(shapes.sphere("Ball", segments=128), "COATED", color=(0, 0, 0), fresnel="APPROXIMATE")
    shapes.shade(
        ball, "PHONG", fresnel_scale=0.8, overlay_map=image([[(0.2, 0.4, 0.6)]]), overlay_strength=0.5
    )
    n, inside = ball_normals(32)
    expected = 0.8 * (1 - n[..., 2:]) ** 2 * color_of(reflect(DOWN, n)) + (0.1, 0.2, 0.3)
    assert rgb(32)[inside] == pytest.approx(expected[inside], abs=0.004)


@pytest.mark.parametrize("exponent", [3, 20, 100, 300])
def test_a_low_exponent_reflects_the_world_blurred_by_its_lobe(exponent):
    rise, turn = np.mgrid[0.5:128, 0.5:256] * np.pi / 128
    sky = np.stack([-np.sin(rise) * np.cos(turn), np.sin(rise) * np.sin(turn), -np.cos(rise)], axis=-1)
    pixels = (
        0.2 + (np.sin(9 * sky[..., 0]) * np.sin(7 * sky[..., 2] + 5 * sky[..., 1]) > 0) + sky[..., 2] ** 2
    )
    world_texture(image(pixels))
    shapes.shade(shapes.sphere("Ball", segments=128), "PHONG", surface="METAL", shininess=exponent)
    from_above()
    n, inside = ball_normals(24)
    weights = (
        np.maximum(reflect(DOWN, n[inside]) @ sky.reshape(-1, 3).T, 0) ** exponent * np.sin(rise).ravel()
    )
    assert relative_error(rgb(24)[inside, 0], weights @ pixels.ravel() / weights.sum(axis=1)) < 0.03


def glowing(owner, color):
    return shapes.shade(owner, "PHONG", color=color, diffuse=0.0, specular=0.0)


def test_two_facing_mirrors_show_each_other_for_as_many_bounces_as_asked(scene):
    shapes.world((1, 1, 1))
    for x, color in ((-2, (1, 0.5, 1)), (2, (1, 1, 0.5))):
        mirror = sharp(shapes.sheet("Mirror"), "METAL", color=color, live=True, live_size="128")
        mirror.location.x, mirror.rotation_euler.y = x, -np.pi / 4 * x
    shapes.camera((0, 0, 0), (1, 0, 0))
    for bounces, expected in enumerate([(1, 0.5, 0.5), (1, 0.5, 0.25), (1, 0.25, 0.25)]):
        scene.rtshading.bounces = bounces
        assert rgb()[0, 0] == pytest.approx(expected, abs=1e-3)


def test_a_live_cubemap_shows_the_scene_and_is_drawn_again_only_after_a_change():
    shapes.world((1, 1, 1))
    glass = sharp(shapes.sphere("Glass"), "GLASS", live=True, live_size="128")
    below = glowing(shapes.sphere("Below", 1, (0, 0, -4)), (1, 0, 0))
    camera = from_above()
    assert rgb()[0, 0] == pytest.approx([1, 0.04, 0.04], abs=2e-3)
    assert work_of(lambda: setattr(camera.location, "z", 9)) == work_of(lambda: glass.select_set(False)) == {}
    assert work_of(lambda: setattr(below.location, "x", 3)) == {"cubemaps": 1}
    assert rgb()[0, 0] == pytest.approx([1, 1, 1], abs=2e-3)


def test_box_correction_puts_a_rooms_reflection_where_cycles_has_it():
    shapes.world((1, 1, 1))
    room = glowing(
        primitive("cube", location=(0.5, 0, 1.4), rotation=(0, 0, 0.3), scale=(3, 2.5, 1.5)), (1, 1, 1)
    )
    paint = image(np.kron(np.random.default_rng(2).uniform(size=(12, 12, 3)), np.ones((16, 16, 1))))
    Nodes(room, "ShaderNodeEmission").add("ShaderNodeTexImage", "Color", image=paint)
    mirror = sharp(shapes.sheet("Mirror"), "METAL", live=True)
    Nodes(mirror, "ShaderNodeBsdfAnisotropic", color=(1, 1, 1, 1), roughness=0)
    shapes.camera((-1, -1, 1.2)).data.lens = 70
    reference = cycles.render(48, 1, bounces=1)[..., :3]
    assert relative_error(rgb(48), reference) > 0.15
    mirror.rtshading.live_box = room
    assert relative_error(rgb(48), reference) < 0.03
