import base64
import io
import re

import bpy
import numpy as np
import pytest
from PIL import Image

from rtshading_addon import api
from rtshading_addon.core.images.pixels import linear_to_srgb
from rtshading_addon.core.models.models import MODELS
from tests.helpers import Nodes, image
from tests.lab import judges
from tests.lab.brdfs import AWKWARD, GLOSSY, brdf_of, directions, written
from tools import shapes

LANGUAGES = ("GLSL", "HLSL", "GODOT")
SETTINGS = {
    "color": (0.7, 0.3, 0.1),
    "specular_color": (0.5, 0.8, 1),
    "tangent_rotation": 0.6,
    "shininess": 50,
}
SETTINGS |= {"metallic": 0.3, "anisotropy": 0.5, "coat": 0.5, "coat_roughness": 0.2, "sheen": 0.4}
WORDS = '</script><img src=x onerror="document.title=1"> */ `${1}` é \\'
needs_judges = judges.needs("glslangValidator", "spirv-cross", "chromium")


def exported(folder, subject, target):
    return api.export_shader(subject, folder / "exported", target)[0].read_text(encoding="ascii")


def assert_all_match(found, expected, tolerance):
    errors = {key: np.abs(each - expected[key[0]]) / (expected[key[0]] + 1e-3) for key, each in found.items()}
    assert not {key: each.max() for key, each in errors.items() if not each.max() < tolerance}
    return max(each.max() for each in errors.values())


@pytest.mark.once
@needs_judges
def test_each_kind_of_model_gives_our_radiance_in_each_language(
    sheet, tmp_path, paint_table, record_property
):
    (lights, views), shaders, expected = directions(), {}, {}

    def add(name, languages=LANGUAGES):
        expected[name] = brdf_of(sheet, lights, views) * lights[:, 2:]
        for each in languages:
            shaders[name, each] = judges.runnable(tmp_path, exported(tmp_path, sheet, each), each)

    for model in MODELS:
        shapes.shade(sheet, model, **SETTINGS)
        add(model)
    for example in ("GGX", "WARD"):
        bpy.ops.rtshading.new_model(example=example)
        add(example)
    api.load_brdf(sheet, paint_table)
    add("table")
    table = np.empty((810, 1800, 4), np.float32)
    bpy.data.images.load(str(tmp_path / "exported_table.exr")).pixels.foreach_get(table.ravel())
    assert table.min() < 0
    sheet.rtshading.tangent_rotation = 0
    api.load_brdf(sheet, written(tmp_path, AWKWARD))
    add("awkward", ("GLSL", "HLSL"))
    with pytest.raises(api.Error, match=r'"mine.brdf", line 16: Godot has no global variables that change'):
        exported(tmp_path, sheet, "GODOT")
    signed = re.sub(r"pow\((\S+) - 2, (\d)\)", r"((\2 == 2 ? 1 : -1) * pow(2 - \1, \2))", AWKWARD)
    shaders["awkward", "as written"] = judges.as_written(tmp_path, signed)
    api.load_brdf(sheet, written(tmp_path, AWKWARD.replace("linear * 3", "3")))
    add("less awkward", ["GODOT"])
    found = judges.radiances(tmp_path, shaders, lights, views, table[::-1, :, :3])
    record_property("error", assert_all_match(found, expected, 0.01))


@pytest.mark.once
@needs_judges
def test_brdf_explorers_files_give_what_their_own_code_does(sheet, tmp_path, data, record_property):
    (lights, views), shaders, expected = directions(), {}, {}
    for index, path in enumerate(sorted((data / "brdf-explorer").glob("*.brdf"))):
        api.load_brdf(sheet, path)
        expected[path.stem] = brdf_of(sheet, lights, views) * lights[:, 2:]
        shaders[path.stem, "as written"] = judges.as_written(tmp_path, path.read_text(encoding="utf-8"))
        for each in LANGUAGES if path.stem in ("disney", "compare") else [LANGUAGES[index % 3]]:
            shaders[path.stem, each] = judges.runnable(tmp_path, exported(tmp_path, sheet, each), each)
    assert len(expected) == 32
    record_property(
        "error", assert_all_match(judges.radiances(tmp_path, shaders, lights, views), expected, 0.01)
    )


def test_the_code_is_short_and_has_no_version_or_entry_point(sheet, tmp_path):
    shapes.shade(sheet, "PHONG", shininess=77)
    glsl, hlsl = (exported(tmp_path, sheet, each) for each in ("GLSL", "HLSL"))
    assert "vec3 rt_radiance(vec3 n, vec3 t, vec3 b, vec3 l, vec3 v)" in glsl
    assert "float3 rt_radiance(float3 n, float3 t, float3 b, float3 l, float3 v)" in hlsl
    for code in (glsl, hlsl):
        assert "float rt_shininess = 77.0;" in code
        assert not re.search(r"#version|\bmain\b|beckmann|as_D", code)
        assert code.count("\n") < 110


