import bpy
import numpy as np
import pytest

from rtshading_addon import api, cli
from tests.helpers import image, rgb, unit
from tools import shapes

FLAT = """// parameter float gain 0.25 0 2 How bright
// parameter color tint 1 0.5 0.25
// parameter bool doubled false
float visibility(float x) { return x; } /* the renderer has a function
                                           of this name too */
vec3 radiance(Parameters p, vec3 color, Directions d)
{
  return visibility(p.gain) * p.tint * (p.doubled ? 2.0 : 1.0) * d.nl;
}
"""


def write(sheet, source):
    text = sheet.rtshading.custom_text or bpy.data.texts.new("mine.glsl")
    text.from_string(source)
    if not sheet.rtshading.custom_text:
        shapes.shade(sheet, "CUSTOM", custom_text=text)


def test_declared_parameters_become_sliders_that_take_keyframes(scene, sheet):
    write(sheet, FLAT)
    slider = sheet.id_properties_ui("rtshading_gain").as_dict()
    assert (slider["min"], slider["max"], slider["description"]) == (0, 2, "How bright")
    assert rgb()[0, 0] == pytest.approx([0.25, 0.125, 0.0625])
    sheet["rtshading_doubled"] = True
    assert rgb()[0, 0, 0] == pytest.approx(0.5)
    for frame, gain in ((1, 0.0), (3, 1.0)):
        sheet["rtshading_gain"] = gain
        sheet.keyframe_insert('["rtshading_gain"]', frame=frame)
    scene.frame_set(2)
    assert rgb()[0, 0, 0] == pytest.approx(1)


def test_it_gets_shadows_normal_maps_and_plots(sheet):
    write(sheet, FLAT)
    sheet.rtshading.normal_map = image([[(0.8, 0.5, 0.9)]])
    shapes.sheet("Caster").location = (-1, 0, 12)
    assert rgb(2)[0, :, 0] == pytest.approx([0, 0.25 * 0.8], abs=1e-3)
    assert api.plots(sheet).albedo[0] == pytest.approx(np.pi * np.array([0.25, 0.125, 0.0625]), rel=0.01)


@pytest.mark.everywhere
@pytest.mark.parametrize(
    ("fault", "message"),
    [
        (("* d.nl", "* nope"), r'"mine.glsl", line 8: .*nope'),
        (("{ return x;", "{ x = nope; return x;"), r'"mine.glsl", line 4: .*nope'),
        (("{\n  return", "{\n  bool lit = d.nl;\n  return lit *"), r'"mine.glsl", line 8: .*bool lit'),
        (("d.nl;\n}", "d.nl;"), r'"mine.glsl": .*missing bracket'),
        (("return x;", "return x"), r'"mine.glsl", line 4: '),
        (("gain 0.25 0 2", "gain lots"), "line 1: write a parameter as"),
        (("bool doubled", "bool gain"), 'line 3: there is a parameter "gain"'),
        (("radiance", "shine"), "lacks the function"),
    ],
)
def test_an_error_names_its_line_and_the_last_good_shader_stays(sheet, fault, message):
    write(sheet, FLAT.replace(*fault))
    with pytest.raises(api.Error, match=message):
        rgb()
    write(sheet, FLAT)
    assert rgb()[0, 0, 0] == pytest.approx(0.25)
    write(sheet, FLAT.replace(*fault))
    with pytest.warns(match=message):
        assert rgb()[0, 0, 0] == pytest.approx(0.25)
    write(sheet, FLAT.replace("* d.nl", "* 3.0"))
    assert rgb()[0, 0, 0] == pytest.approx(0.75)


@pytest.mark.parametrize(
    ("encoding", "line_end"), [("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("cp1252", "\r")]
)
def test_a_file_as_people_save_it_reloads(sheet, tmp_path, encoding, line_end):
    path = tmp_path / "my modèle.glsl"
    for factor in (1, 2):
        source = FLAT.replace("d.nl", f"{factor}.0").replace("too", "café")
        path.write_bytes(source.replace("\n", line_end).encode(encoding))
        shapes.shade(sheet, "CUSTOM", custom_file=str(path))
        assert rgb()[0, 0, 0] == pytest.approx(0.25 * factor)


@pytest.mark.parametrize("way", ["opened", "appended"])
def test_another_files_code_runs_only_once_trusted(sheet, tmp_path, way):
    write(sheet, FLAT)
    path = str(tmp_path / "theirs.blend")
    bpy.ops.wm.save_as_mainfile(filepath=path, copy=True)
    if way == "opened":
        bpy.ops.wm.open_mainfile(filepath=path)
    else:
        bpy.data.objects.remove(sheet)
        bpy.ops.wm.append(directory=f"{path}/Object", filename="Sheet")
    with pytest.raises(api.Error, match='"Sheet" is not trusted'):
        rgb()
    bpy.ops.rtshading.trust_file()
    assert rgb()[0, 0, 0] == pytest.approx(0.25)
    command = ["render", path, "-o", str(tmp_path / "a.png"), "--size", "8"]
    assert (cli.main(command), cli.main([*command, "--trust"])) == (1, 0)


def test_the_examples(sheet):
    light, view = unit([0.5, 0.3, 0.8]), np.array([0, 0, 1.0])
    bpy.data.objects["Sun"].location = light
    shapes.aim(bpy.data.objects["Sun"])
    h, nl = unit(light + view), light[2]
    shapes.shade(sheet, "NONE", diffuse=0.0, specular=1.0)

    bpy.ops.rtshading.new_model(example="GGX")
    tan2 = 1 / h[2] ** 2 - 1
    facets = 1 / (np.pi * 0.04 * h[2] ** 4 * (1 + tan2 / 0.04) ** 2)
    shadowing = 2 / (1 + np.sqrt(1 + 0.04 * (1 / nl**2 - 1)))
    assert rgb()[0, 0, 0] == pytest.approx(0.9 * facets * shadowing / 4, rel=1e-3)

    bpy.ops.rtshading.new_model(example="WARD")
    lobe = np.exp(-((h[0] / 0.4) ** 2 + (h[1] / 0.1) ** 2) / h[2] ** 2) / (4 * np.pi * 0.04 * np.sqrt(nl))
    assert rgb()[0, 0, 0] == pytest.approx(nl * lobe, rel=1e-3)
