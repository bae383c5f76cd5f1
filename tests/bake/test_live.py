"""Live Bake follows each change, bakes only where it reaches, and ends as a full bake does."""

import time
from types import SimpleNamespace

import bpy
import numpy as np
import pytest

from rtshading_addon.baking.steps import finish
from rtshading_addon.blender.bake.live.session import session
from rtshading_addon.blender.bake.pairs import bake_sources
from tests.helpers import Nodes, census, set_uv, uv_of
from tools import shapes

from .scenes import level, wave_error, waves

SIZE = 384


@pytest.fixture(autouse=True)
def stopped():
    yield
    session.stop()


def start(low, *highs, **settings):
    stored = bpy.context.scene.rtshading.bake
    for name, value in {"size": SIZE, **settings}.items():
        setattr(stored, name, value)
    shapes.select(low, *highs)
    session.start(bpy.context)
    return stored


def sheets(**settings):
    low, high = shapes.sheet("low", cuts=12), shapes.sheet("high", waves, 64)
    return low, high, start(low, high, **settings)


def sheet():
    return session.followers[0].bake.sheets[0]


def until_coarse():
    """The share of the cells that the change has made stale."""
    before = session.revisions()
    while session.revisions() == before:
        session.take_turn()
        assert session.is_busy and not session.error
    return sheet().stale.mean()


def settle():
    session.take_turn()
    while session.is_busy:
        session.take_turn()


def assert_as_a_full_bake():
    settle()
    assert not session.error
    for follower in session.followers:
        full = finish(bake_sources(follower.job.sources, follower.job.settings, None))
        tiles = [tile for each in full.sets.values() or [full] for tile in each.tiles.values()]
        for live, tile in zip(follower.bake.sheets, tiles, strict=True):
            assert np.array_equal(live.tile.missed, tile.missed)
            for name, pixels in live.tile.maps.items():
                assert np.array_equal(pixels, tile.maps[name]), name
    settle()  # after the full bake's own reading


def move(owner, index, by):
    owner.data.vertices[index].co = np.add(owner.data.vertices[index].co, by)
    owner.data.update()


def paint(low, high, stored):
    low.vertex_groups[0].add([80], 0.001, "REPLACE")


def bend_a_normal(low, high, stored):
    low.data.polygons[70].use_smooth = False
    normals = np.tile((0.0, 0, 1), (len(low.data.vertices), 1))
    normals[80] = (0.6, 0, 0.8)
    low.data.normals_split_custom_set_from_vertices(normals.tolist())


def sculpt(low, high, stored):
    move(high, 1500, (0, 0, 0.02))


def move_the_cage(low, high, stored):
    move(stored.cage, 80, (0.05, 0, 0))


@pytest.mark.parametrize("change", [paint, bend_a_normal, sculpt, move_the_cage])
def test_a_small_change_is_baked_only_where_it_reaches(change):
    low, high, stored = sheets()
    low.vertex_groups.new(name="Reach").add(range(13 * 13), 1, "REPLACE")
    stored.distance_group = "Reach"
    if change is move_the_cage:
        stored.cage = shapes.sheet("cage", lambda x, y: 0.2, 12)
    settle()
    before = sheet().tile.maps["NORMAL"].copy()
    shapes.select(high)  # the selection no longer matters
    change(low, high, stored)
    assert 0 < until_coarse() < 0.5
    assert_as_a_full_bake()
    assert not np.array_equal(before, sheet().tile.maps["NORMAL"])


def test_the_coarse_map_comes_first_and_a_change_breaks_off_refining():
    *_, stored = sheets()
    assert until_coarse() == 1
    coarse = sheet().coarse.maps["NORMAL"]
    assert len(coarse) == SIZE // 8
    assert np.median(wave_error(coarse)) < 0.1
    session.take_turn()
    stored.auto_distance, stored.front, stored.back = False, 0.03, 0.03
    until_coarse()
    assert sheet().coarse.missed.any()
    assert_as_a_full_bake()
    stored.front = stored.back = 0.1
    assert_as_a_full_bake()
    assert not sheet().tile.missed.any()


@pytest.mark.parametrize("reach", [0, 0.1])
def test_occlusion_follows_a_high_mesh_that_moves(reach):
    low, ball = shapes.sheet("low", cuts=12), shapes.sphere("z_ball", 0.1, (0.5, 0.5, 0.15), 16)
    near = {"auto_distance": False, "front": 0.01, "back": 0.01}
    start(low, level("ground", 0), ball, size=192, use_ao=True, occlusion_distance=reach, **near)
    settle()
    ball.location.x += 0.05
    assert (until_coarse() < 0.6) == bool(reach)
    assert_as_a_full_bake()
    assert sheet().tile.maps["AO"].min() < 0.8


def test_other_maps_tiles_and_texture_sets_end_as_a_full_bake():
    low, _, stored = sheets(size=96, use_height=True, convention="DIRECTX")
    set_uv(low, uv_of(low) * (2, 1))
    assert_as_a_full_bake()
    assert len(session.followers[0].bake.sheets) == 2
    Nodes(low, name="Steel"), Nodes(low, name="Wood")
    low.data.polygons[0].material_index, stored.texture_sets = 1, True
    assert_as_a_full_bake()
    assert len(session.followers[0].bake.sheets) == 3


def test_it_rests_and_leaves_the_file_as_it_was(scene):
    low, high, _ = sheets(size=64)
    high.hide_set(True)
    before = census()
    settle()
    revision = sheet().revision
    scene.cursor.location.x = 1
    level("other", 3)
    assert not any(session.take_turn() for _ in range(5))
    assert sheet().revision == revision
    bpy.data.objects.remove(bpy.data.objects["other"], do_unlink=True)
    bpy.data.meshes.remove(bpy.data.meshes["other"])
    assert census() == before
    assert low.rtshading.normal_map is None


def test_slow_frames_do_not_make_it_redraw_after_every_turn(monkeypatch):
    module, now, redraws, turns = "rtshading_addon.blender.bake.live.session", [time.monotonic()], [], 0

    def clock():
        now[0] += 0.01
        return now[0]

    monkeypatch.setattr(f"{module}.time", SimpleNamespace(monotonic=clock))
    monkeypatch.setattr(f"{module}.redraw_viewports", lambda: redraws.append(1))
    monkeypatch.setattr(f"{module}._TURN_SECONDS", 0)  # one cell a turn, on any machine
    monkeypatch.setattr("rtshading_addon.baking.live.live_bake.core_count", lambda: 1)
    sheets(size=1024)
    until_coarse()
    redraws.clear()
    while session.is_busy:
        session.take_turn()
        now[0] += 1  # the frame
        turns += 1
    assert 1 < len(redraws) < turns / 3


def test_a_fault_is_shown_and_mending_it_goes_on():
    _, high, stored = sheets(size=64)
    high.location.x = 50
    settle()
    assert "overlap" in session.error
    high.location.x = 0
    assert_as_a_full_bake()
    stored.distance_group = "Missing"
    settle()
    assert "no vertex group" in session.error
    stored.distance_group = ""
    assert_as_a_full_bake()
    bpy.data.objects.remove(high)
    session.take_turn()
    assert "was deleted" in session.error


def test_opening_a_file_turns_it_off():
    handlers = len(bpy.app.handlers.depsgraph_update_post)
    sheets(size=64)
    session.take_turn()
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    assert session.choice is None and not session.followers
    assert len(bpy.app.handlers.depsgraph_update_post) == handlers
