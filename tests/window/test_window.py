import zipfile

import numpy as np
import pytest
from PIL import Image

from tools import build

from .session import BLENDER, record, run_installed

pytestmark = pytest.mark.window
HALF_RED = (188, 0, 0)  # 0.5 in sRGB
QUARTER_RED = (137, 0, 0)


@pytest.fixture(scope="module")
def first_use(tmp_path_factory):
    return record("first_use", tmp_path_factory.mktemp("first_use"))


@pytest.fixture(scope="module")
def behaviour(tmp_path_factory):
    return record("behaviour", tmp_path_factory.mktemp("behaviour"), 800, 600)


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    return record("lab", tmp_path_factory.mktemp("lab"))


def is_ours(pixels):
    return np.abs(pixels - HALF_RED).max(axis=-1) <= 3  # Blender dithers


def is_grey(color):
    return np.ptp(color) < 15


def test_nothing_raises(first_use, behaviour):
    assert "Traceback" not in first_use.log + behaviour.log
    assert behaviour.facts["error"] == ""


def test_the_bundled_embree_bakes_and_the_map_shows_at_once(first_use):
    assert first_use.facts["embree"]
    assert first_use.facts["invoked"] == ["RUNNING_MODAL"]
    before, after = (first_use.patch(name, "ring", 20)[..., 0] for name in ("before_bake", "after_bake"))
    assert np.abs(np.diff(after)).mean() > 3 * np.abs(np.diff(before)).mean()
    red, green, blue = first_use.color("after_bake", "ring")
    assert red > green > blue


def test_no_panel_has_eevee_draw_a_materials_preview(first_use):
    assert first_use.facts["previews"] == []


def test_escape_cancels_and_keeps_the_earlier_map(first_use, record_property):
    record_property("seconds", first_use.facts["escape_seconds"])
    assert 0 < first_use.facts["fraction_at_escape"] < 0.9
    assert first_use.facts["map_kept"]


def test_the_bake_overlays_show(first_use):
    assert np.abs(first_use.patch("cage", "ring", 20) - first_use.patch("after_bake", "ring", 20)).mean() > 3
    red, _, blue = first_use.color("heat_map", "ring")
    assert blue > red + 50
    frames = first_use.patch("frames", "ring", 40)
    for channel in range(3):
        assert (frames[..., channel] > np.delete(frames, channel, axis=2).max(axis=2) + 80).any()


SHADED = [
    *(("model", "cube"), ("slanted", "cube"), ("mirrored", "cube"), ("shaded_in_front", "front")),
    *(("global_view", "other"), ("local_view", "cube"), ("hidden", "cube"), ("collection_hidden", "other")),
    *(("edit_mode", "cube"), ("edited", "moved"), ("left_edit_mode", "moved"), ("undone", "cube")),
    *(("frame_1", "cube"), ("frame_10", "moved")),
]
NOT_SHADED = [
    *(("no_model", "cube"), ("switched_off", "cube"), ("xray", "cube"), ("plain_in_front", "behind")),
    *(("local_view", "other"), ("hidden", "other"), ("collection_hidden", "cube"), ("edited", "cube")),
    *(("faces_hidden", "moved"), ("undone", "moved"), ("frame_10", "cube"), ("other_file", "cube")),
    ("disabled", "cube"),
]


@pytest.mark.parametrize(("shot", "point"), SHADED)
def test_the_model_shows(behaviour, shot, point):
    assert is_ours(behaviour.color(shot, point))


@pytest.mark.parametrize(("shot", "point"), NOT_SHADED)
def test_the_model_does_not_show(behaviour, shot, point):
    assert is_grey(behaviour.color(shot, point))


@pytest.mark.parametrize("perspective", [False, True])
@pytest.mark.parametrize("overlays", [False, True])
def test_depth_sorts_with_blenders_drawing(behaviour, perspective, overlays):
    shot = f"depth_{perspective}_{overlays}"
    assert is_ours(behaviour.patch(shot, "cube", 10)).all()
    assert is_grey(behaviour.color(shot, "front"))
    assert is_ours(behaviour.color(shot, "behind"))


def test_no_z_fighting_at_a_grazing_angle(behaviour):
    assert is_ours(behaviour.patch("grazing", "near", 30)).all()
    assert is_ours(behaviour.patch("grazing", "far", 5)).all()


def test_outline_gizmo_and_wires_stay_visible(behaviour):
    outline = behaviour.patch("model", "edge", 3)
    assert ((outline[..., 0] > 220) & (outline[..., 1] > 130) & (outline[..., 2] < 90)).any()
    assert (behaviour.patch("gizmo", "centre", 50)[..., 2] > 180).sum() > 30
    assert (behaviour.patch("edit_mode", "wire", 3)[..., 0].min(axis=1) < 140).all()


