"""Reads an evaluated Blender mesh into arrays."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Protocol, cast

import bpy
import numpy as np
from bpy.types import BlendData, Object
from bpy.types import Mesh as BlenderMesh
from numpy.typing import DTypeLike

from ...core.arrays import Floats, Ints, ramps
from ...core.errors import Error
from ...core.scene.mesh import Mesh
from ..types import Material

TANGENT_ATTRIBUTE, BITANGENT_ATTRIBUTE, SIGN_ATTRIBUTE = "rt_tangent", "rt_bitangent", "rt_bitangent_sign"


class Bulk(Protocol):
    """A collection of Blender's, whose items' properties can be read all at once."""

    def __len__(self) -> int: ...

    def foreach_get(self, name: str, values: np.ndarray, /) -> None: ...


@contextmanager
def scratch_mesh(evaluated: Object) -> Iterator[BlenderMesh]:
    """A copy of the object's mesh that may be changed. It shares its arrays until then, so it is cheap."""
    try:
        yield evaluated.to_mesh()
    finally:
        evaluated.to_mesh_clear()


def materials_of(evaluated: Object) -> list[Material | None]:
    """By slot. There is always one."""
    materials = [cast(Material | None, slot.material) for slot in evaluated.material_slots]
    return materials + [None] * (max(len(evaluated.data.materials), 1) - len(materials))


def read_array(collection: Bulk, name: str, dtype: DTypeLike, width: int = 1) -> np.ndarray:
    # With the very dtype that Blender stores, this is one memory copy; with another, a slow loop.
    values = np.empty(len(collection) * width, dtype)
    collection.foreach_get(name, values)
    return values.reshape(-1, width) if width > 1 else values


def read_geometry(data: BlenderMesh, *, skip_hidden: bool = False) -> Mesh:
    if not data.polygons:
        points, indices = np.empty((0, 3), np.float32), np.empty(0, np.int32)
        return Mesh(points, indices, indices.reshape(0, 3), indices, points)

    attributes = data.attributes
    triangles = read_array(data.loop_triangles, "loops", np.uint32, 3).view(np.int32)
    faces = triangle_faces(data)
    if skip_hidden and ".hide_poly" in attributes:
        shown = ~read_array(attributes[".hide_poly"].data, "value", bool)[faces]
        triangles, faces = triangles[shown], faces[shown]
    if "material_index" in attributes:
        slots = read_array(attributes["material_index"].data, "value", np.int32)[faces]
    else:
        slots = np.zeros(len(faces), np.int32)
    return Mesh(
        positions=read_array(attributes["position"].data, "vector", np.float32, 3),
        corner_vertices=read_array(attributes[".corner_vert"].data, "value", np.int32),
        triangles=triangles,
        slots=slots.clip(0, max(len(data.materials) - 1, 0)),
        normals=read_array(data.corner_normals, "vector", np.float32, 3),
    )


def triangle_faces(data: BlenderMesh) -> Ints:
    return read_array(data.loop_triangle_polygons, "value", np.int32)


def read_uv(data: BlenderMesh, name: str) -> Floats | None:
    """The named UV map or, as Blender's nodes do, the render UV map."""
    layers = data.uv_layers
    layer = layers.get(name) or next((layer for layer in layers if layer.active_render), layers.active)
    return read_array(layer.uv, "vector", np.float32, 2) if layer else None


def read_colors(data: BlenderMesh, name: str, corner_vertices: Ints) -> Floats | None:
    """The named colour attribute, or the default one, at each corner."""
    layers = data.color_attributes
    layer = layers.get(name or layers.default_color_name) or (None if name or not layers else layers[0])
    if layer is None:
        return None
    colors = read_array(layer.data, "color", np.float32, 4)
    return colors[corner_vertices] if layer.domain == "POINT" else colors


def read_vectors(data: BlenderMesh, name: str) -> Floats | None:
    layer = data.attributes.get(name)
    if layer is None or (layer.domain, layer.data_type) != ("CORNER", "FLOAT_VECTOR"):
        return None
    return read_array(layer.data, "vector", np.float32, 3)


