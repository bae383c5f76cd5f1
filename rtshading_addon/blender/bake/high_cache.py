"""Keeps high meshes, with their trees, so that the next bake need not read and build them again."""

from collections.abc import Collection
from typing import Any

import bpy

from ...baking.surfaces.high import HighSurface
from ...baking.surfaces.tracer import MakeTracer
from .. import events
from ..images import notice_unsaved_pixels
from ..materials.nodes import read_look
from ..revisions import mesh_stamp
from .read_high import read_highs
from .source import Source

_MOST_TRIANGLES = 12_000_000  # kept beside the newest; about 150 bytes each
Found = tuple[HighSurface, tuple[str, ...]]  # with the report's notes
_kept: dict[object, tuple[object, Found]] = {}


def forget() -> None:
    _kept.clear()


def high_surface(source: Source, maps: Collection[str], make_tracer: MakeTracer) -> Found:
    key = frozenset(handle.uid for handle in source.highs)
    stamps = [_stamp(handle.get(), maps) for handle in source.highs]
    stamp = (stamps, make_tracer, "VERTEX_COLOR" in maps)
    entry = _kept.pop(key, None)
    if entry is None or entry[0] != stamp:
        del entry  # before the new one takes as much memory
        parts, notes = read_highs(source, maps)
        entry = (stamp, (HighSurface(parts, make_tracer), tuple(notes)))
    while sum(len(surface.vertices) for _, (surface, _) in _kept.values()) > _MOST_TRIANGLES:
        del _kept[next(iter(_kept))]
    if stamps and all(stamps):
        _kept[key] = entry
    return entry[1]


def _stamp(high: Any, maps: Collection[str]) -> object:
    """Equal while the object is unchanged. None where Blender does not tell."""
    layer: Any = bpy.context.view_layer
    result = high.evaluated_get(bpy.context.evaluated_depsgraph_get())
    is_disabled = high.hide_viewport or any(
        each.hide_viewport for each in bpy.data.collections if high.name in each.all_objects
    )
    if high.type != "MESH" or high.is_instancer or is_disabled:
        return None
    if layer.objects.get(high.name) != high or not result.is_evaluated or not mesh_stamp(result):
        return None
    if "BASE_COLOR" in maps:
        notice_unsaved_pixels()
    materials = [
        slot.material and (slot.material.name, "BASE_COLOR" in maps and read_look(slot.material).base)
        for slot in result.material_slots
    ]
    return (high.name, mesh_stamp(result), result.matrix_world.copy(), materials, "BASE_COLOR" in maps)


events.on_file_close.append(forget)
