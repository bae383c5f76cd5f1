import os
import re

import bpy
import numpy as np
import pytest

from rtshading_addon import api
from rtshading_addon.core.brdfs.measured import MEASURED
from tests.helpers import diffuse, rgb, unit
from tests.lab.brdfs import GLOSSY, brdf_of, directions, formula, save_table, table_of, written
from tests.lab.conftest import PAINT, PAINT_COLOR
from tools import shapes

HEAD_ON = np.array((0.9, 0.5, 0.2)) / np.pi + 0.5


def test_a_brdf_file_gets_sliders_and_reloads(sheet, tmp_path):
    path = written(tmp_path, GLOSSY)
    api.load_brdf(sheet, path)
    slider = sheet.id_properties_ui("rtshading_n").as_dict()
    assert (slider["min"], slider["max"], sheet["rtshading_n"], slider["description"]) == (
        1,
        200,
        20,
        "How tight",
    )
    assert rgb()[0, 0] == pytest.approx(HEAD_ON, rel=1e-4)
    sheet["rtshading_doubled"] = True
    assert rgb()[0, 0] == pytest.approx(2 * HEAD_ON, rel=1e-4)
    written(tmp_path, GLOSSY.replace("peak / 2", "peak"))
    assert rgb()[0, 0] == pytest.approx(2 * (HEAD_ON + 0.5), rel=1e-4)
    api.load_brdf(sheet, written(tmp_path, GLOSSY, "another.brdf"))
    assert not sheet["rtshading_doubled"]


@pytest.mark.everywhere
@pytest.mark.parametrize(
    ("encoding", "line_end"), [("utf-8-sig", "\r\n"), ("utf-16", "\r"), ("cp1252", "\n")]
)
def test_a_brdf_file_as_people_save_it(sheet, tmp_path, encoding, line_end):
    path = tmp_path / "Mon modèle.BRDF"
    text = GLOSSY.replace("A comment", "Café").replace(" ", "\t").replace("\n", " " + line_end)
    path.write_bytes(text.encode(encoding))
    bpy.ops.rtshading.load_brdf(filepath=str(path))
    assert brdf_of(sheet, np.eye(3)[2], np.eye(3)[2]) == pytest.approx(HEAD_ON, rel=1e-4)


@pytest.mark.everywhere
@pytest.mark.parametrize(
    ("fault", "message"),
    [
        (("peak / 2", "nope"), r"line 15: .*nope.*doubled \? 2 : 1"),
        (("float peak", "bool peak"), "line 14: "),
        (("V))), n);", "V))), n)"), 'line 14: ";" is missing'),
        (("1 200 20", "1 200"), "line 4: write a parameter as"),
        (("1 200 20", "1 nan 20"), "line 4: write a parameter as"),
        (("bool doubled", "bool n"), 'line 6: there is a parameter "n" already'),
        (("analytic", "measured"), 'line 1: a .brdf file starts with "analytic"'),
        (("vec3 BRDF", "vec3 brdf"), "line 16: the function vec3 BRDF"),
        ((GLOSSY, ""), "line 1: there is no code"),
    ],
)
def test_a_faulty_file_names_its_line_and_changes_nothing(sheet, tmp_path, fault, message):
    shapes.shade(sheet, "PHONG")
    with pytest.raises(api.Error, match=f'"mine.brdf", {message}'):
        api.load_brdf(sheet, written(tmp_path, GLOSSY.replace(*fault)))
    assert (sheet.rtshading.model, sheet.rtshading.custom_file, "rtshading_n" in sheet) == (
        "PHONG",
        "",
        False,
    )


def test_what_is_no_file_or_no_surface_is_refused(sheet, tmp_path):
    path = written(tmp_path, GLOSSY)
    for subject, given, message in (
        (sheet, tmp_path / "lost.brdf", "There is no file"),
        (sheet, tmp_path / "lost.binary", "There is no file"),
        (sheet, written(tmp_path, "", "a.png"), "must end in one of .brdf, .binary"),
        (sheet, None, "not a file's path"),
        ("Sheet", path, "not an object"),
        (bpy.data.objects["Sun"], path, "no surface"),
    ):
        with pytest.raises(api.Error, match=message):
            api.load_brdf(subject, given)


def test_with_nothing_selected_a_file_gets_a_ball(scene, tmp_path):
    bpy.ops.rtshading.load_brdf(filepath=str(written(tmp_path, GLOSSY)))
    assert (scene.objects["mine"]["rtshading_n"], scene.rtshading.environment_light) == (20, "MODEL")


