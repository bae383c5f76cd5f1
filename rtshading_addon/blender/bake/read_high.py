"""Reads the high meshes of a bake, or its occluders, with their instances."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from bpy.types import Object

from ...baking.settings import Settings
from ...baking.surfaces.high import HighPart
from ...core.errors import Error
from ...core.scene.mesh import Changes
from ..read.mesh import materials_of, read_colors, read_geometry, scratch_mesh
from ..read.stand_ins import evaluated
from .read_low import require_sound
from .read_paints import PaintReader


def read_highs(
    highs: Mapping[Object, Changes], settings: Settings, *, may_be_empty: bool = False
) -> tuple[list[HighPart], list[str]]:
    """The parts, and what the report should say about them."""
    parts: dict[Object, list[HighPart]] = {high: [] for high in highs}
    read: dict[object, HighPart | None] = {}
    paints = PaintReader(settings)
    with evaluated(list(highs), highs) as (depsgraph, stand_ins):
        originals = dict(zip(stand_ins, highs, strict=True))
        for instance in depsgraph.object_instances:
            high, result = originals.get((instance.parent or instance.object).original), instance.object
            if high is None or result is None or result.type != "MESH":
                continue
            key = (high, result.original, result.data)
            if key not in read:
                read[key] = _read_part(high.name, result, settings, paints)
            if part := read[key]:
                parts[high].append(replace(part, matrix=np.array(instance.matrix_world, np.float32)))

    for high in highs:
        if not parts[high] and not may_be_empty:
            raise Error(f'"{high.name}" has no faces. Add some, or leave it out of the bake.')
    # In the order of their names, so that the order of selection cannot change the result.
    ordered = [part for high in sorted(highs, key=lambda high: high.name_full) for part in parts[high]]
    colorless = [
        f'"{part.name}" has no colour attribute, and is white in the vertex colour map'
        for part in ordered
        if "VERTEX_COLOR" in settings.maps and part.vertex_colors is None
    ]
    return ordered, list(dict.fromkeys(paints.notes + colorless))


def _read_part(name: str, result: Object, settings: Settings, paints: PaintReader) -> HighPart | None:
    with scratch_mesh(result) as data:
        mesh = read_geometry(data)
        if not len(mesh.triangles):
            return None
        require_sound(name, mesh)
        own = paints.read(name, data, mesh, materials_of(result))
        colors = read_colors(data, "", mesh.corner_vertices) if "VERTEX_COLOR" in settings.maps else None
    return HighPart(name, mesh, np.eye(4), tuple(own), colors)
