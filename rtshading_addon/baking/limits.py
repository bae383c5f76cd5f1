"""Refuses a bake that cannot fit in memory, before it starts."""

import os

from ..core.errors import Error
from .kinds import MAPS
from .settings import Settings

_GIB = 2**30
_MASK_BYTES = 6  # a texel: three masks of the result, and the margin's
_ASSUMED_MEMORY = 32 * _GIB  # where the system does not tell


def memory_limit() -> int:
    """Half of the machine's memory: Blender needs the rest, to hold the meshes and load the maps."""
    if not hasattr(os, "sysconf"):
        return _ASSUMED_MEMORY // 2
    return os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") // 2


def require_room(name: str, settings: Settings, tile_count: int) -> None:
    per_texel = _MASK_BYTES + sum(4 * len(MAPS[kind].empty) for kind in settings.maps)
    needed = per_texel * settings.width * settings.height * tile_count
    if needed > memory_limit():
        raise Error(
            f'Baking "{name}" needs {needed / _GIB:.1f} GiB for {len(settings.maps)} map(s) on '
            f"{tile_count} UV tile(s) of {settings.width} x {settings.height}, and the limit here is "
            f"{memory_limit() / _GIB:.1f} GiB. Lower the size, or bake fewer maps at a time."
        )