def test_a_stored_brdf_file_needs_trust_and_a_table_does_not(sheet, tmp_path, paint_table):
    api.load_brdf(sheet, written(tmp_path, GLOSSY))
    api.load_brdf(shapes.sheet("Table"), paint_table)
    for name in ("First", "Second"):
        shapes.shade(shapes.sheet(name), "CUSTOM", custom_file=sheet.rtshading.custom_file)
    bpy.data.objects["First"].rtshading.custom_text = bpy.data.texts.new("theirs.glsl")
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "theirs.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "theirs.blend"))
    objects = bpy.data.objects
    assert api.plots(objects["Table"]).albedo.min() > 0
    for name in ("First", "Second"):  # replacing code is no consent to it
        api.load_brdf(objects[name], paint_table)
    for study in (
        api.plots,
        api.check_brdf,
        api.rank_models,
        lambda each: api.export_shader(each, tmp_path / "a", "WEB"),
    ):
        with pytest.raises(api.Error, match='"Sheet" is not trusted'):
            study(objects["Sheet"])


@pytest.mark.everywhere
def test_a_table_is_the_formula_that_it_was_made_from(scene, sheet, paint_table, record_property):
    api.load_brdf(sheet, paint_table)
    paint, (lights, views) = formula("BLINN_PHONG", PAINT_COLOR, **PAINT), directions(2000)
    error = np.abs(brdf_of(sheet, lights, views) / paint(lights, views) - 1).max()
    record_property("error", error)
    assert error < 0.005  # a straight line over a cell of 0.8° misses this lobe by up to that
    light = unit((0.2, 0.1, 1))
    scene.objects["Sun"].location = light
    shapes.aim(scene.objects["Sun"])
    assert rgb()[0, 0] == pytest.approx(paint(light, np.eye(3)[2]) * light[2], rel=0.003)


def test_a_table_is_read_about_the_half_vector_and_its_unmeasured_cells_are_left_out(sheet, tmp_path):
    def backlit(light, view):
        return (0.1 + (light[..., 2:] - view[..., 2:]) ** 2) * np.ones(3)

    table, (lights, views) = table_of(backlit), directions(2000, spread=2)
    table[np.random.default_rng(0).random(table.shape[:3]) < 0.2] = -1
    table[:10, 20:30] = np.nan
    api.load_brdf(sheet, path := save_table(tmp_path / "holes.BINARY", table))
    errors = np.abs(brdf_of(sheet, lights, views) / backlit(lights, views) - 1)
    assert (errors.mean() < 0.003, errors.max() < 0.06) == (True, True)
    save_table(path, np.full(table.shape, 0.25))
    os.utime(path, (1, 1))
    assert rgb()[0, 0] == pytest.approx([0.25] * 3, rel=1e-5)


@pytest.mark.parametrize(
    ("start", "size", "message"),
    [
        (b"", 0, "too short .* 0 of 34,992,012 bytes"),
        (np.array((90, 90, 180), "<i4").tobytes(), 1000, "too short .* 1,000 bytes"),
        (np.array((90, 90, 180), "<i4").tobytes(), 34_992_013, "too long"),
        (np.array((90, 90, 360), "<i4").tobytes(), 34_992_012, "not a MERL table: .* 90 x 90 x 360"),
        (GLOSSY.encode(), 500, "not a MERL table"),
    ],
    ids=("empty", "short", "long", "other shape", "code"),
)
def test_a_file_that_is_no_table_is_refused(sheet, tmp_path, start, size, message):
    (path := tmp_path / "odd.binary").write_bytes(start)
    os.truncate(path, size)
    with pytest.raises(api.Error, match=f'"odd.binary" is {message}'):
        api.load_brdf(sheet, path)
    assert sheet.rtshading.model == "NONE"


def test_each_measured_preset_is_its_published_formula(sheet, data, record_property):
    diffuse(sheet, (0.8, 0.7, 0.6, 1))
    lights, views = np.concatenate([directions(200, spread) for spread in (0.01, 0.1, 1)], axis=1)
    half = unit(lights + views)
    facing, errors = (half * views).sum(axis=1, keepdims=True), {}
    for line in (data / "ngan-fits/ngan_ashikhminshirley.fit").read_text(encoding="utf-8").splitlines()[2:]:
        name, fitted = line.split(" = ", 1)
        *colors, reflectance, exponent = map(float, re.findall(r"\d[\d.]*(?:e-\d+)?", fitted))
        lobe = (
            (exponent + 1)
            / (8 * np.pi)
            * half[:, 2:] ** exponent
            / (facing * np.maximum(lights, views)[:, 2:])
        )
        expected = (
            np.divide(colors[:3], np.pi)
            + lobe * (reflectance + (1 - reflectance) * (1 - facing) ** 5) * colors[3:]
        )
        api.load_measured(sheet, name)
        errors[name] = (np.abs(brdf_of(sheet, lights, views) - expected) / (expected + 1e-7)).max()
    record_property("error", max(errors.values()))
    assert (errors.keys(), len(errors)) == (MEASURED.keys(), 86)
    assert max(errors.values()) < 0.01


def test_a_measured_preset_is_found_by_its_name(sheet):
    bpy.ops.rtshading.load_measured(material="gold-paint")
    assert sheet.rtshading.model == "ASHIKHMIN"
    with pytest.raises(api.Error, match=r"no measured material 'golden paint'. Try gold-paint"):
        api.load_measured(sheet, "golden paint")
