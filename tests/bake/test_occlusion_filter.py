"""Texels share occlusion rays, and nothing leaks: across a wall, a seam or a crease, or into a crevice."""

import bpy
import numpy as np
import pytest

from rtshading_addon.baking.rays.blockers import Blockers
from tests.helpers import centres, degrees_between, polygons, primitive, unwrap
from tools import shapes

from .scenes import bake, decoded, level

SIZE = 48
TEXEL = 2 / SIZE
NEAR = {"front": 0.001, "back": 0.001}


def occlusion(low, *highs, name="AO", **options):
    return bake(low, *highs, maps=[name], **{"size": SIZE, "samples": 4, **options}).maps[name]


def rms(values):
    return np.sqrt(np.mean(np.square(values)))


def extruded(name, profile):
    """(x, z) points, drawn out far along y."""
    points = [(x, y, z) for x, z in profile for y in (-50, 50)]
    return polygons(name, points, [(i, i + 2, i + 3, i + 1) for i in range(0, len(points) - 2, 2)])


def under_a_ball():
    hidden = 0.8 * 0.5**2 / (np.hypot(*centres(SIZE)) ** 2 + 0.8**2) ** 1.5
    return (shapes.sheet("low"), level("ground", 0), shapes.sphere("ball", 0.5, (0, 0, 0.8))), 1 - hidden


def test_a_quarter_of_the_rays_give_less_noise(monkeypatch):
    objects, truth = under_a_ball()
    counts, clear = [], Blockers.clear
    monkeypatch.setattr(Blockers, "clear", lambda *given: counts.append(given[1].shape[1]) or clear(*given))
    shared = occlusion(*objects, **NEAR)
    cast = sum(counts)
    alone = occlusion(*objects, **NEAR, occlusion_filter=False)
    assert sum(counts) - cast == 64 * SIZE**2
    assert cast < 16 * SIZE**2
    assert rms(shared - truth) < 0.8 * rms(alone - truth)
    assert abs(np.mean(shared - truth)) < 0.002
    assert rms(occlusion(*objects, **NEAR, occlusion_rays=1024) - truth) < rms(shared - truth) / 2


@pytest.mark.parametrize("samples", [1, 4, 16])
@pytest.mark.parametrize("turn", [0, 0.05, 0.6])
def test_no_light_enters_a_box_through_walls_of_no_thickness(turn, samples):
    """A roof keeps the floor outside dim, so that the two sides cannot be told apart by their values."""
    box = primitive("cube", size=1.03, rotation=(0, 0, turn))
    roof = level("roof", 0.6, scale=1.5)
    found = occlusion(shapes.sheet("low"), level("floor", 0), box, roof, samples=samples, **NEAR)
    x, y = centres(SIZE)
    cos, sin = np.cos(turn), np.sin(turn)
    outside = np.maximum(np.abs(cos * x + sin * y), np.abs(cos * y - sin * x)) - 0.515
    half_texel = (samples > 1) * TEXEL / 2 * (cos + sin)
    assert found[outside < -half_texel].max() == 0
    assert 0.03 < found[(outside > half_texel) & (outside < 2 * TEXEL)].mean() < 0.3


def test_nothing_crosses_a_seam_between_islands_that_touch():
    """Two floors lie in one plane and in sight of each other. One is open, and the other slightly shaded."""
    square = np.array([(0, 0), (1, 0), (1, 2), (0, 2)])
    points = [(x + start, y, 0) for start in (0, 50) for x, y in square]
    uv = np.concatenate([square / 2, square / 2 + (0.5, 0)])
    low, floors = (polygons(name, points, [(0, 1, 2, 3), (4, 5, 6, 7)], uv) for name in ("low", "floors"))
    roof = level("roof", 3, scale=1.5)
    roof.location = (50.5, 1, 0)
    found = occlusion(low, floors, roof, occlusion_distance=10, **NEAR)
    assert found[:, : SIZE // 2].min() == 1
    assert found[:, SIZE // 2].mean() == pytest.approx(found[:, SIZE // 2 + 2].mean(), abs=0.01)
    assert found[:, SIZE // 2].mean() < 0.85


def test_nothing_crosses_a_crease():
    """The top of a ledge is open to its very edge, and the slope beyond faces a ditch."""
    ledge = extruded("ledge", [(-2, 0), (0, 0), (0.5, -0.4), (1.5, -0.01)])
    maps = bake(shapes.sheet("low"), ledge, maps=["AO", "BENT_NORMAL"], size=SIZE, samples=4, back=1).maps
    top, slope = np.s_[:, SIZE // 2 - 1], np.s_[:, SIZE // 2]
    assert maps["AO"][top].min() == 1
    assert maps["AO"][slope].max() < 0.95
    assert degrees_between(decoded(maps["BENT_NORMAL"][top]), (0, 0, 1)).max() < 2


@pytest.mark.parametrize("depth", [0.5, 1, 4])
def test_a_slot_one_texel_wide_stays_dark(depth):
    """From the floor of an endless slot, the share of the sky is √(1 + d²) - d at a depth of d widths."""
    floor = -depth * TEXEL
    slot = extruded("slot", [(-2, 0), (0, 0), (0, floor), (TEXEL, floor), (TEXEL, 0), (2, 0)])
    found = occlusion(shapes.sheet("low"), slot, front=0.001, back=0.5)
    assert found[:, SIZE // 2].mean() == pytest.approx(np.hypot(1, depth) - depth, abs=0.015)
    assert np.delete(found, SIZE // 2, axis=1).min() == 1


def test_the_edge_of_a_hovering_card_stays_sharp():
    card = extruded("card", [(0, 0.02 * TEXEL), (2, 0.02 * TEXEL)])
    found = occlusion(shapes.sheet("low"), level("floor", 0), card, front=0.0001, back=0.001)
    assert found[:, : SIZE // 2].min() > 0.96
    assert found[:, SIZE // 2 :].max() < 0.04


def test_thickness_does_not_cross_a_wall_within():
    """One flat top lies over a thin slab and a deep one."""
    thin = [(-2, 0), (2, 0), (2, -1), (0, -1), (0, -0.002), (-2, -0.002)]
    found = occlusion(shapes.sheet("low"), extruded("slabs", thin), name="THICKNESS", occlusion_distance=0.5)
    assert found[:, : SIZE // 2 - 1].max() < 0.02
    assert found[:, SIZE // 2].min() > 0.2


def test_the_bytes_depend_on_neither_the_threads_nor_the_other_maps():
    low, high = shapes.torus("low", 24, 10), shapes.torus("high", 150, 60, shapes.woven)
    names = ["AO", "BENT_NORMAL", "THICKNESS"]
    one, three = (bake(low, high, maps=names, size=(150, 70), samples=4, threads=n).maps for n in (1, 3))
    assert all(np.array_equal(one[name], three[name]) for name in names)
    assert np.array_equal(one["AO"], occlusion(low, high, size=(150, 70)))


@pytest.mark.once
def test_the_skull_is_as_exact_as_with_64_rays_of_each_texels_own(data, record_property):
    def load(name):
        bpy.ops.wm.obj_import(filepath=str(data / "skull" / name))
        bpy.context.object.data.shade_smooth()
        return bpy.context.object

    low, high = unwrap(load("skull_low_resolution.obj")), load("skull.obj")
    truth = bake(low, high, maps=["AO"], size=192, samples=4, occlusion_rays=256, occlusion_filter=False)
    shared, alone = (
        rms((occlusion(low, high, size=192, occlusion_filter=each) - truth.maps["AO"])[truth.covered])
        for each in (True, False)
    )
    record_property("errors", (shared, alone))
    assert shared <= alone
