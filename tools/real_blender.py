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

from .environment import CACHE, install_debian_packages

_COMMON = ("blender", "python3-numpy", "libgl1-mesa-dri", "libegl1", "libgl1", "xvfb", "xauth", "xdotool")
PACKAGES = {
    "trixie": _COMMON,  # Blender 4.3
    "sid": (*_COMMON, "python3-cattr", "python3-requests", "mesa-vulkan-drivers"),  # Debian's newest
}
SUITE = os.environ.get("RTSHADING_DEBIAN_SUITE", "trixie")
BACKEND = os.environ.get("RTSHADING_GPU_BACKEND", "opengl")
_DOWNLOADS = "var/cache/apt/archives"


def prepare(suite: str = SUITE) -> None:
    root = _root(suite)
    if (root / "ready").exists():
        return
    if not shutil.which("apt-get") or os.geteuid() != 0:
        sys.exit("The window tests need root on Debian or Ubuntu. Leave out --window to run the others.")
    install_debian_packages(["debootstrap", "debian-archive-keyring"])
    print(f"Installing Debian {suite} with its Blender into {root}", flush=True)
    if root.exists():  # from an interrupted run; its mounts ended with it
        shutil.rmtree(root)
    root.mkdir(parents=True)
    _quietly("unshare", "--mount", "debootstrap", "--variant=minbase", suite, root)
    _download(PACKAGES.get(suite, _COMMON), root)
    install = f"apt-get -qq install -y --no-install-recommends /{_DOWNLOADS}/*.deb && rm /{_DOWNLOADS}/*.deb"
    _quietly(*inside(["env", "DEBIAN_FRONTEND=noninteractive", "sh", "-c", install], suite=suite))
    (root / "ready").touch()


def inside(command: Sequence[str | Path], shared: Sequence[Path] = (), suite: str = SUITE) -> list[str]:
    """The command, run in that root, with the `shared` folders at their usual paths.

    Its mounts and its processes end with it. It has no network, and a /tmp of its own, so that two X servers
    can run at once.
    """
    root = shlex.quote(str(_root(suite)))
    steps = [f"mount -t proc proc {root}/proc", f"mount --rbind /dev {root}/dev"]
    steps.append(f"mount -t tmpfs tmp {root}/tmp")
    for folder in map(shlex.quote, map(str, shared)):
        steps += [f"mkdir -p {root}{folder}", f"mount --bind {folder} {root}{folder}"]
    clean = "env -i PATH=/usr/sbin:/usr/bin HOME=/root LANG=C.UTF-8"
    steps.append(f"chroot {root} {clean} {shlex.join(map(str, command))}")
    return ["unshare", "--mount", "--net", "--pid", "--fork", "--kill-child", "sh", "-c", " && ".join(steps)]


def _root(suite: str) -> Path:
    return CACHE / f"debian-{suite}"


def _download(packages: Sequence[str], root: Path) -> None:
    """With the host's apt, which knows the host's proxies and policies. It changes nothing on the host."""
    places = {
        "Dir::State": root / "var/lib/apt",
        "Dir::State::status": root / "var/lib/dpkg/status",
        "Dir::Cache": root / "var/cache/apt",
        "Dir::Etc::SourceList": root / "etc/apt/sources.list",
        "Dir::Etc::SourceParts": root / "etc/apt/sources.list.d",
        "Dir::Etc::Trusted": "/usr/share/keyrings/debian-archive-keyring.gpg",
    }
    apt = ["apt-get", "-qq", *(f"--option={name}={place}" for name, place in places.items())]
    _quietly(*apt, "clean")
    _quietly(*apt, "update", "--error-on=any")
    _quietly(*apt, "install", "-y", "--download-only", "--no-install-recommends", *packages)


def _quietly(*command: str | Path) -> None:
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)


if __name__ == "__main__":
    prepare(*sys.argv[1:])
