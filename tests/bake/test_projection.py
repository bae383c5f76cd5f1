from unittest.mock import patch

import bpy
import numpy as np
import pytest
from mathutils import Matrix

from rtshading_addon import api
from rtshading_addon.baking.rays.projection import Projector
from rtshading_addon.baking.settings import FILL
from rtshading_addon.blender.bake import high_cache, pairs, tracers
from tests.helpers import centres, degrees_between, join, polygons, primitive, set_uv, unwrap, uv_of
from tools import cycles, shapes

from .scenes import bake, decoded, heights, level, normals_of, wave_error, waves, wavy_pair


def test_the_skull_matches_cycles(data, record_property):
    def load(name):
        bpy.ops.wm.obj_import(filepath=str(data / "skull" / name))
        bpy.context.selected_objects[0].data.shade_smooth()
        return bpy.context.selected_objects[0]

    low, high = unwrap(load("skull_low_resolution.obj")), load("skull.obj")
    reach = 0.01 * max(low.dimensions)
    reference = decoded(cycles.bake(low, [high], 512, reach=reach))
    for name, distances in {"given": {"front": reach, "back": reach}, "found": {}}.items():
        result = bake(low, high, size=512, **distances)
        angles = degrees_between(decoded(result.maps["NORMAL"]), reference)[result.covered]
        record_property(name, np.median(angles))
        assert np.median(angles) < 0.3


def test_sixteen_samples_have_a_fifth_of_cycles_error(record_property):
    low, high = shapes.torus("low", 48, 20), shapes.torus("high", 300, 120, shapes.woven)
    large = decoded(cycles.bake(low, [high], 8 * 64, reach=0.05))
    truth = large.reshape(64, 8, 64, 8, 3).mean(axis=(1, 3))

    def error(texels):
        return degrees_between(decoded(texels), truth).mean()

    best = min(error(cycles.bake(low, [high], 64, reach=0.05, samples=count)) for count in (1, 16, 64))
    ours = error(bake(low, high, size=64, samples=16).maps["NORMAL"])
    record_property("errors", (ours, best))
    assert ours < best / 5


@pytest.mark.parametrize("samples", [1, 4, 16, 64])
def test_the_normals_of_a_known_surface(samples):
    result = bake(*wavy_pair(), samples=samples)
    assert (result.maps["NORMAL"].shape, result.maps["NORMAL"].dtype) == ((32, 32, 3), np.float32)
    assert wave_error(result.maps["NORMAL"]).max() < 0.1
    assert result.covered.all()
    assert not result.missed.any()


def test_spaces_and_conventions():
    low, high = wavy_pair()
    set_uv(low, uv_of(low) * (-1, 1) + (1, 0))
    low.rotation_euler.z = high.rotation_euler.z = np.pi / 2
    x, y, z = normals_of(waves, *centres(32))[:, ::-1].transpose(2, 0, 1)
    for options, expected in (
        ({}, (-x, y, z)),
        ({"convention": "DIRECTX"}, (-x, -y, z)),
        ({"space": "OBJECT"}, (x, y, z)),
        ({"space": "WORLD"}, (-y, x, z)),
    ):
        found = decoded(bake(low, high, **options).maps["NORMAL"])
        assert degrees_between(found, np.stack(expected, axis=-1)).max() < 0.1


def test_a_size_that_is_not_square():
    found = heights(*wavy_pair(), size=(48, 16))
    assert found == pytest.approx(waves(centres(48)[0][:16], centres(16)[1][:, :1]), abs=1e-3)


