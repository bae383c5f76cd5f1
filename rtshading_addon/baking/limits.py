"""Refuses a bake that cannot fit in memory, before it starts."""

from ..core.memory import require_memory
from .kinds import MAPS
from .settings import Settings

_MASK_BYTES = 6  # a texel: three masks of the result, and the margin's


def require_room(name: str, settings: Settings, tile_count: int) -> None:
    per_texel = _MASK_BYTES + sum(4 * len(MAPS[kind].empty) for kind in settings.maps)
    require_memory(
        per_texel * settings.width * settings.height * tile_count,
        f'Baking "{name}", with {len(settings.maps)} map(s) on {tile_count} UV tile(s) of '
        f"{settings.width} x {settings.height},",
        "Lower the size, or bake fewer maps at a time.",
    )
