"""Keeps high meshes, with their trees, so that the next bake need not read and build them again."""

import bpy
from bpy.types import Object

from ...baking.settings import Settings
from ...baking.surfaces.high import HighSurface
from ...baking.surfaces.tracer import MakeTracer
from .. import events
from ..images import notice_unsaved_pixels
from ..read.mesh import materials_of
from ..revisions import mesh_stamp
from .read_high import read_highs
from .read_paints import baked_look
from .source import Source
from .states import high_changes

_MOST_TRIANGLES = 12_000_000  # kept beside the newest; about 150 bytes each
Found = tuple[HighSurface, tuple[str, ...]]  # with the report's notes
_kept: dict[object, tuple[object, Found]] = {}


def forget() -> None:
    _kept.clear()


def high_surface(source: Source, settings: Settings, make_tracer: MakeTracer) -> Found:
    key = frozenset(handle.uid for handle in source.highs)
    highs = high_changes(source, settings)
    notice_unsaved_pixels()
    stamps = [_stamp(high, settings) for high in highs if source.highs]
    stamp = (stamps, list(highs.values()), make_tracer, "VERTEX_COLOR" in settings.maps)
    entry = _kept.pop(key, None)
    if entry is None or entry[0] != stamp:
        del entry  # before the new one takes as much memory
        parts, notes = read_highs(highs, settings)
        entry = (stamp, (HighSurface(parts, make_tracer), tuple(notes)))
    while sum(len(surface.vertices) for _, (surface, _) in _kept.values()) > _MOST_TRIANGLES:
        del _kept[next(iter(_kept))]
    if (
        stamps and all(stamps) and not any(highs.values())
    ):  # Blender does not tell when a stand-in would change
        _kept[key] = entry
    return entry[1]


def _stamp(high: Object, settings: Settings) -> object:
    """Equal while the object is unchanged. None where Blender does not tell."""
    layer = bpy.context.view_layer
    result = high.evaluated_get(bpy.context.evaluated_depsgraph_get())
    is_disabled = high.hide_viewport or any(
        each.hide_viewport for each in bpy.data.collections if high.name in each.all_objects
    )
    if high.type != "MESH" or high.is_instancer or is_disabled:
        return None
    if layer.objects.get(high.name) != high or not result.is_evaluated or not mesh_stamp(result):
        return None
    looks = [baked_look(each and each.original, settings) for each in materials_of(result)]
    materials = [(look.name, look) for look in looks], "base_color" in settings.material_inputs
    return (high.name, mesh_stamp(result), result.matrix_world.copy(), materials)


events.on_file_close.append(forget)
