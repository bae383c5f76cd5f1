import bpy
import numpy as np
import pytest
from PIL import Image

from rtshading_addon import api
from rtshading_addon.blender.draw.resources import resources
from rtshading_addon.blender.images import read_pixels
from rtshading_addon.blender.shade.convention_hint import convention_hint
from rtshading_addon.core.models.models import MODELS
from tests.bake.scenes import normals_of, run_bake
from tests.helpers import (
    centres,
    degrees_between,
    diffuse,
    from_above,
    image,
    matte,
    primitive,
    relative_error,
    rgb,
    set_uv,
    unit,
    uv_of,
    work_of,
)
from tools import cycles, shapes

from .test_materials import wavy_normals

DEPTH = 0.25
DETAILS = {
    "bump": {"detail": "BUMP"},
    "parallax": {"detail": "PARALLAX"},
    "binary": {"detail": "PARALLAX", "parallax_refinement": "BINARY"},
    "prisms": {"detail": "PARALLAX", "silhouettes": True},
    "displace": {"detail": "DISPLACE", "subdivisions": 7},
}


def hills(x, y):
    """From -DEPTH to 0. It repeats every 2."""
    return DEPTH * (np.sin(2 * np.pi * x) * np.sin(2 * np.pi * y) * 0.4 + 0.1 * np.cos(3 * np.pi * x) - 0.5)


def relief(owner, name, **settings):
    heights = image(hills(*centres(256)) / DEPTH + 1)
    return shapes.shade(
        matte(owner), "PHONG", height_map=heights, height_scale=DEPTH, **DETAILS[name] | settings
    )


@pytest.mark.parametrize("scale", [(1, 1, 1), (-1, 1, 1), (1, 2, 0.5)])
def test_bump_normals_are_the_real_surfaces(scale):
    relief(shapes.sheet("Quad"), "bump").scale = scale
    light = unit([0.5, 0.3, 1])
    shapes.light("SUN", light, np.pi)
    from_above()
    x, y = centres(64)
    normals = unit(normals_of(hills, x / scale[0], y / scale[1]) / scale)
    assert relative_error(rgb(64)[..., 0], np.maximum(normals @ light, 0)) < 0.005


@pytest.mark.parametrize("name", [name for name in DETAILS if name != "bump"])
@pytest.mark.parametrize("stretched", [False, True])
def test_relief_and_its_shadows_match_the_really_displaced_surface(name, stretched, record_property):
    real = shapes.sheet("Real", hills, 200)
    diffuse(real)
    quad = relief(shapes.sheet("Quad"), name)
    quad.scale = real.scale = (-1.6, 1, 1.2) if stretched else (1, 1, 1)
    shapes.light("SUN", (1, 0.4, 0.45), 3.0)
    shapes.camera((1.2, -2.4, 2.6), (0, 0.2, 0)).data.lens = 150
    quad.hide_render = True
    reference = cycles.render(96, 1)[..., :3]
    quad.hide_render, real.hide_render = False, True
    record_property("error", relative_error(rgb(96), reference))
    assert relative_error(rgb(96), reference) < 0.1
    quad.rtshading.detail = "BUMP"
    assert relative_error(rgb(96), reference) > 0.3


def test_self_shadows_can_be_soft_or_off_and_fade_with_distance():
    quad = relief(shapes.sheet("Quad"), "parallax")
    shapes.light("SUN", (1, 0.4, 0.3), 3.0)
    from_above()
    pictures = {
        kind: shapes.shade(quad, "PHONG", parallax_shadows=kind) and rgb(64)
        for kind in ("OFF", "SOFT", "HARD")
    }
    lit = pictures["OFF"] > 0.05
    soft, hard = (pictures[kind][lit] / pictures["OFF"][lit] for kind in ("SOFT", "HARD"))
    assert set(hard.round(3)) == {0, 1}
    assert ((soft > 0.1) & (soft < 0.9)).mean() > 0.2
    assert soft[hard == 0].mean() < soft[hard > 0].mean() - 0.15
    shapes.camera((0, -5, 8), width=1.2)
    quad.rtshading.parallax_distance = 6
    faded = rgb(64)
    quad.rtshading.detail = "BUMP"
    assert faded == pytest.approx(rgb(64), abs=1e-5)


def test_parallax_steps_pick_no_small_mipmap():
    """The top is white and the floor black, so grey along the cliff could come only from a coarse level."""
    step = image(np.tile(np.repeat([1.0, 0.0], 128), (256, 1)))
    quad = shapes.shade(shapes.sheet("Quad"), "PHONG", detail="PARALLAX", height_map=step, height_scale=0.3)
    diffuse(quad).add("ShaderNodeTexImage", "Color", image=step)
    shapes.world((1, 1, 1))
    shapes.camera((-3, 0.4, 4), width=0.6)
    seen = rgb(64)[..., 0]
    assert seen.max() == 1
    assert ((seen > 0.02) & (seen < 0.98)).mean() < 0.01


