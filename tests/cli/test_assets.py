"""Targets, failures and their flags, and `reduce`."""

import json
import re

import bpy
import numpy as np
import pytest
from PIL import Image

from rtshading_addon import cli
from tests.bake.asset.gltf import Glb
from tests.bake.asset.test_targets import two_materials
from tests.helpers import Nodes, primitive
from tools import shapes

from .test_bake import EXPORTERS, export


@pytest.fixture
def run(capfd, tmp_path):
    def run(command, *arguments, output="out"):
        capfd.readouterr()
        small = ["--size", "32", "--occlusion-rays", "4", "--json", "-o", str(tmp_path / output)]
        code = cli.main([command, *small, *map(str, arguments)])
        printed = json.loads(capfd.readouterr().out)
        return code, (printed["assets"] or [printed])[0]

    return run


@pytest.fixture
def ring(tmp_path):
    """The low file, and a way to write the high one."""
    high = shapes.torus("high", 48, 24).data
    points, faces = np.array([(x, z, -y) for x, y, z in (each.co for each in high.vertices)]), high.polygons
    faces = np.array([face.vertices for face in faces])
    shapes.select(shapes.torus("low", 16, 8))
    EXPORTERS["obj"](str(tmp_path / "low.obj"))

    def write(name="high.obj", scale=1, move=0, order=1, head=""):
        rows = [" ".join(map(str, each)) for each in points * scale + move]
        if name.endswith(".obj"):
            lines = [head, "s 1", *(f"v {row}" for row in rows)]
            lines += ["f {} {} {} {}".format(*face[::order] + 1) for face in faces]
        else:
            lines = ["ply", "format ascii 1.0", f"element vertex {len(rows)}"]
            lines += [f"property float {axis}" for axis in "xyz"]
            lines += [f"property uchar {color}" for color in ("red", "green", "blue")]
            lines += [f"element face {len(faces)}", "property list uchar int vertex_indices", "end_header"]
            lines += [f"{row} 200 100 50" for row in rows] + ["4 {} {} {} {}".format(*face) for face in faces]
        (tmp_path / name).write_text("\n".join(lines) + "\n", encoding="utf-8")
        return tmp_path / "low.obj", tmp_path / name

    return write


def pixels(entry, name):
    return np.array(Image.open(entry["maps"][name]["files"][0])).astype(int)


@pytest.mark.parametrize(
    ("fault", "more", "cause"),
    [
        ({"scale": 100}, [], "100 times as large.*--high-scale 0.01$"),
        ({"scale": 100}, ["--high-scale", "0.1"], "10 times as large.*--high-scale 0.01$"),
        ({"name": "high.ply"}, [], "axes.*--high-rotate 90,0,0$"),
        ({"move": (9, 0, 0)}, [], "apart.*--high-move=-9,0,0$"),
        (
            {"name": "high.ply", "scale": 0.01, "move": (0, 0.05, 0)},
            [],
            "--high-scale.*--high-rotate.*--high-move",
        ),
        ({"order": -1}, [], "flipped.*--high-flip$"),
    ],
)
def test_a_failure_names_its_cause_and_the_flags_that_cure_it(run, ring, tmp_path, fault, more, cause):
    options = ["--target", "gltf", "--smooth", *more]
    code, entry = run("bake", *ring(**fault), *options)
    assert (code, entry["status"]) == (1, "failed")
    assert re.search(cause, entry["error"])
    assert "Error:" not in str(entry) and not list((tmp_path / "out").iterdir())
    code, entry = run("bake", *ring(**fault), *options, *entry["error"].split("Bake again with ")[1].split())
    assert (code, entry["warnings"]) == (0, [])
    cured = pixels(entry, "NORMAL")
    assert np.abs(cured - pixels(run("bake", *ring(), *options[:3])[1], "NORMAL")).max() <= 1


def test_a_scans_vertex_colours_are_its_base_colour(run, ring):
    _, entry = run("bake", *ring("high.ply"), "--high-rotate", "90,0,0", "--target", "unity")
    assert (pixels(entry, "BASE_COLOR") == (200, 100, 50)).all()
    assert entry["maps"]["MASK"]["channels"] == ["METALLIC", "AO", "", "ROUGHNESS"]


def test_a_lost_mtl_is_named_and_its_return_bakes_again(run, ring, tmp_path):
    low, _ = ring("ring_high.obj", head="mtllib lost.mtl\nusemtl paint")
    low.rename(tmp_path / "ring_low.obj")
    options = tmp_path, "--maps", "base_color", "--format", "png8"
    [warning] = run("bake", *options)[1]["warnings"]
    assert '"lost.mtl", which is missing' in warning
    (tmp_path / "lost.mtl").write_text("newmtl paint\nKd 0 1 0\n", encoding="utf-8")
    _, entry = run("bake", *options)
    assert not entry["warnings"] and (pixels(entry, "BASE_COLOR") == (0, 255, 0)).all()


