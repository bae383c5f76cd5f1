"""Makes the extension zips, one a platform, and the index that makes their folder an extension repository."""

import json
import subprocess
import sys
import tomllib
import zipfile
from importlib.metadata import distribution
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
OUT = ROOT / "out"
PYTHONS = ("3.11", "3.12", "3.13", "3.14")  # Blender's own builds have 3.11 or 3.13; distributions have any
# Blender's name for a platform, and pip's. Embree has no wheel for the last.
PLATFORMS = {
    "linux-x64": "manylinux_2_28_x86_64",
    "windows-x64": "win_amd64",
    "macos-arm64": "macosx_13_0_arm64",
    "macos-x64": "macosx_13_0_x86_64",
    "windows-arm64": None,
}
_BUNDLED = ("glsl/**/*.*", "blend_samples/*.blend", "licenses/*", "LICENSE")


def build(platform: str, folder: Path = OUT) -> Path:
    """Blender's validator checks the zip."""
    manifest = (ROOT / "blender_manifest.toml").read_text(encoding="utf-8")
    tag = PLATFORMS[platform]
    wheels = dict(_wheel(python, tag) for python in PYTHONS) if tag else {}
    entries = {"platforms": [platform], "wheels": [f"./{name}" for name in wheels]}
    listed = "".join(f"{key} = {json.dumps(value)}\n" for key, value in entries.items())
    package = ROOT / "rtshading_addon"
    files = {
        **{path.relative_to(package).as_posix(): path for path in package.rglob("*.*")},
        **{path.relative_to(ROOT).as_posix(): path for pattern in _BUNDLED for path in ROOT.glob(pattern)},
    }
    folder.mkdir(parents=True, exist_ok=True)
    for earlier in folder.glob(f"rtshading-*-{platform}.zip"):  # a repository offers one version
        earlier.unlink()
    path = folder / f"rtshading-{tomllib.loads(manifest)['version']}-{platform}.zip"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        archive.writestr("blender_manifest.toml", listed + manifest)
        for name in sorted(name for name in files if "__pycache__" not in name):
            archive.write(files[name], name)
        for name, wheel in wheels.items():
            archive.write(wheel, name, zipfile.ZIP_STORED)
    extension_command("validate", path)
    return path


def write_index(folder: Path = OUT) -> Path:
    extension_command("server-generate", f"--repo-dir={folder}")
    return folder / "index.json"


def _wheel(python: str, tag: str) -> tuple[str, Path]:
    """Its name in the zip, and its file."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    pin = next(entry for entry in project["dependencies"] if entry.startswith("embreex")).split(";")[0]
    folder = OUT / "wheels" / f"{pin.replace('==', '-')}-{python}-{tag}"
    if not any(folder.glob("*.whl")):
        pip = [sys.executable, "-m", "pip", "download", "--quiet", "--no-deps", "--only-binary=:all:"]
        subprocess.run(
            [*pip, f"--python-version={python}", f"--platform={tag}", f"--dest={folder}", pin], check=True
        )
    [wheel] = folder.glob("*.whl")
    # Blender 4.2.0 ignores a wheel's Python, and takes the greatest file name. It runs on Python 3.11, so the
    # others get a build number, which sorts before "cp".
    return "wheels/" + (wheel.name if python == "3.11" else wheel.name.replace("-cp", "-1-cp", 1)), wheel


def extension_command(*arguments: str | Path) -> None:
    """What `blender --command extension` runs."""
    module = Path(str(distribution("bpy").locate_file("bpy")))
    [script] = module.glob("*/scripts/addons_core/bl_pkg/cli/blender_ext.py")
    subprocess.run([sys.executable, script, *arguments], check=True)


if __name__ == "__main__":
    for name in sys.argv[1:] or PLATFORMS:
        if name not in PLATFORMS:
            sys.exit(f"There is no platform {name}. Choose from: {', '.join(PLATFORMS)}")
        print(build(name).relative_to(ROOT))
    print(write_index().relative_to(ROOT))