@pytest.mark.parametrize("name", ["prisms", "displace"])
def test_a_carved_ball_has_the_outline_of_its_relief_and_no_cracks(scene, name):
    u = np.tile((np.arange(256) + 0.5) / 256, (8, 1))
    ball = shapes.surface(
        "Ball",
        lambda u, v: (
            np.sin(np.pi * v) * np.cos(2 * np.pi * u),
            np.sin(np.pi * v) * np.sin(2 * np.pi * u),
            -np.cos(np.pi * v),
        ),
        64,
        32,
        wrap="u",
    )
    relief(ball, name, subdivisions=2).rtshading.height_map = image(0.5 + 0.5 * np.cos(12 * np.pi * u))
    scene.render.film_transparent = True
    from_above()
    x, y = centres(192)
    beyond = np.hypot(x, y) - (1 - DEPTH * (0.5 - 0.5 * np.cos(6 * np.arctan2(y, x))))
    covered = api.render(scene, 192, 192)[..., 3] > 0
    assert not covered[beyond > 0.025].any()
    assert covered[beyond < -0.025].all()


def test_displacement_opens_no_crack_at_seams_or_hard_edges():
    cube = primitive("cube")
    cube.modifiers.new("Split", "EDGE_SPLIT")
    noise = image(np.random.default_rng(0).uniform(size=(32, 32)))
    shapes.shade(cube, "PHONG", detail="DISPLACE", height_map=noise, height_scale=0.2, subdivisions=3)
    from_above()
    rgb()
    mesh = resources().still.plan.scene.instances[0].mesh
    points = mesh.positions[mesh.triangle_vertices]
    edges = np.concatenate([points, np.roll(points, 1, axis=1)], axis=2).reshape(-1, 6)
    assert len(points) == 12 * 4**3
    assert {tuple(edge) for edge in edges} == {tuple(np.roll(edge, 3)) for edge in edges}
    assert work_of(lambda: setattr(cube.rtshading, "specular", 0.7)) == {"materials": 1}


@pytest.mark.parametrize("name", ["parallax", "displace"])
def test_a_baked_height_map_plugs_straight_in(name):
    low, high = shapes.sheet("low"), matte(shapes.sheet("high", lambda x, y: hills(x, y) / 2 + 0.08, 200))
    low.scale = high.scale = (2, 2, 2)
    run_bake(matte(low), high, size=256, use_height=True)
    shapes.shade(low, "PHONG", **DETAILS[name])
    shapes.light("SUN", (1, 0.4, 1), 3.0)
    shapes.camera((2, -4, 5), width=1.5)
    low.hide_render = True
    reference = rgb(64)
    low.hide_render, high.hide_render = False, True
    assert relative_error(rgb(64), reference) < 0.01


@pytest.mark.parametrize("name", [name for name in DETAILS if name != "binary"])
@pytest.mark.parametrize("model", MODELS)
def test_every_detail_with_every_model_shadows_and_reflections(name, model):
    quad, real = relief(shapes.sheet("Quad"), name), shapes.sheet("Real", hills, 200)
    for each in (quad, real):
        shapes.shade(each, model, surface="COATED", diffuse=0.8, specular=0.3)
    shapes.sphere("Caster", 0.2, (1, 0, 4))
    shapes.light("SUN", (1, 0, 4), 3.0)
    shapes.world((0.3, 0.3, 0.3))
    from_above(1.2)
    quad.hide_render = True
    reference = rgb(64)
    quad.hide_render, real.hide_render = False, True
    assert relative_error(rgb(64), reference) < 0.04


def distant_plane(normals, model, **settings):
    plane = shapes.shade(
        shapes.sheet("Plane"), model, diffuse=0.0, specular=1.0, normal_map=image(normals / 2 + 0.5)
    )
    shapes.shade(plane, model, map_tiling=(4, 4), **settings)
    shapes.light("SUN", (0, 1, 1.2), 1.0, use_shadow=False)
    shapes.camera((0, -0.9, 1.1)).data.lens = 40

    def seen(kind, size=32):
        plane.rtshading.normal_filter = kind
        return rgb(size)[..., 0]

    plane.scale = (2, 2, 2)
    truth = seen("PLAIN", 32 * 64).reshape(32, 64, 32, 64).mean(axis=(1, 3))
    return {kind: relative_error(seen(kind), truth) for kind in ("PLAIN", "SPREAD", "LOBES")}


@pytest.mark.parametrize(
    ("model", "settings"),
    [
        ("PHONG", {"shininess": 200}),
        ("BLINN_PHONG", {"shininess": 400, "normalized": True}),
        ("BANKS", {"shininess": 200}),
        ("COOK_TORRANCE", {"roughness": 0.08}),
        ("ASHIKHMIN", {"shininess_tangent": 200, "shininess_bitangent": 800}),
    ],
)
def test_filtering_halves_the_error_of_plain_mipmaps(model, settings, record_property):
    slopes = np.kron(np.random.default_rng(0).normal(0, 0.15, (64, 64, 2)), np.ones((4, 4, 1)))
    errors = distant_plane(unit(np.dstack([slopes, np.ones((256, 256))])), model, **settings)
    record_property("errors", errors)
    assert max(errors["SPREAD"], errors["LOBES"]) < errors["PLAIN"] / 2


