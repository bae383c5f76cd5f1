import bpy
import numpy as np
import pytest

from rtshading_addon import api
from rtshading_addon.core.models.models import MODELS
from tests.helpers import diffuse
from tests.lab.brdfs import GLOSSY, brdf_of, directions, formula, save_table, table_of, written
from tests.lab.conftest import PAINT, PAINT_COLOR
from tools import shapes

TINTED = {"color": (0.3, 1.0, 0.6), "specular_color": (1.0, 0.8, 0.5)}
CASES = [
    ("PHONG", {"diffuse": 0.35, "specular": 0.7, "shininess": 12.0, "normalized": False}),
    ("BLINN_PHONG", {"diffuse": 0.05, "specular": 0.6, "shininess": 3000.0, "normalized": True, **TINTED}),
    (
        "BANKS",
        {"diffuse": 2.8, "specular": 4.2, "shininess": 20.0, "diffuse_power": 2.0, "tangent_rotation": 0.4},
    ),
    ("COOK_TORRANCE", {"diffuse": 0.2, "specular": 1.8, "roughness": 0.15, "ior": 2.4, "normalized": False}),
    (
        "COOK_TORRANCE",
        {"diffuse": 0.5, "specular": 0.7, "roughness": 0.4, "ior": 1.3, "normalized": True, **TINTED},
    ),
    (
        "ASHIKHMIN",
        {"diffuse": 0.4, "specular": 0.1, "shininess_tangent": 700.0, "shininess_bitangent": 30.0, **TINTED},
    ),
]
_PRINCIPLED = {"diffuse": 0.9, "specular": 0.6, "roughness": 0.4, "color": (1.0, 0.4, 0.1)}
CASES += [
    ("PRINCIPLED", _PRINCIPLED),
    ("PRINCIPLED", {"color": (0.9, 0.6, 0.2), "roughness": 0.25, "metallic": 1.0, "anisotropy": 0.6}),
    ("PRINCIPLED", _PRINCIPLED | {"coat": 0.7, "coat_roughness": 0.1}),
]


def worst_miss(fit, settings):
    return max(
        np.abs(np.subtract(fit.settings[name], value, dtype=float) / np.maximum(value, 1e-3)).max()
        for name, value in settings.items()
    )


@pytest.mark.parametrize(("model", "settings"), CASES)
def test_a_model_fitted_to_itself_gives_its_parameters_back(sheet, model, settings, record_property):
    fit = api.fit(shapes.shade(sheet, model, **settings), model)
    record_property("miss", worst_miss(fit, settings))
    assert (fit.error < 0.001, worst_miss(fit, settings) < 0.05) == (True, True), fit


@pytest.mark.parametrize(
    ("model", "settings"),
    [
        CASES[0],
        (
            "ASHIKHMIN",
            {"diffuse": 0.7, "specular": 0.2, "shininess_tangent": 150.0, "shininess_bitangent": 150.0},
        ),
    ],
)
def test_a_table_with_holes_gives_its_parameters_back(sheet, tmp_path, model, settings, record_property):
    table = table_of(formula(model, **settings))
    table[20:35] = -1
    api.load_brdf(sheet, save_table(tmp_path / "made.binary", table))
    record_property("miss", miss := worst_miss(api.fit(sheet, model), settings))
    assert miss < 0.05


def test_the_models_are_ranked_shown_and_used(scene, sheet, paint_table):
    diffuse(sheet, (0.8, 0.8, 0.8, 1))
    api.load_brdf(sheet, paint_table)
    bpy.ops.rtshading.fit_models()
    from rtshading_addon.blender.lab.findings import findings

    best, *others = findings.ranking
    assert (best.model, len(others) + 1, sheet.rtshading.model) == ("BLINN_PHONG", len(MODELS), "CUSTOM")
    assert worst_miss(best, PAINT | {"color": PAINT_COLOR}) < 0.05
    assert 10 * best.error < others[0].error < others[-1].error

    def squares(fit):
        return np.split(api.fit_picture(fit)[590:780, 20:668, :3], 3, axis=1)

    original, fitted, difference = squares(best)
    assert (np.abs(original - fitted).mean() < 0.002, original.mean() > 0.1) == (True, True)
    assert squares(others[-1])[2].mean() > 10 * difference.mean()

    bpy.ops.rtshading.choose_fit(rank=0, use=True)
    lights, views = directions()
    expected = formula("BLINN_PHONG", PAINT_COLOR, **PAINT)(lights, views)
    assert sheet.rtshading.model == "BLINN_PHONG"
    assert brdf_of(sheet, lights, views) == pytest.approx(expected, rel=0.005)


def test_the_error_is_the_stated_measure(sheet):
    """A model with nothing to fit, which is an eighth as bright: its cube root is half."""
    text = "vec3 radiance(Parameters p, vec3 color, Directions d) {{ return vec3({}) * d.nl; }}"
    for owner, level in ((sheet, 0.8), (shapes.sheet("Dim"), 0.1)):
        bpy.data.texts.new(owner.name).from_string(text.format(level))
        shapes.shade(owner, "CUSTOM", custom_text=bpy.data.texts[owner.name])
    assert api.fit(sheet, bpy.data.objects["Dim"]).error == pytest.approx(0.5, rel=1e-4)


def test_a_files_own_sliders_are_fitted(sheet, tmp_path):
    other, wanted = shapes.sheet("Other"), {"rtshading_n": 90.0, "rtshading_tint": (0.1, 0.2, 0.7)}
    for each in (sheet, other):
        api.load_brdf(each, written(tmp_path, GLOSSY))
    for name, value in wanted.items():
        sheet[name] = value
    assert worst_miss(api.fit(sheet, other), wanted) < 0.01
    with pytest.raises(api.Error, match=r"The model is 'GGX'. Use one of PHONG"):
        api.fit(sheet, "GGX")
