import csv

import bpy
import numpy as np
import pytest
from PIL import Image

from rtshading_addon import api
from rtshading_addon.core.drawings.plots import ALBEDO_ANGLES
from rtshading_addon.core.models.models import MODELS
from tests.helpers import census, unit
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
    tilt, turn = np.meshgrid((np.arange(200) + 0.5) * np.pi / 400, (np.arange(1000) + 0.5) * np.pi / 500)
    views = np.stack([np.sin(tilt) * np.cos(turn), np.sin(tilt) * np.sin(turn), np.cos(tilt)], axis=-1)
    weights = np.sin(tilt) * np.cos(tilt) * np.pi / 400 * np.pi / 500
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
