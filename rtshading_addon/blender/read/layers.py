"""Reads the UV maps and attributes that a mesh's materials name."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

import bpy
import numpy as np

from ...core.arrays import Floats
from ...core.scene.materials import Material, Space
from ...core.scene.mesh import Mesh
from ...core.scene.reading import UV_LAYERS, Reading
from .mesh import TANGENT_ATTRIBUTE, compute_tangents, read_colors, read_uv, read_vectors

_Name = TypeVar("_Name")


@dataclass(frozen=True)
class Flow:
    """Where the anisotropic models' tangent comes from. With nothing set, it is the normal map's."""

    attribute: str | None = None
    uv_map: str | None = None
    around_z: bool = False


@dataclass(frozen=True)
class Layers:
    """The names of the layers that one material slot needs, or None."""

    uv: str | None = None
    look_uv: tuple[str, ...] = ()
    colors: str | None = None
    tangents: bool = False
    gradients: bool = False
    flow: Flow | None = None

    @classmethod
    def of(cls, material: Material | None, unwrapped_on: str | None = None) -> "Layers":
        if material is None:
            return cls()
        reading = Reading(material)
        tangents = bool(reading.has_tangent or material.normal_map or reading.coat_normal)
        return cls(
            uv=material.uv_map if tangents or material.maps else unwrapped_on,
            look_uv=tuple(reading.uv_maps),
            colors=reading.attribute,
            tangents=tangents,
            gradients=material.relief is not None,
            flow=_flow_of(reading) if reading.has_tangent else None,
        )


def with_layers(
    data: bpy.types.Mesh, mesh: Mesh, layers: Sequence[Layers], made_uv: Mapping[str, Floats] = {}
) -> Mesh:
    """`made_uv` has (corners, 2) UV maps that are not on the mesh, by name."""

    def uv_named(name: str) -> Floats | None:
        return made_uv[name].copy() if name in made_uv else read_uv(data, name)

    def read_flow(flow: Flow) -> Floats | None:
        uv = None if flow.uv_map is None else uv_named(flow.uv_map)
        if flow.attribute:
            return read_vectors(data, flow.attribute)
        if uv is not None:
            return np.nan_to_num(compute_tangents(data, mesh, uv)[:, :3])
        return _around_z(mesh) if flow.around_z or flow.uv_map is not None else None

    origin, white = (0.0, 0.0), (1.0, 1.0, 1.0, 1.0)
    color_uv, second_uv, third_uv = (
        _merge(mesh, [dict(enumerate(slot.look_uv)).get(at) for slot in layers], uv_named, origin)
        for at in range(len(UV_LAYERS))
    )
    return replace(
        mesh,
        uv=_merge(mesh, [slot.uv for slot in layers], uv_named, origin),
        color_uv=color_uv,
        second_uv=second_uv,
        third_uv=third_uv,
        colors=_merge(
            mesh,
            [slot.colors for slot in layers],
            lambda name: read_colors(data, name, mesh.corner_vertices),
            white,
        ),
        flow=_merge(mesh, [slot.flow for slot in layers], read_flow, (0.0, 0.0, 0.0)),
    )


def _flow_of(reading: Reading) -> Flow:
    material, wanted = reading.material, reading.look.tangent
    if material.stored_flow:
        return Flow(attribute=TANGENT_ATTRIBUTE)
    if material.from_material and reading.has("anisotropy"):
        if not isinstance(wanted, str):
            return Flow(around_z=True)
        return Flow() if wanted == material.uv_map else Flow(uv_map=wanted)
    # What Cycles evaluated lies on a UV map of our own, whose directions mean nothing.
    normals = material.normal_map
    is_made = normals and normals.space != Space.TANGENT and normals.texture.image < 0
    return Flow(uv_map="") if is_made else Flow()


def _around_z(mesh: Mesh) -> Floats:
    """As Cycles has it: around the middle of the bounds, squeezed into a cube."""
    low, high = mesh.bounds
    x, y, _ = ((mesh.positions - (low + high) / 2) / np.maximum(high - low, 1e-20)).T
    return np.stack([-y, x, 0 * x], axis=1).astype(np.float32)[mesh.corner_vertices]


def _merge(
    mesh: Mesh,
    names: Sequence[_Name | None],
    read: Callable[[_Name], Floats | None],
    absent: tuple[float, ...],
) -> Floats | None:
    """One layer, in which each slot's corners come from the layer that it names."""
    distinct = dict.fromkeys(names)
    if not any(name is not None for name in distinct):
        return None
    merged = None
    for name in distinct:
        values = None if name is None else read(name)
        if values is None:
            values = np.full((len(mesh.normals), len(absent)), absent, np.float32)
        if merged is None:
            merged = values
        else:
            corners = mesh.triangles[np.array([other == name for other in names])[mesh.slots]]
            merged[corners] = values[corners]
    return merged
