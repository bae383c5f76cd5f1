"""The mesh that is exported: the one that was baked, with the triangles and normals that the bake saw."""

from dataclasses import replace

import bpy
import numpy as np

from ....core.arrays import Floats
from ...read.mesh import (
    compute_tangents,
    materials_of,
    read_array,
    read_geometry,
    scratch_mesh,
    split_faces,
    uv_map_name,
)
from ...types import Object
from .. import history
from ..read_low import evaluated_low, require_sound
from ..source import make_source
from .workshop import Workshop, new_mesh

_MOST_DEGREES = 2.0  # that the tangents may turn, on average


def export_mesh(shop: Workshop, low: Object, uv_map: str, *, most_corners: int) -> tuple[Object, list[str]]:
    """A new object with no face of more corners, and its warnings. The baked UV map is its first."""
    settings, is_alone = history.reading_of(low)
    source = make_source(low, [])
    if not is_alone:
        source = replace(source, highs=(source.low,))  # any will do: it is read at the level that is set
    with evaluated_low(source, settings) as evaluated, scratch_mesh(evaluated) as data:
        mesh = read_geometry(data)
        require_sound(low.name, mesh)
        uv_map = uv_map_name(low.name, data, uv_map)
        corners, sizes, faces = split_faces(data, most_corners)
        made = new_mesh(low.data.name, mesh.positions, mesh.corner_vertices[corners], sizes)
        owner = shop.add(low.name, made)
        owner.matrix_world = evaluated.matrix_world
        for material in materials_of(evaluated):
            made.materials.append(material and material.original)
        made.polygons.foreach_set(
            "material_index", read_array(data.polygons, "material_index", np.int32)[faces]
        )
        for layer in sorted(data.uv_layers, key=lambda each: each.name != uv_map):
            uv = read_array(layer.uv, "vector", np.float32, 2)
            made.uv_layers.new(name=layer.name, do_init=False).uv.foreach_set("vector", uv[corners].ravel())
        for colors in data.color_attributes:
            values = read_array(colors.data, "color", np.float32, 4)
            copy = made.color_attributes.new(colors.name, colors.data_type, colors.domain)
            copy.data.foreach_set("color", (values[corners] if colors.domain == "CORNER" else values).ravel())
        made.normals_split_custom_set(mesh.normals[corners].tolist())
        uv = read_array(data.uv_layers[uv_map].uv, "vector", np.float32, 2)
        baked = compute_tangents(data, mesh, uv)[corners, :3]
    return owner, _warnings(low, made, baked)


def _warnings(low: Object, made: bpy.types.Mesh, baked: Floats) -> list[str]:
    made.calc_tangents(uvmap=made.uv_layers[0].name)
    cosines = (baked * read_array(made.loops, "tangent", np.float32, 3)).sum(axis=1)
    made.free_tangents()
    turn = np.degrees(np.arccos(cosines.clip(-1, 1))).mean()
    warnings = []
    if turn > _MOST_DEGREES:
        warnings.append(
            f'Triangles turn the tangents of "{low.name}" by {turn:.1f}° on average. For an exact normal '
            "map, add a Triangulate modifier, and bake again"
        )
    if low.find_armature() or getattr(low.data, "shape_keys", None):
        warnings.append(
            f'"{low.name}" is written without its rig and shape keys. For those, turn on Wire Into Material, '
            "and use Blender's exporter with Tangents"
        )
    return warnings