def read_frames(scratch: BlenderMesh, mesh: Mesh) -> Floats | None:
    """The stored tangents and signs, or else MikkTSpace's, or None with no UV map."""
    stored, signs = read_vectors(scratch, TANGENT_ATTRIBUTE), scratch.attributes.get(SIGN_ATTRIBUTE)
    if stored is not None and signs and (signs.domain, signs.data_type) == ("CORNER", "FLOAT"):
        return np.column_stack([stored, read_array(signs.data, "value", np.float32)])
    uv = read_uv(scratch, "")
    return None if uv is None else compute_tangents(scratch, mesh, uv)


def compute_tangents(scratch: BlenderMesh, mesh: Mesh, uv: Floats) -> Floats:
    """Blender's MikkTSpace tangent and sign at each corner."""
    sizes = np.diff(read_array(scratch.polygons, "loop_start", np.int32), append=len(uv))
    if sizes.max() <= 4 and np.isfinite(uv).all():
        for layer in scratch.uv_layers:
            if np.array_equal(read_array(layer.uv, "vector", np.float32, 2), uv):
                return _tangents_of(scratch, layer.name)

    # On a mesh of our own: Blender ignores, without a word, what is written to a copy of a linked one.
    corners, sizes, _ = split_faces(scratch, 4)  # it refuses n-gons, and treats quads its own way
    tangents = np.empty((len(uv), 4), np.float32)
    with cast("AbstractContextManager[BlendData]", bpy.data.temp_data()) as elsewhere:
        own = elsewhere.meshes.new("")
        own.vertices.add(len(mesh.positions))
        own.loops.add(len(corners))
        own.polygons.add(len(sizes))
        own.vertices.foreach_set("co", mesh.positions.ravel())
        own.loops.foreach_set("vertex_index", mesh.corner_vertices[corners])
        own.polygons.foreach_set("loop_start", (np.cumsum(sizes) - sizes).astype(np.int32))
        own.update(calc_edges=True)
        own.shade_smooth()
        own.normals_split_custom_set(mesh.normals[corners].tolist())
        layer = own.uv_layers.new(do_init=False)
        layer.uv.foreach_set("vector", np.nan_to_num(uv[corners]).ravel())
        tangents[corners] = _tangents_of(own, layer.name)
    return tangents


def _tangents_of(data: BlenderMesh, uv_map: str) -> Floats:
    data.calc_tangents(uvmap=uv_map)
    signs = read_array(data.loops, "bitangent_sign", np.float32)
    return np.column_stack([read_array(data.loops, "tangent", np.float32, 3), signs])


def split_faces(data: BlenderMesh, most_corners: int) -> tuple[Ints, Ints, Ints]:
    """Puts the triangles that Blender draws in place of each larger face.

    Gives each new corner's old one, and each new face's size and old face.
    """
    starts, parents = read_array(data.polygons, "loop_start", np.int32), triangle_faces(data)
    sizes = np.diff(starts, append=len(data.loops))
    kept, split = np.flatnonzero(sizes <= most_corners), sizes[parents] > most_corners
    whole = np.repeat(starts[kept], sizes[kept]) + ramps(sizes[kept])
    return (
        np.concatenate([whole, read_array(data.loop_triangles, "loops", np.uint32, 3)[split].ravel()]),
        np.concatenate([sizes[kept], np.full(split.sum(), 3)]),
        np.concatenate([kept, parents[split]]),
    )


def uv_map_name(owner: str, data: BlenderMesh, wanted: str) -> str:
    if not data.uv_layers:
        raise Error(f'"{owner}" has no UV map. Unwrap it: in Edit Mode, UV > Smart UV Project.')
    if wanted and wanted not in data.uv_layers:
        raise Error(f'"{owner}" has no UV map "{wanted}". Choose from: {", ".join(data.uv_layers.keys())}.')
    return wanted or (data.uv_layers.active or data.uv_layers[0]).name