def test_a_record_of_the_first_release_is_up_to_date_unless_it_hid_a_failure(run, tmp_path):
    export(tmp_path)
    run("bake", tmp_path)
    path = tmp_path / "out/door_low_bake.json"
    record = json.loads(path.read_text(encoding="utf-8"))
    record["settings"] = {
        **{"maps": ["NORMAL"], "samples": 4, "space": "TANGENT", "convention": "OPENGL", "front": None},
        **{
            "back": None,
            "hit": "OUTERMOST",
            "deskew": False,
            "margin": 16,
            "udim": True,
            "occlusion_rays": 4,
        },
        **{"occlusion_distance": None, "size": [32, 32], "uv_map": "", "smooth": False, "format": "PNG16"},
        **{"dither": False, "two_channel": False},
    }
    del record["result"]["report"]["failure"]
    for missed, more, status in ((0, [], "up to date"), (1000, [], "baked"), (0, ["--ground"], "baked")):
        record["result"]["report"]["missed"] = missed
        path.write_text(json.dumps(record), encoding="utf-8")
        assert run("bake", tmp_path, *more)[1]["status"] == status


def test_the_flag_for_texture_sets_is_offered_and_works(run, tmp_path):
    two_materials()
    bpy.data.objects["low"].name = "a_low"
    for high in [each for each in bpy.data.objects if each.name.startswith("high")]:
        high.name = "a_high"
    bpy.ops.wm.save_as_mainfile(filepath=str(path := tmp_path / "a.blend"))
    assert "--texture-sets" in run("bake", path, "--target", "godot")[1]["warnings"][0]
    _, entry = run("bake", path, "--target", "godot", "--texture-sets")
    assert entry["maps"]["Blue/BASE_COLOR"]["files"][0].endswith("a_Blue_albedo.png")
    assert (pixels(entry, "Blue/BASE_COLOR") == (0, 0, 255)).all() and not entry["warnings"]


def test_one_mesh_alone_with_an_occluder_and_a_packing(run, tmp_path):
    for name, member in (
        ("floor", shapes.sheet("Floor")),
        ("roof", shapes.sheet("Roof", lambda x, y: 0.001)),
    ):
        shapes.select(member)
        EXPORTERS["obj"](str(tmp_path / f"{name}.obj"))
    floor, pack = tmp_path / "floor.obj", ("--pack", "Dirt=1-ao", "--format", "png8")
    assert "has no pairs" in run("bake", floor)[1]["error"]
    assert pixels(run("bake", floor, *pack)[1], "DIRT")[9, 9] == 0
    assert pixels(run("bake", floor, *pack, "--occluders", tmp_path / "roof.obj")[1], "DIRT")[9, 9] == 255
    assert run("bake", floor, "--target", "unreal", "--convention", "opengl")[0] == 2


@pytest.mark.everywhere
def test_reduce_makes_one_glb_with_every_material(run, tmp_path):
    for x, color in ((0, (1, 0, 0, 1)), (3, (0, 0, 1, 1))):
        ball = primitive("ico_sphere", subdivisions=4, location=(x, 0, 0))
        Nodes(ball, base_color=color, metallic=x / 3, sheen_weight=x / 3, coat_weight=0.5)
    bpy.ops.export_scene.gltf(filepath=str(path := tmp_path / "balls.glb"))
    code, entry = run("reduce", path, "--triangles", 200, "--size", 64, output="out/asset.glb")
    assert code == 0
    assert not entry["warnings"]
    assert entry["files"] == [str(each) for each in (tmp_path / "out").iterdir()]
    glb = Glb(tmp_path / "out/asset.glb")
    counts = []
    for part in glb.primitives:
        material, corners = (
            glb.json["materials"][part["material"]],
            glb.values(part["indices"]).reshape(-1, 3),
        )
        at = {name: glb.values(index)[corners].mean(axis=1) for name, index in part["attributes"].items()}
        texels, [is_blue] = (
            tuple((64 * at["TEXCOORD_0"]).astype(int).T[::-1]),
            set(at["POSITION"][:, 0] > 1.5),
        )
        for name in ("baseColorTexture", "metallicRoughnessTexture"):
            assert (glb.texture(material["pbrMetallicRoughness"][name])[texels][:, 2] == is_blue).all()
        assert "alphaMode" not in material
        assert material["extensions"]["KHR_materials_clearcoat"]["clearcoatFactor"] == 0.5
        assert ("KHR_materials_sheen" in material["extensions"]) == is_blue
        counts.append(len(corners))
    assert len(counts) == 2 and 190 <= sum(counts) <= 200
    assert len(glb.json["images"]) == 3


def test_reduce_refuses_before_it_works(run, ring, tmp_path):
    _, high = ring()
    for arguments, output, expected, message in (
        ([high, "--triangles", 0], "a.glb", 2, "--triangles is 0"),
        ([high], "a.obj", 2, "End its name in"),
        ([tmp_path / "a.glb"], "a.glb", 2, "is the original"),
        ([tmp_path / "absent.ply"], "a.glb", 1, "There is no file"),
    ):
        code, entry = run("reduce", *arguments, output=output)
        assert code == expected and message in entry["error"]