def test_edges_are_smooth(behaviour):
    reds = behaviour.patch("slanted", "edge", 20)[..., 0]
    assert len(np.unique(reds[(reds > 90) & (reds < 180)] // 8)) >= 5


def test_moving_and_dragging_a_slider_upload_no_mesh(behaviour):
    assert behaviour.facts["work_of_moving"] == {"materials": 1}


def test_lights(behaviour):
    assert behaviour.color("headlight", "cube")[0] > 140
    for shot in ("sun", "sun_in_local_view", "reopened"):
        assert behaviour.color(shot, "cube") == pytest.approx(QUARTER_RED, abs=2)
    assert behaviour.facts["notices"][0].endswith("Left out: Lamp 1, Lamp 0")


@pytest.mark.parametrize("method", ["MAP", "PLANAR"])
def test_an_object_with_no_model_shows_shadows(behaviour, method):
    shot, unshadowed = f"shadows_{method}", behaviour.color("shadows_NONE", "shadow")
    assert behaviour.color(shot, "lit") == pytest.approx(behaviour.color("shadows_NONE", "lit"), abs=1)
    assert (behaviour.color(shot, "shadow") < 0.75 * unshadowed).all()
    assert is_ours(behaviour.color(shot, "cube"))


def test_glass_shows_a_bundled_hdri_and_the_skybox_lies_behind_everything(behaviour):
    assert behaviour.patch("glass", "cube", 30).std() > 10
    assert behaviour.patch("glass", "sky", 20).std() < 2 < behaviour.patch("skybox", "sky", 20).std()
    assert behaviour.color("skybox", "plain") == pytest.approx(behaviour.color("glass", "plain"), abs=2)
    assert is_ours(behaviour.color("plain_sky", "sky"))
    assert 'no cubemap "/absent.png"' in behaviour.facts["cubemap_notices"][0]


def test_blenders_own_surface_does_not_show_around_a_displaced_one(behaviour):
    assert is_ours(behaviour.color("displaced", "cube"))
    assert behaviour.color("displaced", "shell") == pytest.approx(
        behaviour.color("displaced", "background"), abs=3
    )


def test_the_split_shows_another_model_and_can_be_dragged(lab):
    assert "Traceback" not in lab.log
    assert is_ours(lab.color("split", "left"))
    assert lab.color("split", "right")[1] > 60
    assert lab.facts["dragged_to"] == pytest.approx(0.75, abs=0.02)
    assert is_ours(lab.color("dragged", "right"))


def test_plots_show_and_follow_the_sliders(lab):
    assert is_grey(lab.color("stopped", "lobe"))
    assert not is_grey(lab.color("plots", "lobe"))
    assert (lab.picture("plots")[:400, :450] != lab.picture("plots_changed")[:400, :450]).any(
        axis=2
    ).sum() > 500
    assert lab.facts["warning"].startswith("Reflects more light")


def test_own_code_reloads_on_edit_and_an_error_keeps_the_last_shader(lab):
    assert lab.color("own", "left") == pytest.approx((0, 188, 0), abs=3)
    for shot in ("edited", "broken"):
        assert lab.color(shot, "left") == pytest.approx((0, 0, 188), abs=3)
    assert "line 2" in lab.facts["code_notices"][0]
    assert lab.facts["new_slider"]


def test_rendered_shading_and_f12_use_the_scenes_colour_management(lab):
    assert lab.color("rendered", "left") == pytest.approx(QUARTER_RED, abs=3)
    assert lab.facts["f12"] == pytest.approx(np.array(QUARTER_RED) / 255, abs=0.01)


def test_rendered_shading_tells_what_f12_would_refuse_and_goes_on(lab):
    notices = " ".join(lab.facts["rendered_notices"])
    assert "has no cubemap" in notices and '"Broken"' in notices
    assert lab.color("rendered_with_faults", "left") == pytest.approx(QUARTER_RED, abs=3)


def test_motion_runs_and_stops_and_a_frame_is_timed(lab):
    assert lab.facts["turned"] > 0.05
    assert lab.facts["frame_seconds"] > 0
    assert not lab.facts["timer_left"]


def test_a_failure_while_drawing_shows_once_and_leaves_the_gpu_state(lab):
    assert lab.facts["failure"] == "ZeroDivisionError: made to fail"
    assert lab.facts["printed"] == 1
    assert (lab.picture("failed")[:, :900] == lab.picture("off")[:, :900]).mean() > 0.999


def test_with_no_screen_blender_bakes_and_renders_and_the_addons_folder_stays_as_it_came(tmp_path):
    samples, small = (
        build.ROOT / "blend_samples",
        "import bpy; bpy.context.scene.render.resolution_percentage = 10",
    )
    run = run_installed(
        tmp_path,
        [*BLENDER, "--command", "rtshading", "bake", samples / "bake.blend", "-o", tmp_path, "--size", "64"],
        [
            *BLENDER,
            "--command",
            "rtshading",
            "render",
            samples / "five_lights.blend",
            "-o",
            tmp_path / "cli.png",
            "--size",
            "120x60",
        ],
        [
            *BLENDER,
            "-b",
            samples / "five_lights.blend",
            "--python-expr",
            small,
            "-o",
            tmp_path / "farm#",
            "-f",
            "1",
        ],
    )
    assert run.returncode == 0, run.stdout
    normals, ours, farm = (
        np.array(Image.open(tmp_path / name))[..., :3] for name in ("bake_normal.png", "cli.png", "farm1.png")
    )
    assert normals[..., 0].std() > 5
    assert ours.std() > 20
    assert np.abs(ours.astype(int) - farm).mean() < 1
    folder = tmp_path / "user/extensions/user_default/rtshading"
    present = {
        path.relative_to(folder).as_posix()
        for path in folder.rglob("*")
        if path.is_file() and path.suffix != ".pyc"
    }
    assert present == set(zipfile.ZipFile(next(tmp_path.glob("*.zip"))).namelist())
