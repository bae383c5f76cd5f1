"""Makes the extension zips, one a platform, and has Blender's validator check each."""

import json
import subprocess
import sys
import tomllib
import zipfile
from importlib.metadata import distribution
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
OUT = ROOT / "out"
PYTHONS = ("3.11", "3.13")
# Blender's name for a platform, and pip's. Embree has no wheel for the last.
PLATFORMS = {
    "linux-x64": "manylinux_2_28_x86_64",
    "windows-x64": "win_amd64",
    "macos-arm64": "macosx_13_0_arm64",
    "macos-x64": "macosx_13_0_x86_64",
    "windows-arm64": None,
}


def build(platform: str, folder: Path = OUT) -> Path:
    manifest = (ROOT / "blender_manifest.toml").read_text(encoding="utf-8")
    wheels = _wheels(PLATFORMS[platform])
    entries = {"platforms": [platform], "wheels": [f"./wheels/{path.name}" for path in wheels]}
    listed = "".join(f"{key} = {json.dumps(value)}\n" for key, value in entries.items())
    package = ROOT / "rtshading_addon"
    files = {
        **{path.relative_to(package).as_posix(): path for path in package.rglob("*.py")},
        **{path.relative_to(ROOT).as_posix(): path for path in (ROOT / "glsl").rglob("*.*")},
        **{path.relative_to(ROOT).as_posix(): path for path in (ROOT / "blend_samples").glob("*.blend")},
        **{f"wheels/{path.name}": path for path in wheels},
        "LICENSE": ROOT / "LICENSE",
    }
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / f"rtshading-{tomllib.loads(manifest)['version']}-{platform}.zip"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        archive.writestr("blender_manifest.toml", listed + manifest)
        for name in sorted(files):
            archive.write(files[name], name)
    subprocess.run([sys.executable, _validator(), "validate", path], check=True)
    return path


def _wheels(tag: str | None) -> list[Path]:
    if tag is None:
        return []
    dependencies = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"][
        "dependencies"
    ]
    pin = next(entry for entry in dependencies if entry.startswith("embreex")).split(";")[0]
    wheels: list[Path] = []
    for python in PYTHONS:
        folder = OUT / "wheels" / f"{pin.replace('==', '-')}-{python}-{tag}"
        if not any(folder.glob("*.whl")):
            options = [
                "--quiet",
                "--no-deps",
                "--only-binary=:all:",
                f"--python-version={python}",
                f"--platform={tag}",
            ]
            subprocess.run(
                [sys.executable, "-m", "pip", "download", *options, f"--dest={folder}", pin], check=True
            )
        wheels += folder.glob("*.whl")
    return wheels


def _validator() -> Path:
    """What `blender --command extension` runs."""
    return next(
        Path(str(distribution("bpy").locate_file("bpy"))).glob(
            "*/scripts/addons_core/bl_pkg/cli/blender_ext.py"
        )
    )


if __name__ == "__main__":
    for name in sys.argv[1:] or PLATFORMS:
        if name not in PLATFORMS:
            sys.exit(f"There is no platform {name}. Choose from: {', '.join(PLATFORMS)}")
        print(build(name).relative_to(ROOT))
