"""A number that changes whenever something that feeds an input does."""

from collections.abc import Iterable, Iterator
from zlib import crc32

import bpy
from bpy.types import bpy_struct

from .graph import Graph, Place
from .textures import node_texture

_OF_EVERY_NODE = {each.identifier for each in bpy.types.ShaderNode.bl_rna.properties} - {"bl_idname", "mute"}
_DEEPEST = 4  # a node, its curve mapping, a curve, a point


def revision_of(graph: Graph, inlets: Iterable[Place], *more: object) -> int:
    inlets, parts, seen = list(inlets), [repr(more)], set()
    for start in graph.upstream(inlets):
        if start.socket.is_output and (start.node, start.groups) not in seen:
            seen.add((start.node, start.groups))
            parts.append(repr((start.node.name, start.default, *_settings(start.node, _DEEPEST))))
            if start.node.type in ("TEX_IMAGE", "TEX_ENVIRONMENT"):
                parts.append(repr(node_texture(start.node)))  # type: ignore[arg-type]
            inlets += [Place(each, start.groups) for each in start.node.inputs if each.enabled]
    for inlet in inlets:
        passed = graph.trace(inlet)
        path = [(each.node.name, each.socket.identifier, each.socket.type) for each in passed]
        parts.append(repr((path, _value(getattr(passed[-1].socket, "default_value", None), 0))))
    return crc32("".join(sorted(parts)).encode())


def _settings(owner: bpy_struct, depth: int) -> Iterator[object]:
    for each in owner.bl_rna.properties:
        if each.identifier not in _OF_EVERY_NODE or (each.identifier == "color" and depth < _DEEPEST):
            yield _value(getattr(owner, each.identifier), depth - 1)


def _value(value: object, depth: int) -> object:
    if isinstance(value, bpy.types.Object):
        return (value.name_full, [row[:] for row in value.matrix_world])
    if isinstance(value, bpy.types.Image):
        return (value.name_full, value.alpha_mode)
    if isinstance(value, bpy.types.ID):
        return value.name_full
    if isinstance(value, bpy.types.bpy_prop_collection):
        return [_value(each, depth) for each in value]
    if isinstance(value, bpy_struct):
        return list(_settings(value, depth)) if depth > 0 else None
    return value[:] if hasattr(value, "__getitem__") else value
