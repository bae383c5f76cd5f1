"""Reads the low mesh of a bake, and its cage."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np
from bpy.types import Mesh as BlenderMesh
from bpy.types import Object

from ...baking.settings import Settings
from ...baking.surfaces.low import LowPart
from ...core.arrays import Floats, transform_points
from ...core.errors import Error
from ...core.scene.mesh import Mesh
from ..read.mesh import (
    compute_tangents,
    materials_of,
    read_geometry,
    read_uv,
    scratch_mesh,
    triangle_faces,
    uv_map_name,
)
from ..read.stand_ins import evaluated
from .source import Source
from .states import changes_of, low_changes


@contextmanager
def evaluated_low(source: Source, settings: Settings) -> Iterator[Object]:
    """As it is baked: at its base level, with the chosen modifiers and pose."""
    low = source.low.get()
    low.data.update_tag()  # Blender does not notice by itself that a script changed the UV maps
    with evaluated([low], {low: low_changes(source, settings)}) as (depsgraph, [stand_in]):
        yield stand_in.evaluated_get(depsgraph)


def read_low(source: Source, settings: Settings = Settings()) -> LowPart:
    low = source.low.get()
    with evaluated_low(source, settings) as result:
        materials = tuple(each.name if each else "" for each in materials_of(result))
        with scratch_mesh(result) as data:
            mesh = read_geometry(data)
            require_sound(low.name, mesh)
            uv_map = uv_map_name(low.name, data, source.uv_map)
            uv, faces, face_count = read_uv(data, uv_map), triangle_faces(data), len(data.polygons)
            assert uv is not None
            uv[~np.isfinite(uv)] = 0
            distance, deskew = (
                _weights(low, data, name) for name in (source.distance_group, source.deskew_group)
            )
            mesh = replace(mesh, uv=uv, tangents=compute_tangents(data, mesh, uv))
        matrix = np.array(result.matrix_world, np.float32)
    cage = _read_cage(source.cage.get(), low, settings, mesh, face_count) if source.cage else None
    return LowPart(low.name, mesh, matrix, faces, uv_map, cage, distance, deskew, materials)


def require_sound(name: str, mesh: Mesh) -> None:
    if not len(mesh.triangles):
        raise Error(f'"{name}" has no faces. Add some, or choose another mesh.')
    if not np.isfinite(mesh.positions).all():
        raise Error(f'"{name}" has vertices whose position is not a number. Delete them, or import it again.')


def _weights(low: Object, data: BlenderMesh, group: str) -> Floats | None:
    if not group:
        return None
    index = low.vertex_groups[group].index
    # Blender offers no bulk access to vertex groups.
    weights = [
        sum(entry.weight for entry in vertex.groups if entry.group == index) for vertex in data.vertices
    ]
    return np.array(weights, np.float32)


def _read_cage(cage: Object, owner: Object, settings: Settings, low: Mesh, face_count: int) -> Floats:
    low_name = owner.name
    if cage.type != "MESH":
        raise Error(f'Cage "{cage.name}" is not a mesh. Use an inflated copy of "{low_name}".')
    with evaluated([cage], {cage: changes_of(cage, owner, settings)}) as (depsgraph, [stand_in]):
        result = stand_in.evaluated_get(depsgraph)
        with scratch_mesh(result) as data:
            mesh, own_count = read_geometry(data), len(data.polygons)
        matrix = np.array(result.matrix_world)
    counts = {"faces": (own_count, face_count), "corners": (len(mesh.normals), len(low.normals))}
    for what, (own, wanted) in counts.items():
        if own != wanted:
            raise Error(
                f'Cage "{cage.name}" has {own} {what}, and "{low_name}" has {wanted}. '
                "Make the cage from a copy of the low mesh, and only move its vertices."
            )
    require_sound(cage.name, mesh)
    return transform_points(matrix, mesh.positions[mesh.corner_vertices])
