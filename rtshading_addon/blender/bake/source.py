"""Which objects a bake is made from, and whether they can be baked."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import bpy

from ...core.errors import Error
from ..handles import Handle
from ..read.stand_ins import subdividers


@dataclass(frozen=True)
class Source:
    low: Handle
    highs: tuple[Handle, ...]  # empty to bake the low object's top subdivision level onto its base
    cage: Handle | None
    uv_map: str
    distance_group: str
    deskew_group: str


def make_source(
    low: Any,
    highs: Iterable[Any],
    cage: Any = None,
    *,
    uv_map: str = "",
    distance_group: str = "",
    deskew_group: str = "",
) -> Source:
    if low is None:
        raise Error("There is no low mesh. Select the high meshes, then the low one last.")
    low_handle = Handle.of(low)
    if low.type != "MESH":
        raise Error(f'"{low.name}" is not a mesh. Select the low mesh last, or use Object > Convert > Mesh.')
    highs = [highs] if isinstance(highs, bpy.types.Object) else highs or ()
    others = tuple(
        dict.fromkeys(Handle.of(high) for high in highs if high != low and (cage is None or high != cage))
    )
    if not others and not subdividers(low):
        raise Error(
            f'There is no high mesh to bake onto "{low.name}". Select the high meshes too, with "{low.name}" '
            "last, or give it a Multires or Subdivision modifier."
        )
    for group in filter(None, (distance_group, deskew_group)):
        if group not in low.vertex_groups:
            raise Error(f'"{low.name}" has no vertex group "{group}". Add it, or clear that setting.')
    return Source(
        low_handle, others, None if cage is None else Handle.of(cage), uv_map, distance_group, deskew_group
    )