def test_from_material_is_exported_and_what_is_left_out_is_named(sheet, tmp_path):
    nodes = Nodes(
        shapes.shade(sheet, "COOK_TORRANCE", from_material=True), roughness=0.6, base_color=(1, 0.5, 0, 1)
    )
    code = exported(tmp_path, sheet, "GLSL")
    assert all(
        each in code for each in ("roughness = 0.36;", "normalized = true;", "color = vec3(1.0, 0.5, 0.0);")
    )
    nodes.add("ShaderNodeTexImage", "Base Color", image=image([[0.5]]))
    nodes.add("ShaderNodeTexNoise", "Roughness")
    with pytest.warns(match="leaves out the map of its base color, the map of its roughness"):
        exported(tmp_path, sheet, "GLSL")


def test_a_refused_export_leaves_the_old_file(sheet, tmp_path):
    path = written(tmp_path, "old", "a.glsl")
    with pytest.raises(api.Error, match="has no lighting model"):
        api.export_shader(sheet, path, "GLSL")
    shapes.shade(sheet, "PHONG")
    for given, target, message in (
        (path, "MSL", "Use one of GLSL"),
        (tmp_path, "GLSL", "is a folder"),
        (path / "b", "WEB", "Cannot write"),
    ):
        with pytest.raises(api.Error, match=message):
            api.export_shader(sheet, given, target)
    assert path.read_text(encoding="utf-8") == "old"
    bpy.ops.rtshading.export_shader(filepath=str(path), target="GODOT")
    assert "void light()" in path.read_text(encoding="utf-8")


@judges.needs("glslangValidator")
def test_a_files_words_stay_comments(sheet, tmp_path):
    text = GLOSSY.replace("How tight", WORDS).replace("const float PI", "// é\nconst float PI")
    api.load_brdf(sheet, written(tmp_path, text, "é ; x.brdf"))
    for target in ("GLSL", "GODOT"):
        code = judges.runnable(tmp_path, exported(tmp_path, sheet, target), target)
        assert ("</script>" in code, "</script>" in re.sub("//.*", "", code)) == (True, False)


_USE_PAGE = """<script>
const shots = [canvas.toDataURL()], shoot = () => shots.push(canvas.toDataURL());
const labels = [...document.querySelectorAll("label")];
const set = (label, value) => {
  const input = labels.find(each => each.firstChild.textContent == label).children[1];
  input.value = value;
  input.dispatchEvent(new Event("input"));
};
canvas.setPointerCapture = () => {};
const drag = (across, shiftKey) => Object.entries({down: 0, move: across, up: across}).forEach(
  ([kind, clientX]) => canvas.dispatchEvent(new PointerEvent("pointer" + kind, {clientX, shiftKey})));
set("Ambient", 0.25), shoot();
drag(100, true), shoot();
drag(-100, false), shoot();
const words = [document.title, labels.map(each => each.title), document.images.length];
document.body.textContent = "RESULT" + JSON.stringify([shots, words]) + "RESULT";
</script>"""


@pytest.mark.once
@judges.needs("chromium")
@pytest.mark.parametrize("kind", ["ASHIKHMIN", "file", "table"])
def test_the_page_has_our_pixels_and_its_controls_work(scene, tmp_path, paint_table, kind, record_property):
    ring = shapes.shade(shapes.torus(WORDS[:40], 48, 24), "ASHIKHMIN", **SETTINGS)
    ring.scale = (-1, 1, 1.3)
    if kind != "ASHIKHMIN":
        text = GLOSSY.replace("How tight", WORDS)
        api.load_brdf(ring, paint_table if kind == "table" else written(tmp_path, text))
    lamp = shapes.light("SUN", (2, -1, 3), 2.0) if kind == "file" else shapes.light("SPOT", (2, -2, 3), 400.0)
    camera = shapes.camera((0, -4, 3), width=3.2 if kind == "table" else None)
    shapes.world((0.1, 0.15, 0.2))
    scene.render.resolution_x = scene.render.resolution_y = 100
    scene.rtshading.shadows = "NONE"
    path = api.export_shader(ring, tmp_path / "page.html", "WEB")[0]
    page = path.read_text(encoding="ascii")
    assert not re.search(r"https?:|<img|<link", page.replace("\\u003c", ""))

    size = "<style>canvas { width: 128px !important; height: 128px }</style><canvas>"
    path.write_text(page.replace("<canvas>", size) + _USE_PAGE, encoding="ascii")
    shots, (title, tooltips, images) = judges.result_of(tmp_path, path)
    assert (title.startswith(WORDS[:40]), images, WORDS in tooltips) == (True, 0, kind == "file")

    errors = []
    for step, shot in enumerate(shots):
        ring.rtshading.ambient = 0.25 if step else 1
        if step > 1:
            moved = lamp if step == 2 else camera
            moved.location.rotate(type(moved.rotation_euler)((0, 0, np.radians(40))))
            shapes.aim(moved)
        theirs = np.array(Image.open(io.BytesIO(base64.b64decode(shot.split(",")[1]))))[::-1, :, :3] / 255
        ours = linear_to_srgb(api.render(scene, 128, 128, samples=4)[..., :3].clip(0, 1))
        on_ring = np.abs(ours - ours[0, 0]).max(axis=2) > 0.01
        errors.append(np.abs(theirs - ours)[on_ring].mean() / ours[on_ring].mean())
    record_property("error", max(errors))
    assert max(errors) < 0.02
