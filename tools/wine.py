"""Runs Blender's module for Windows under Wine. Needs Debian or Ubuntu, and micromamba for its Python."""

from __future__ import annotations

import shutil
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from .environment import CACHE, ROOT, install_debian_packages, own_variables, recipe

PACKAGES = ("wine", "wine64", "xvfb", "xauth")
_FOLDER = CACHE / "windows"
_PYTHON = _FOLDER / "python"
_VARIABLES = {
    "WINEPREFIX": str(_FOLDER / "wine"),
    "WINEPATH": f"Z:{_PYTHON};Z:{_PYTHON}/Library/bin",
    "WINEDEBUG": "-all",
    "WINEDLLOVERRIDES": "mscoree,mshtml,winedbg.exe=",  # each would wait for a click in a dialog
    "LANG": "C.UTF-8",
    "PYTHONPYCACHEPREFIX": f"Z:{_FOLDER}/bytecode",  # it holds paths, so Linux must not find it
}


def prepare(host_python: Path) -> None:
    stamp = _FOLDER / "installed"
    if stamp.exists() and stamp.read_text() == recipe() and shutil.which("wine"):
        return
    if not shutil.which("micromamba") or not shutil.which("apt-get"):
        sys.exit(
            "The Windows tests need micromamba, on Debian or Ubuntu. Leave out --wine to run the others."
        )
    install_debian_packages(PACKAGES)
    print(f"Installing Python and bpy for Windows into {_FOLDER}", flush=True)
    if _FOLDER.exists():
        shutil.rmtree(_FOLDER)
    create = ["micromamba", "create", "--quiet", "--yes", "--platform=win-64", f"--prefix={_PYTHON}"]
    subprocess.run([*create, "--override-channels", "-c", "conda-forge", "python=3.11"], check=True)
    install = [str(host_python), "-m", "uv", "pip", "install", "--quiet", f"--python={host_python}"]
    target = ["--python-platform=windows", "--python-version=3.11", f"--target={_PYTHON}/Lib/site-packages"]
    packages = ["-r", "pyproject.toml", "--group", "test", "bpy==4.5.*", "numpy<2"]
    subprocess.run([*install, *target, "--only-binary=:all:", *packages], cwd=ROOT, check=True)
    _run(["winecfg", "-v", "win10"])
    stamp.write_text(recipe())


def run_python(arguments: Sequence[str]) -> None:
    _run([str(_PYTHON / "python.exe"), *arguments])


def _run(command: Sequence[str]) -> None:
    """Wine takes no file as a standard stream, hence the pipe. Its server must end before the X server."""
    script = 'wine "$@" </dev/null 2>&1 | cat; status=${PIPESTATUS[0]}; wineserver -k; exit $status'
    server = ["xvfb-run", "-a", "-s", "-screen 0 640x480x24 -nolisten tcp"]
    variables = {**own_variables(), **_VARIABLES}
    subprocess.run([*server, "bash", "-c", script, "wine", *command], cwd=ROOT, env=variables, check=True)


if __name__ == "__main__":  # `python3 -m tools.wine script.py`, once it is installed
    run_python(sys.argv[1:])
