"""Gets a GPU context where Blender has no window."""

import subprocess
import sys

import bpy
import gpu

from ...core.errors import Error
from .. import compat


def require_gpu_context(scene_name: str) -> None:
    if not _has_context() and _driver_works():
        compat.start_gpu()
    if not _has_context():
        raise Error(
            f'Cannot render "{scene_name}": there is no GPU context. Install a graphics driver. On Debian or '
            "Ubuntu, libegl1, libgl1-mesa-dri and mesa-vulkan-drivers give one that needs no graphics card."
        )
    avoid_software_blur()


def avoid_software_blur() -> None:
    system = bpy.context.preferences.system
    if (
        bpy.app.background
        and "llvmpipe" in gpu.platform.renderer_get()
        and system.anisotropic_filter != "FILTER_0"
    ):
        # Mesa's software version of this filter is slow, and blurs even a magnified texture.
        system.anisotropic_filter = "FILTER_0"
        for image in bpy.data.images:  # what EEVEE has uploaded keeps its filter
            image.gl_free()


def _has_context() -> bool:
    try:
        gpu.types.GPUTexture((1, 1))
    except (SystemError, RuntimeError):
        return False
    return True


def _driver_works() -> bool:
    """Without a driver Blender crashes instead of raising, so another process goes first."""
    script = (
        f"import bpy, os, runpy; runpy.run_path({compat.__file__!r})['start_gpu'](); "
        "import gpu; gpu.types.GPUTexture((1, 1)); print('GPU is ready', flush=True); os._exit(0)"
    )
    if bpy.app.binary_path:
        command = [bpy.app.binary_path, "--background", "--factory-startup", "--python-expr", script]
    else:
        command = [sys.executable, "-c", script]
    try:
        return b"GPU is ready\n" in subprocess.run(command, capture_output=True, timeout=120).stdout.replace(
            b"\r", b""
        )
    except (OSError, subprocess.TimeoutExpired):
        return False
