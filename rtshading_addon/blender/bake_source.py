"""Which objects a bake is made from, and whether they can be baked."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import bpy

from ..core.errors import Error
from .stand_ins import subdividers

SURFACE_TYPES = ("MESH", "CURVE", "SURFACE", "META", "FONT")


@dataclass(frozen=True)
class Handle:
    """Finds an object again. A bake outlasts undo and deletion, which a reference would not."""

    uid: int
    name: str

    @classmethod
    def of(cls, target: Any) -> "Handle":
        if not isinstance(target, bpy.types.Object):
            raise Error(f"{target!r} is not an object. Pass objects, such as bpy.data.objects['Cube'].")
        return cls(target.original.session_uid, target.name)

    def find(self) -> Any:
        likely = bpy.data.objects.get(self.name)
        if likely and likely.session_uid == self.uid:
            return likely
        return next((other for other in bpy.data.objects if other.session_uid == self.uid), None)

    def get(self) -> Any:
        if found := self.find():
            return found
        raise Error(f'"{self.name}" was deleted during the bake. Undo that, and bake again.')


@dataclass(frozen=True)
class Source:
    low: Handle
    highs: tuple[Handle, ...]  # empty to bake the low object's top subdivision level onto its base
    cage: Handle | None
    uv_map: str
    distance_group: str
    deskew_group: str


def has_surface(candidate: Any) -> bool:
    return candidate.type in SURFACE_TYPES or candidate.instance_collection is not None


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
