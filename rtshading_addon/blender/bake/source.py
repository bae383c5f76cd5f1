"""Which objects a bake is made from, and whether they can be baked."""

from collections.abc import Iterable
from dataclasses import dataclass

from bpy.types import Collection, Object

from ...core.errors import Error
from ..handles import Handle


@dataclass(frozen=True)
class Source:
    low: Handle
    highs: tuple[Handle, ...]  # empty to bake the low object's own surface, at its top subdivision level
    cage: Handle | None
    uv_map: str
    distance_group: str
    deskew_group: str
    occluders: tuple[Handle, ...] = ()


def make_source(
    low: Object | None,
    highs: Iterable[Object] | Object | None,
    cage: Object | None = None,
    *,
    uv_map: str = "",
    distance_group: str = "",
    deskew_group: str = "",
    occluders: Iterable[Object] | Object | Collection = (),
) -> Source:
    if low is None:
        raise Error("There is no low mesh. Select the high meshes, then the low one last.")
    low_handle = Handle.of(low)
    if low.type != "MESH":
        raise Error(f'"{low.name}" is not a mesh. Select the low mesh last, or use Object > Convert > Mesh.')
    for group in filter(None, (distance_group, deskew_group)):
        if group not in low.vertex_groups:
            raise Error(f'"{low.name}" has no vertex group "{group}". Add it, or clear that setting.')
    own = (low_handle, None if cage is None else Handle.of(cage))
    others = _handles(highs, own)
    return Source(low_handle, others, own[1], uv_map, distance_group, deskew_group, _handles(occluders, own))


def _handles(
    objects: Iterable[Object] | Object | Collection | None, left_out: tuple[Handle | None, ...]
) -> tuple[Handle, ...]:
    if isinstance(objects, Collection):
        objects = [each for each in objects.all_objects if not each.hide_render]
    listed = [objects] if isinstance(objects, Object) else objects or ()
    return tuple(each for each in dict.fromkeys(map(Handle.of, listed)) if each not in left_out)
