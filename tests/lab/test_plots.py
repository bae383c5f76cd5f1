import csv
import re

import bpy
import numpy as np
import pytest
from PIL import Image

from rtshading_addon import api
from rtshading_addon.core.brdfs.albedo import ALBEDO_ANGLES
from rtshading_addon.core.drawings.scales import Scale
from rtshading_addon.core.models.models import MODELS, Holds
from tests.helpers import census, unit
from tests.lab.brdfs import GLOSSY, formula, written
from tests.shade import formulas
from tests.shade.test_models import UP, X, defaults
from tools import shapes

SHARP = {
    "shininess": 400,
    "roughness": 0.1,
    "shininess_tangent": 5,
    "shininess_bitangent": 900,
    "normalized": True,
}


@pytest.mark.parametrize("changes", [{}, SHARP | {"diffuse": 0.1, "specular": 0.9, "tangent_rotation": 0.5}])
@pytest.mark.parametrize("model", MODELS)
def test_the_albedo_is_the_integral_of_the_formula(model, changes, record_property):
    settings = {name: changes.get(name, value) for name, value in defaults(model).items()}
    plots = api.plots(shapes.shade(shapes.sheet("Sheet"), model, **settings))
    tilt, step = np.meshgrid((np.arange(200) + 0.5) * np.pi / 400, (np.arange(600) + 0.5) * np.pi / 300)
    turn = step + 0.85 * np.sin(step)  # densest about the mirror direction, where a grazing lobe is thin
    views = np.stack([np.sin(tilt) * np.cos(turn), np.sin(tilt) * np.sin(turn), np.cos(tilt)], axis=-1)
    weights = np.sin(tilt) * np.cos(tilt) * np.pi / 400 * np.pi / 300 * (1 + 0.85 * np.cos(step))
    errors = []
    for index in (0, 9, 15):
        light = np.array((np.sin(angle := np.radians(ALBEDO_ANGLES[index])), 0, np.cos(angle)))
        expected = (
            formulas.radiance(model, settings, [1], UP, X, light, views)[..., 0] * weights
        ).sum() / light[2]
        errors.append(abs(plots.albedo[index, 0] / expected - 1))
    record_property("error", max(errors))
    assert max(errors) < 0.01


def test_the_slice_and_the_lobe_are_the_brdf_and_follow_the_sliders():
    sheet, light = shapes.shade(shapes.sheet("Sheet"), "ASHIKHMIN"), unit([0.3, 0.4, 0.7])
    for specular in (0.2, 0.6):
        sheet.rtshading.specular = specular
        plots, settings = api.plots(sheet, light), defaults("ASHIKHMIN") | {"specular": specular}
        angles = np.radians(plots.slice_angles)[:, None]
        above = plots.lobe_directions[..., 2] > 0.01
        for views, found in (
            (np.sin(angles) * (-0.6, -0.8, 0) + np.cos(angles) * UP, plots.slice),
            (plots.lobe_directions[above], plots.lobe[above]),
        ):
            expected = formulas.radiance("ASHIKHMIN", settings, (1, 1, 1), UP, X, light, views) / light[2]
            np.testing.assert_allclose(found, expected, rtol=0.005)


def test_too_much_light_gets_a_warning():
    sheet = shapes.shade(shapes.sheet("Sheet"), "PHONG", diffuse=0.5, specular=0.5, normalized=True)
    assert api.plots(sheet).warning == ""
    sheet.rtshading.specular = 0.8
    assert api.plots(sheet).warning == "Reflects more light than arrives: 1.30 times at 0°"
    with pytest.raises(api.Error, match='"Other" has no lighting model'):
        api.plots(shapes.sheet("Other"))


def test_plots_are_saved_for_the_selected_light(tmp_path):
    sheet = shapes.shade(shapes.sheet("Sheet"), "PHONG", diffuse=0.5, specular=0.0)
    shapes.light("SUN", (0, 0, 1), 9.0)
    shapes.select(sheet, shapes.light("POINT", (0, 3**0.5, 1), 1.0))
    for name in ("plots.csv", "plots.png"):
        bpy.ops.rtshading.save_plots(filepath=str(tmp_path / name))
    with (tmp_path / "plots.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert [float(row["red"]) for row in rows if row["quantity"] == "albedo"] == pytest.approx(
        [0.5] * 19, rel=0.01
    )
    assert (float(rows[-1]["light_degrees"]), float(rows[-1]["blue"])) == pytest.approx(
        (60, 0.5 / np.pi), rel=1e-4
    )
    picture = np.array(Image.open(tmp_path / "plots.png")).astype(int)
    assert (picture[:, :880, 2] > picture[:, :880, 0] + 40).mean() > 0.1
    assert (picture[:60, 880:].min(axis=2) > 200).sum() > 100


