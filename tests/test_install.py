"""The zips and the wheel, used from outside the checkout."""

import json
import os
import subprocess
import sys
import tomllib
import zipfile

import pytest

from tools import build

USE = """
import importlib, os, sys, bpy
{install}
api = importlib.import_module(package + ".api")
assert not api.__file__.startswith({root!r} + "/rtshading_addon"), api.__file__
cube = bpy.data.objects["Cube"]
cube.modifiers.new("Subdivision", "SUBSURF")
cube.rtshading.model = "PHONG"
assert importlib.import_module(package + ".blender.bake.tracers").best_tracer().__name__ == "EmbreeTracer"
assert api.bake(cube, [], size=32).covered.any()
assert api.render(bpy.context.scene, 32, 32)[16, 16, 0] > 0.02
assert importlib.import_module(package + ".doctor.report").describe_machine()[0].startswith("RT Shading 0")
assert bpy.ops.rtshading.add_sample(sample="models") == {{"FINISHED"}}
print("it works", flush=True)
"""


def run_python(script, folder, **variables):
    command = [sys.executable, "-c", script]
    return subprocess.run(
        command, cwd=folder, env=os.environ | variables, capture_output=True, text=True, timeout=600
    )


@pytest.mark.once
def test_the_repository_has_a_valid_zip_for_each_platform_with_its_wheels_and_licences(tmp_path):
    (tmp_path / "rtshading-0.0.1-linux-x64.zip").touch()
    paths = {platform: build.build(platform, tmp_path) for platform in build.PLATFORMS}
    index = json.loads(build.write_index(tmp_path).read_text(encoding="utf-8"))["data"]
    listed = {entry["archive_url"]: entry["platforms"] for entry in index}
    assert listed == {f"./{path.name}": [platform] for platform, path in paths.items()}
    assert sorted(tmp_path.glob("*.zip")) == sorted(paths.values())
    if sys.platform == "linux":
        repository = [f"--remote-url={(tmp_path / 'index.json').as_uri()}", f"--local-dir={tmp_path / 'own'}"]
        (tmp_path / "own").mkdir()
        build.extension_command("sync", *repository)
        build.extension_command("install", "rtshading", "--blender-version=4.5.0", *repository)
        assert len(list(tmp_path.glob("own/rtshading/wheels/*linux*"))) == 4
    for platform, path in paths.items():
        with zipfile.ZipFile(path) as archive:
            manifest, names = (
                tomllib.loads(archive.read("blender_manifest.toml").decode()),
                archive.namelist(),
            )
            assert b"Apache License" in archive.read("licenses/Apache-2.0.txt")
        assert [f"./{name}" for name in names if name.endswith(".whl")] == manifest["wheels"]
        pythons = [name.split("-")[-3] for name in manifest["wheels"]]
        assert pythons == ([] if platform == "windows-arm64" else ["cp311", "cp312", "cp313", "cp314"])
        assert {"__init__.py", "LICENSE", "glsl/models/phong.glsl", "blend_samples/bake.blend"} <= set(names)
        path.unlink()


@pytest.mark.once
@pytest.mark.parametrize("source", ["wheel", "git"])
def test_the_installed_package_bakes_renders_and_exits(tmp_path, source):
    uv = [sys.executable, "-m", "uv"]
    if source == "wheel":
        subprocess.run(
            [*uv, "build", "--wheel", "--python", sys.executable, "-o", tmp_path, build.ROOT],
            check=True,
            capture_output=True,
        )
    elif not (build.ROOT / ".git").exists():
        pytest.skip("this is no git clone")
    package = next(tmp_path.glob("*.whl"), f"git+{build.ROOT.as_uri()}")
    install = [*uv, "pip", "install", "--no-deps", "--python", sys.executable, "--target", tmp_path, package]
    subprocess.run(install, check=True, capture_output=True)
    enable = "package = 'rtshading_addon'; importlib.import_module(package).register()"
    run = run_python(USE.format(install=enable, root=str(build.ROOT)), tmp_path)
    assert "it works" in run.stdout, run.stderr
    assert run.returncode == 0
    assert (tmp_path / "bin/rtshading").exists()


@pytest.mark.everywhere
@pytest.mark.skipif(sys.platform not in ("linux", "win32"), reason="installs the Linux or the Windows zip")
def test_the_installed_extension_uses_the_wheel_for_its_python(tmp_path):
    archive = build.build("linux-x64" if sys.platform == "linux" else "windows-x64", tmp_path)
    enable = (
        "package = 'bl_ext.user_default.rtshading'; bpy.ops.extensions.package_install_files("
        f"filepath={str(archive)!r}, repo='user_default', enable_on_install=True); "
        f"sys.path.sort(key=lambda path: not path.startswith({str(tmp_path)!r}))"  # before this environment's
    )
    run = run_python(
        USE.format(install=enable, root=str(build.ROOT)), tmp_path, BLENDER_USER_RESOURCES=str(tmp_path)
    )
    assert "it works" in run.stdout, run.stdout + run.stderr
    assert list(tmp_path.rglob(f"rtcore_scene.cp*3{sys.version_info.minor}-*"))


@pytest.mark.everywhere
@pytest.mark.skipif(sys.platform != "linux", reason="hides Mesa's drivers")
def test_no_gpu_is_an_error_and_not_a_crash():
    script = (
        "import bpy, rtshading_addon; from rtshading_addon import api; rtshading_addon.register()\n"
        "try: api.render(bpy.context.scene, 8, 8)\n"
        "except api.Error as refusal: print(refusal)"
    )
    hidden = dict.fromkeys(("__EGL_VENDOR_LIBRARY_FILENAMES", "VK_ICD_FILENAMES", "VK_DRIVER_FILES"), "/none")
    run = run_python(script, build.ROOT, **hidden)
    assert 'Cannot render "Scene": there is no GPU context. Install' in run.stdout
    assert run.returncode == 0


def test_enabling_loads_neither_numpy_nor_the_renderer_nor_the_baker():
    script = (
        "import sys, bpy; before = set(sys.modules); import rtshading_addon; rtshading_addon.register()\n"
        "bpy.context.object.location.x = 1; bpy.context.view_layer.update()\n"
        "print(*set(sys.modules) - before)"
    )
    loaded = run_python(script, build.ROOT).stdout.split()
    assert "rtshading_addon.blender.shade.ui.engine" in loaded
    assert not [name for name in loaded if name.endswith(("numpy", ".rendering", ".baker", ".arrays"))]
