import json
import shutil

import bpy
import numpy as np
import pytest
from PIL import Image

from rtshading_addon import cli
from tests.bake.scenes import wave_error, wavy_pair
from tests.test_install import run_python
from tools import build, shapes

EXPORTERS = {
    "obj": lambda path: bpy.ops.wm.obj_export(filepath=path, export_selected_objects=True),
    "fbx": lambda path: bpy.ops.export_scene.fbx(filepath=path, use_selection=True),
    "glb": lambda path: bpy.ops.export_scene.gltf(filepath=path, use_selection=True),
    "ply": lambda path: bpy.ops.wm.ply_export(filepath=path, export_selected_objects=True),
    "stl": lambda path: bpy.ops.wm.stl_export(filepath=path, export_selected_objects=True),
    "blend": lambda path: bpy.data.libraries.write(path, set(bpy.context.selected_objects)),
}
SMALL = ("--size", "32", "--format", "png8")


def export(folder, low_format="obj", high_format="obj", stem="door"):
    paths = [folder / f"{stem}_low.{low_format}", folder / f"{stem}_high.{high_format}"]
    for member, path in zip(wavy_pair(), paths, strict=True):
        shapes.select(member)
        EXPORTERS[path.suffix[1:]](str(path))
    return paths


def error_of(path):
    return wave_error(np.array(Image.open(path))[::-1] / 255).max()


@pytest.fixture
def run(capfd):
    def run(*arguments):
        capfd.readouterr()
        code = cli.main(["bake", *map(str, arguments), *SMALL, "--json"])
        return code, json.loads(capfd.readouterr().out)

    return run


@pytest.mark.parametrize("suffix", EXPORTERS)
def test_every_format(run, tmp_path, suffix):
    files = export(tmp_path, "ply" if suffix == "stl" else suffix, suffix)
    code, printed = run(*files, "-o", tmp_path / "out", "--smooth")
    assert (code, printed["ok"], printed["assets"][0]["report"]["missed"]) == (0, True, 0)
    assert error_of(printed["assets"][0]["maps"]["NORMAL"]["files"][0]) < 0.5


@pytest.mark.parametrize(
    ("encoding", "line_end"), [("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("utf-8", "\r"), ("cp1252", "\n")]
)
def test_obj_files_as_people_save_them(run, tmp_path, encoding, line_end):
    files = export(tmp_path, stem="tür")
    for path in files:
        lines = [line for line in path.read_text().splitlines() if line[0] in "vfs"]
        path.write_bytes(line_end.join([*lines[:4], "o Tür", *lines[4:], ""]).encode(encoding))
    assert run(*files, "-o", tmp_path)[0] == 0
    assert error_of(tmp_path / "tür_low_normal.png") < 0.5


def test_a_folder_skips_what_is_up_to_date_and_goes_on_past_a_bad_file(run, tmp_path):
    low, high = export(tmp_path)
    (tmp_path / "bad_low.fbx").write_text("not a model")
    shutil.copy(high, tmp_path / "bad_high.obj")
    shutil.copy(high, tmp_path / "lonely_HP.obj")

    def statuses(*more):
        code, printed = run(tmp_path, "-o", tmp_path / "out", *more)
        assert code == 1
        return [entry["status"] for entry in printed["assets"]]

    assert statuses() == ["failed", "baked", "failed"]
    assert statuses()[1] == "up to date"
    assert statuses("--samples", "1")[1] == "baked"
    low.write_text(low.read_text() + "# changed\n")
    assert statuses("--samples", "1")[1] == "baked"
    (tmp_path / "out/door_low_normal.png").unlink()
    assert statuses("--samples", "1")[1] == "baked"


def test_exit_codes(run, tmp_path):
    low, high = export(tmp_path, "stl", "stl")
    for arguments, expected, message in (
        ((low, high), 1, "has no UV map"),
        ((low, tmp_path / "absent.obj"), 1, "There is no file"),
        ((low, high, "--maps", "gloss"), 2, "GLOSS"),
    ):
        code, printed = run(*arguments, "-o", tmp_path / "out")
        assert code == expected
        assert message in json.dumps(printed)
    assert cli.main(["bake"]) == 2


def test_as_a_process_stdout_is_json_alone_and_progress_is_on_stderr(tmp_path):
    arguments = ["bake", *map(str, export(tmp_path)), "-o", str(tmp_path), "--json", *SMALL]
    script = f"import sys; from rtshading_addon import cli; sys.argv[1:] = {arguments}; cli.run()"
    colours = bpy.utils.system_resource("DATAFILES", path="colormanagement")
    done = run_python(script, build.ROOT, OCIO=f"{colours}/config.ocio")
    assert (done.returncode, json.loads(done.stdout)["ok"]) == (0, True)
    assert "door_low: 100%" in done.stderr