def test_a_contact_sheet_has_a_labelled_picture_for_each_value_and_changes_nothing(scene, tmp_path):
    ball = shapes.shade(shapes.sphere("Ball"), "PHONG", specular=0.0)
    shapes.light("SUN", (0, -1, 0), np.pi)
    before = census()
    sheet = api.contact_sheet(
        scene, ball, {"diffuse": [0.2, 0.4, 0.6], "specular": [0, 0.3]}, size=100, samples=1
    )
    assert sheet.shape == (232, 300, 4)
    assert sheet[[182, 66]][:, [50, 150, 250], 0] == pytest.approx(
        np.array([[0.2, 0.4, 0.6], [0.5, 0.7, 0.9]]), abs=0.01
    )
    assert all(sheet[y : y + 16, x : x + 100, 0].max() > 0.3 for x in (0, 100, 200) for y in (0, 116))
    assert (census(), ball.rtshading.diffuse) == (before, pytest.approx(0.8))

    bpy.ops.rtshading.contact_sheet(filepath=str(tmp_path / "models.png"), size=32)
    assert Image.open(tmp_path / "models.png").size == (32 * len(MODELS), 37)
    with pytest.raises(RuntimeError, match=r'has no "roughness". Choose from: model, ambient'):
        bpy.ops.rtshading.contact_sheet(filepath=str(tmp_path / "models.png"), columns="roughness")


def test_the_image_slice_and_the_curves_are_the_brdf_at_their_angles():
    sheet = shapes.shade(shapes.sheet("Sheet"), "COOK_TORRANCE")
    plots, brdf = api.plots(sheet, (0.5, 0, 0.75**0.5)), formula("COOK_TORRANCE")

    def at(half, difference):
        half, difference = np.radians(np.broadcast_arrays(half, difference))
        light = np.stack(
            [np.sin(half) * np.cos(difference), np.sin(difference), np.cos(half) * np.cos(difference)],
            axis=-1,
        )
        return brdf(light, light * (1, -1, 1))

    half, difference = plots.half_angles[:80], plots.difference_angles[:80]
    np.testing.assert_allclose(plots.image_slice[:80, :80], at(half, difference[:, None]), rtol=0.002)
    np.testing.assert_allclose(plots.half_curve[:80], at(half, 30), rtol=0.002)
    np.testing.assert_allclose(plots.difference_curve[:80], at(0, difference), rtol=0.002)


def test_a_logarithmic_scale_gives_each_decade_the_same_height():
    scale = Scale("logarithmic", 50.0)
    assert scale.heights(np.array([50, 5, 0.5, 0, np.nan])) == pytest.approx([1, 0.8, 0.6, 0, 0])


@pytest.mark.parametrize("chart", ["POLAR", "IMAGE", "CURVES"])
def test_several_objects_share_a_chart(scene, tmp_path, chart):
    shapes.select(*(shapes.shade(shapes.sheet(name), name) for name in ("PHONG", "BANKS")))
    scene.rtshading.chart, scene.rtshading.log_plots, oranges = chart, True, []
    for scene.rtshading.plot_selected in (False, True):
        bpy.ops.rtshading.save_plots(filepath=str(tmp_path / "plots.png"))
        picture = np.array(Image.open(tmp_path / "plots.png"))[100:, 880:, :3].astype(int)
        oranges.append((np.abs(picture - (255, 153, 38)).max(axis=2) < 9).sum())
    assert (oranges[0], oranges[1] > 500) == (0, True)
    bpy.ops.rtshading.save_plots(filepath=str(tmp_path / "plots.csv"))
    with (tmp_path / "plots.csv").open() as file:
        assert {row["object"] for row in csv.DictReader(file)} == {"PHONG: Phong", "BANKS: Banks"}


@pytest.mark.parametrize("normalized", [False, True])
@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
def test_the_checks_agree_with_what_each_model_declares(model, normalized):
    sheet = shapes.shade(shapes.sheet("Sheet"), model.name, diffuse=0.5, specular=0.5, normalized=normalized)
    checks, holding = api.check_brdf(sheet), (Holds.ALWAYS, Holds.WHEN_NORMALIZED)[: 1 + normalized]
    assert checks.reciprocity.holds == (model.reciprocal in holding)
    assert checks.energy.holds or model.conserves_energy not in holding


def test_the_checks_say_where_a_file_fails(sheet, tmp_path):
    """Its albedo is 0.5, and from across the tangent it rises by the sine of the light's angle, squared."""
    body = "return vec3(0.5 + pow(dot(L, Y), 2)) / PI;"
    api.load_brdf(sheet, written(tmp_path, re.sub("return .*", body, GLOSSY)))
    checks = api.check_brdf(sheet)
    assert checks.energy.text.endswith("at 50° to 88°: up to 1.50 times, at 88° and 90° to the tangent")
    there, back = (0.5 + each[1] ** 2 for each in (checks.reciprocity.light, checks.reciprocity.view))
    assert checks.reciprocity.worst == pytest.approx(abs(there - back) / max(there, back), rel=1e-3)
    assert checks.reciprocity.worst == pytest.approx(2 / 3, abs=0.02)
