"""Reads the high meshes of a bake, with their instances, as the viewport evaluates them."""

from collections.abc import Collection
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from ...baking.surfaces.high import HighPart, Paint
from ...core.errors import Error
from ..images import Images
from ..materials.nodes import read_look
from ..read.layers import Layers, with_layers
from ..read.mesh import read_colors, read_geometry, scratch_mesh
from ..read.stand_ins import evaluated, subdividers, to_top_level
from .read_low import require_sound
from .source import Source


def read_highs(source: Source, maps: Collection[str]) -> tuple[list[HighPart], list[str]]:
    """The parts, and what the report should say about them."""
    highs = [handle.get() for handle in source.highs or (source.low,)]
    parts: dict[Any, list[HighPart]] = {}
    read: dict[object, HighPart | None] = {}
    pixels_of = cache(lambda texture: Images().colors(texture)[..., :3].copy())
    with evaluated(highs, None if source.highs else to_top_level) as (depsgraph, stand_ins):
        originals = dict(zip(stand_ins, highs, strict=True))
        for instance in depsgraph.object_instances:
            high = originals.get((instance.parent or instance.object).original)
            if high is None or instance.object.type != "MESH":
                continue
            key = (high, instance.object.original, instance.object.data)
            if key not in read:
                read[key] = _read_part(high.name, instance.object, maps, pixels_of)
            if part := read[key]:
                parts.setdefault(high, []).append(
                    replace(part, matrix=np.array(instance.matrix_world, np.float32))
                )

    for high in highs:
        if high not in parts:
            raise Error(f'"{high.name}" has no faces. Add some, or leave it out of the bake.')
    # In the order of their names, so that the order of selection cannot change the result.
    ordered = [part for high in sorted(highs, key=lambda high: high.name_full) for part in parts[high]]
    return ordered, _notes(highs if source.highs else [], ordered, maps)


def _read_part(name: str, result: Any, maps: Collection[str], pixels_of: Any) -> HighPart | None:
    materials = [slot.material for slot in result.material_slots]
    materials += [None] * (max(len(result.data.materials), 1) - len(materials))
    paints = [Paint(material.name if material else "") for material in materials]
    with scratch_mesh(result) as data:
        mesh = read_geometry(data)
        if not len(mesh.triangles):
            return None
        require_sound(name, mesh)
        if "BASE_COLOR" in maps:
            bases = [read_look(material).base for material in materials]
            paints = [
                Paint(paint.name, base, pixels_of(base.texture) if base.texture else None)
                for paint, base in zip(paints, bases, strict=True)
            ]
            layers = [
                Layers(color_uv=base.texture.uv_map if base.texture else None, colors=base.attribute)
                for base in bases
            ]
            mesh = with_layers(data, mesh, layers)
        colors = read_colors(data, "", mesh.corner_vertices) if "VERTEX_COLOR" in maps else None
    return HighPart(name, mesh, np.eye(4), tuple(paints), colors)


def _notes(highs: list[Any], parts: list[HighPart], maps: Collection[str]) -> list[str]:
    notes = [
        f'"{high.name}" was baked at its viewport subdivision level, {modifier.levels}. '
        f"It renders at {modifier.render_levels}"
        for high in highs
        for modifier in subdividers(high)
        if modifier.show_viewport and modifier.levels < modifier.render_levels
    ]
    if "VERTEX_COLOR" in maps:
        plain = dict.fromkeys(part.name for part in parts if part.vertex_colors is None)
        notes += [
            f'"{name}" has no colour attribute, and is white in the vertex colour map' for name in plain
        ]
    return notes