def test_v_grooves_need_several_lobes(record_property):
    grooves = np.tile(unit([(-0.2, 0, 1), (0.2, 0, 1)]).repeat(16, axis=0), (256, 8, 1))
    errors = distant_plane(grooves, "BLINN_PHONG", shininess=200, normalized=True)
    record_property("errors", errors)
    assert errors["LOBES"] < min(errors["SPREAD"], errors["PLAIN"]) / 2


@pytest.mark.parametrize("packed", [False, True])
def test_udim_tiles(tmp_path, packed):
    tiles = {1001: (128, 128, 255), 1002: (204, 128, 230), 1012: (51, 128, 230)}
    for number, color in tiles.items():
        Image.new("RGB", (16, 16), color).save(tmp_path / f"map.{number}.png")
    bpy.ops.image.open(filepath=str(tmp_path / "map.1001.png"))
    quad = shapes.shade(matte(shapes.sheet("Quad")), "PHONG", normal_map=bpy.data.images[0])
    if packed:
        bpy.data.images[0].pack()
        (tmp_path / "map.1012.png").unlink()
    set_uv(quad, 2 * uv_of(quad))
    shapes.light("SUN", (0.6, 0, 0.8), np.pi)
    from_above()
    assert rgb(32)[[8, 8, 24], [8, 24, 24], 0] == pytest.approx([0.8, 1, 0.28], abs=0.01)
    assert len(bpy.data.images) == 1


def test_strength_and_the_hint_about_the_other_convention():
    normals = normals_of(hills, *centres(64))
    quad = shapes.shade(
        matte(shapes.sheet("Quad")), "PHONG", normal_map=image(normals / 2 + 0.5), normal_strength=2
    )
    shapes.light("SUN", (0, 0, 1), np.pi)
    from_above()
    assert rgb(64)[..., 0] == pytest.approx(unit(normals * (2, 2, 1))[..., 2], abs=2e-3)
    before = rgb(64)
    assert convention_hint(quad, quad.rtshading) == ""
    shapes.select(quad)
    bpy.ops.rtshading.flip_normal_map()
    assert (quad.rtshading.normal_convention, convention_hint(quad, quad.rtshading)) == ("DIRECTX", "")
    assert rgb(64) == pytest.approx(before, abs=2e-3)
    quad.rtshading.normal_convention = "OPENGL"
    assert "looks like DirectX" in convention_hint(quad, quad.rtshading)


def test_height_to_normal_and_photo_to_maps():
    heights = image(hills(*centres(128)) / DEPTH + 1)
    bpy.ops.rtshading.height_to_normal(image=heights.name, strength=DEPTH / 2)
    made = 2 * read_pixels(bpy.data.images["Image_normal"])[..., :3] - 1
    assert degrees_between(made, normals_of(hills, *centres(128))).max() < 0.2

    quad = shapes.sheet("Quad")
    diffuse(quad).add("ShaderNodeTexImage", "Color", image=heights)
    shapes.select(quad)
    bpy.ops.rtshading.photo_to_maps(blur=1)
    guessed = read_pixels(quad.rtshading.height_map)[..., 0]
    assert np.corrcoef(guessed.ravel(), hills(*centres(128)).ravel())[0, 1] > 0.95
    assert (
        np.corrcoef(read_pixels(quad.rtshading.normal_map)[..., 1].ravel(), made[..., 1].ravel())[0, 1] > 0.9
    )
    with pytest.raises(RuntimeError, match='There is no image "Absent"'):
        bpy.ops.rtshading.height_to_normal(image="Absent")


@pytest.mark.parametrize("method", ["MAP", "PLANAR"])
def test_lighting_in_texture_space_can_be_worn(scene, method):
    scene.rtshading.shadows = method
    quad = shapes.shade(
        shapes.sheet("Quad"), "BLINN_PHONG", normal_map=image(wavy_normals()), planar_receiver=True
    )
    set_uv(quad, uv_of(quad) * (-1, 1) + (1, 0))
    shapes.sphere("Caster", 0.3, (2, 0, 2))
    sun = shapes.light("SUN", (1, 0.1, 1), 6.0)
    shapes.camera((0.5, -1, 3)).data.lens = 90
    live = rgb(256, 4)
    shapes.select(quad)
    bpy.ops.rtshading.bake_lighting(size=512)
    quad.rtshading.use_lit_map, sun.hide_render = True, True
    assert live.min() == 0 and live.max() > 1
    assert relative_error(rgb(256, 4), live) < 0.01
