"""A real Blender with a window, for the tests that the bpy module cannot run.

It is Debian's, in a root folder of its own, so it does not depend on the host's release. That needs root.
"""

from __future__ import annotations

import os
import shlex
import shutil
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from .environment import install_debian_packages

SUITE = os.environ.get("RTSHADING_DEBIAN_SUITE", "trixie")
FOLDER = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "rtshading" / f"debian-{SUITE}"
_PACKAGES = "blender python3-numpy libgl1-mesa-dri libegl1 libgl1 xvfb xauth xdotool"


def prepare() -> None:
    if (FOLDER / "ready").exists():
        return
    if not shutil.which("apt-get") or os.geteuid() != 0:
        sys.exit("The window tests need root on Debian or Ubuntu. Leave out --window to run the others.")
    install_debian_packages(["debootstrap", "debian-archive-keyring"])
    print(f"Installing Debian {SUITE} with its Blender into {FOLDER}", flush=True)
    if FOLDER.exists():  # from an interrupted run; its mounts ended with it
        shutil.rmtree(FOLDER)
    FOLDER.mkdir(parents=True)
    bootstrap = ["unshare", "--mount", "debootstrap", "--variant=minbase", SUITE, str(FOLDER)]
    subprocess.run(bootstrap, check=True, stdout=subprocess.DEVNULL)
    install = f"apt-get -qq update && apt-get -qq install -y --no-install-recommends {_PACKAGES}"
    subprocess.run(
        inside(["env", "DEBIAN_FRONTEND=noninteractive", "sh", "-c", install]),
        check=True,
        stdout=subprocess.DEVNULL,
    )
    (FOLDER / "ready").touch()


def inside(command: Sequence[str | Path], shared: Sequence[Path] = ()) -> list[str]:
    """The command, run in that root, with the `shared` folders at their usual paths.

    Its mounts and its processes end with it.
    """
    root = shlex.quote(str(FOLDER))
    steps = [f"mount -t proc proc {root}/proc", f"mount --rbind /dev {root}/dev"]
    for folder in map(shlex.quote, map(str, shared)):
        steps += [f"mkdir -p {root}{folder}", f"mount --bind {folder} {root}{folder}"]
    clean = "env -i PATH=/usr/sbin:/usr/bin HOME=/root LANG=C.UTF-8"
    steps.append(f"chroot {root} {clean} {shlex.join(map(str, command))}")
    return ["unshare", "--mount", "--pid", "--fork", "--kill-child", "sh", "-c", " && ".join(steps)]
