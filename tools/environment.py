"""Makes a local environment with bpy. This runs on any stock Python 3.8 or later."""

from __future__ import annotations

import hashlib
import os
import shutil
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
CACHE = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "rtshading"
# The first whose Python is there is the default: the newest long-term release.
PYTHON_FOR_BPY = {"5.2": "3.13", "5.3": "3.13", "4.5": "3.11", "4.2": "3.11", "4.2.0": "3.11"}
LIBRARIES = (
    *("libegl1", "libgl1", "libgl1-mesa-dri", "mesa-vulkan-drivers", "libxi6", "libxkbcommon0", "libsm6"),
    *("libxxf86vm1", "libxfixes3", "libxrender1"),
)


def prepare(wanted: str | None) -> Path:
    """The environment's Python."""
    install_debian_packages(LIBRARIES)
    version, base = _choose(wanted)
    folder = ROOT / f".venv-bpy{version}"
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    stamp = folder / "installed"
    if python.exists() and stamp.exists() and stamp.read_text() == recipe():
        return python

    print(f"Installing bpy {version} and the development tools into {folder.name}", flush=True)
    if not _prints(base, "import ensurepip; print(1)"):
        install_debian_packages([f"python{PYTHON_FOR_BPY[version]}-venv"])
    subprocess.run([base, "-m", "venv", "--clear", str(folder)], check=True)
    subprocess.run([python, "-m", "pip", "install", "--quiet", "uv"], check=True)
    # Blender 4 comes with NumPy 1.26.
    packages = [f"bpy=={version}.*", *(["numpy<2"] if version < "5" else [])]
    install = [str(python), "-m", "uv", "pip", "install", "--quiet", "--python", str(python)]
    subprocess.run([*install, "-r", "pyproject.toml", "--group", "dev", *packages], cwd=ROOT, check=True)
    stamp.write_text(recipe())
    return python


def recipe() -> str:
    """Changes when what must be installed may have changed."""
    project = (ROOT / "pyproject.toml").read_text(encoding="utf-8").partition("\n[tool.")[0]
    return hashlib.sha256(project.encode()).hexdigest()


def own_variables() -> dict[str, str]:
    """What is imported must be this checkout and its environment, and is compiled only once."""
    dropped = ("PYTHONPATH", "PYTHONDONTWRITEBYTECODE")
    return {name: value for name, value in os.environ.items() if name not in dropped}


def install_debian_packages(names: Sequence[str]) -> None:
    """Those that are missing. On other systems it does nothing."""
    if not shutil.which("dpkg-query") or not shutil.which("apt-get"):
        return
    query = ["dpkg-query", "--show", "--showformat=${Package} ${db:Status-Status}\\n", *names]
    listed = subprocess.run(query, capture_output=True, text=True).stdout.splitlines()
    missing = [name for name in names if f"{name} installed" not in listed]
    if not missing:
        return
    print(f"Installing system packages with apt-get: {' '.join(missing)}", flush=True)
    as_root = [] if os.geteuid() == 0 else ["sudo"]
    if as_root and not shutil.which("sudo"):
        sys.exit("That needs root. Install them, then run this again.")
    apt = [*as_root, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"]
    subprocess.run([*apt, "update"], check=False)  # an unrelated source may be out of reach
    subprocess.run(
        [*apt, "install", "-y", "--no-install-recommends", *missing], check=True, stdout=subprocess.DEVNULL
    )


def _choose(wanted: str | None) -> tuple[str, str]:
    versions = [wanted] if wanted else list(PYTHON_FOR_BPY)
    for version in versions:
        if base := _find_python(PYTHON_FOR_BPY[version]):
            return version, base
    needed = " or ".join(dict.fromkeys(PYTHON_FOR_BPY[version] for version in versions))
    sys.exit(f"Blender's bpy module needs Python {needed}. Install it, from python.org or with pyenv or uv.")


def _find_python(version: str) -> str | None:
    home = Path.home()
    candidates = [
        sys.executable,
        shutil.which(f"python{version}"),
        *Path(os.environ.get("PYENV_ROOT", home / ".pyenv")).glob(f"versions/{version}.*/bin/python"),
        *home.glob(f".local/share/uv/python/cpython-{version}.*/bin/python3"),
        *home.glob(f"AppData/Local/Programs/Python/Python{version.replace('.', '')}/python.exe"),
    ]
    ask = "import sys; print('%d.%d' % sys.version_info[:2])"
    return next((str(path) for path in candidates if path and _prints(str(path), ask) == version), None)


def _prints(python: str, code: str) -> str:
    return subprocess.run([python, "-c", code], capture_output=True, text=True).stdout.strip()


if __name__ == "__main__":
    install_debian_packages(sys.argv[1:])