def test_distances_are_found_locally():
    """A big ball stands further from its high mesh than the small ones are wide."""

    def balls(name, grown, segments):
        sizes = ((1.0, 0), (0.05, 1.5), (0.05, 1.62))
        return join(*(shapes.sphere(name, size * grown, (x, 0, 0), segments) for size, x in sizes))

    low, high = balls("low", 1, 16), balls("high", 1.15, 48)
    set_uv(
        low, uv_of(low) / (3, 1) + np.repeat([(0, 0), (1 / 3, 0), (2 / 3, 0)], len(uv_of(low)) // 3, axis=0)
    )
    result = bake(low, high, size=96, maps=["HEIGHT"])
    big, small = (result.maps["HEIGHT"][:, part][result.covered[:, part]] for part in np.s_[:32, 32:])
    assert 0.14 < big.min() < big.max() < 0.2
    assert 0.007 < small.min() < small.max() < 0.01
    assert result.report.missed == 0
    assert result.report.front[0] < 0.03 < 0.15 < result.report.front[1]


def test_distances_by_hand_and_by_vertex_group():
    low, near, far = shapes.sheet("low"), level("near", 0.1), level("far", 0.3)
    assert heights(low, near, far, front=0.2, back=0) == pytest.approx(0.1, abs=1e-5)
    low.vertex_groups.new(name="Reach").add([0, 2], 1 / 3, "REPLACE")
    low.vertex_groups["Reach"].add([1, 3], 1, "REPLACE")
    found = heights(low, near, far, front=0.45, back=0, distance_group="Reach")
    assert found == pytest.approx(np.where(centres(32)[0] > 0, 0.3, 0.1), abs=1e-5)


def test_the_nearest_hit():
    low, far = shapes.sheet("low"), level("far", 0.3)
    for height in (0.1, -0.1):
        near = level("near", height)
        assert heights(low, near, far, hit="NEAREST") == pytest.approx(height, abs=1e-5)


def test_a_miss_takes_the_nearest_surface_and_is_counted():
    low, high = shapes.sheet("low"), level("high", 0.1, scale=0.5)
    result = bake(low, high, maps=["POSITION"])
    x, y = centres(32)
    assert (result.missed == (np.maximum(abs(x), abs(y)) > 0.5)).all()
    assert result.report.missed == 768
    expected = np.stack([x.clip(-0.5, 0.5), y.clip(-0.5, 0.5), np.full_like(x, 0.1)], axis=-1)
    assert result.maps["POSITION"] == pytest.approx(expected, abs=1e-5)
    assert result.checks[0].missed.mean() == pytest.approx(0.75, abs=0.02)


def test_a_thin_uv_triangle_gets_its_texels():
    uv = [(0.1, 0.505), (0.9, 0.505), (0.9, 0.506)]
    low = polygons("low", [(-1, -1, 0), (1, -1, 0), (1, 1, 0)], [(0, 1, 2)], uv)
    result = bake(low, level("high", 0.1), maps=["HEIGHT"], margin=0)
    assert result.covered[16, 3:29].all()
    assert result.maps["HEIGHT"][result.covered] == pytest.approx(0.1, abs=1e-5)


def test_the_margin_leaves_other_islands_alone_and_can_fill_the_image():
    left, right = shapes.sheet("left"), shapes.sheet("right")
    set_uv(left, uv_of(left) / 4 + (0, 0.25))
    set_uv(right, uv_of(right) / 4 + (10 / 32, 0.25))
    pairs = [(left, [level("a", 0.1)]), (right, [level("b", 0.2)])]
    grown, filled = (
        api.bake_atlas(pairs, maps=["HEIGHT"], size=32, margin=m).maps["HEIGHT"] for m in (4, FILL)
    )
    assert grown[12] == pytest.approx([0.1] * 9 + [0.2] * 13 + [0] * 10, abs=1e-5)
    assert grown[:, 0] == pytest.approx([0] * 4 + [0.1] * 16 + [0] * 12, abs=1e-5)
    assert filled[12] == pytest.approx([0.1] * 9 + [0.2] * 23, abs=1e-5)
    assert filled.min() > 0.09


def test_any_number_of_threads_gives_the_same_bytes():
    low, high = shapes.torus("low", 24, 12), shapes.torus("high", 96, 48, shapes.woven)
    options = {"size": 192, "samples": 4, "maps": ["NORMAL", "AO", "HEIGHT"], "occlusion_rays": 8}
    one, many = (bake(low, high, threads=count, **options) for count in (1, 5))
    assert all(one.maps[name].tobytes() == many.maps[name].tobytes() for name in one.maps)
    assert one.report == many.report


def test_without_embree_the_map_is_the_same(monkeypatch):
    low, high = primitive("cube"), shapes.sphere("high", 1.2, segments=24)
    options = {"maps": ["NORMAL", "HEIGHT", "AO"], "occlusion_rays": 4}
    expected = bake(low, high, **options)
    monkeypatch.setattr(pairs, "best_tracer", lambda: tracers.BlenderTracer)
    for name, values in bake(low, high, **options).maps.items():
        assert values == pytest.approx(expected.maps[name], abs=1e-4)


def test_the_report_measures_the_map_as_it_is_stored():
    low, high = shapes.sheet("low"), shapes.sheet("high", lambda x, y: 0.1 * x)
    normal = np.array([-0.1, 0, 1]) / np.hypot(0.1, 1)
    stored = np.floor((normal / 2 + 0.5) * 255 + 0.5) / 255
    report = bake(low, high, encoding=api.Encoding("PNG8")).report
    assert report.mean_angle == pytest.approx(degrees_between(decoded(stored), normal), abs=1e-3)
    assert bake(low, high).report.worst_angle < 1e-3


@pytest.mark.parametrize("hidden", [False, True])
def test_the_high_mesh_is_read_again_only_when_it_changed(hidden):
    low, high = wavy_pair()
    high.hide_set(hidden)

    def add_modifier():
        displace = high.modifiers.new("Displace", "DISPLACE")
        displace.direction, displace.strength = "Z", 0.2

    with patch.object(high_cache, "read_highs", wraps=high_cache.read_highs) as reads:
        before = heights(low, high)
        low.location.z, low.data.vertices[0].co.z = -0.1, 0
        assert heights(low, high, samples=4, margin=2) == pytest.approx(before + 0.1, abs=1e-3)
        assert reads.call_count == 1
        for count, change in enumerate(
            (
                lambda: setattr(high.location, "z", 0.1),
                lambda: (high.data.transform(Matrix.Translation((0, 0, 0.1))), high.data.update()),
                add_modifier,
                lambda: setattr(high.modifiers[0], "strength", 0.4),
            ),
            2,
        ):
            change()
            assert heights(low, high) == pytest.approx(before + 0.1 * count, abs=1e-3)
            assert reads.call_count == count


def test_rays_are_saved_where_the_normal_is_smooth_and_a_thin_scratch_still_gets_them():
    low, high = wavy_pair()
    scratch = shapes.surface(
        "scratch", lambda u, v: (0.4 * v + u / 200 - 0.2, 2 * v - 1, 0.1 + u / 200), 1, 1
    )
    options = {"size": 96, "samples": 16, "front": 0.2, "back": 0.2}
    with patch.object(Projector, "project", autospec=True, side_effect=Projector.project) as project:
        scouted = bake(low, high, scratch, **options).maps["NORMAL"]
    assert sum(len(call.args[1]) for call in project.call_args_list) < 0.4 * 16 * 96**2
    complete = bake(low, high, scratch, maps=["NORMAL", "HEIGHT"], **options).maps["NORMAL"]
    assert degrees_between(decoded(scouted), decoded(complete)).max() < 0.05
