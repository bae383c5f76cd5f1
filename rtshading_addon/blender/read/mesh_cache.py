"""Reads a mesh for drawing, and gives the same `Mesh` back for as long as it has not changed."""

import hashlib
from collections.abc import Sequence
from dataclasses import fields, replace
from typing import Any
from weakref import WeakValueDictionary

import numpy as np

from ...core.scene import relief
from ...core.scene.materials import Material, Relief
from ...core.scene.mesh import Mesh
from ...core.scene.tangents import uv_gradients
from ..images import Images
from ..revisions import mesh_stamp
from .layers import Layers, with_layers
from .mesh import compute_tangents, read_geometry, scratch_mesh


class MeshCache:
    """An entry lives while some scene holds its mesh."""

    def __init__(self) -> None:
        self._by_evaluation: WeakValueDictionary[object, Mesh] = WeakValueDictionary()
        self._by_content: WeakValueDictionary[bytes, Mesh] = WeakValueDictionary()
        self._by_relief: WeakValueDictionary[object, Mesh] = WeakValueDictionary()

    def get(self, evaluated: Any, layers: tuple[Layers, ...]) -> Mesh:
        editing, stamp = getattr(evaluated.original.data, "is_editmode", False), mesh_stamp(evaluated)
        if stamp is None:
            return self._read(evaluated, layers, editing)
        key = (stamp, layers)
        mesh = self._by_evaluation.get(key) or self._read(evaluated, layers, editing)
        self._by_evaluation[key] = mesh
        return mesh

    def with_relief(
        self, mesh: Mesh, materials: Sequence[Material | None], images: Images
    ) -> tuple[Mesh, bool]:
        """The mesh displaced or in prisms, and whether it has fewer levels than its materials ask for."""
        moved, marched = (_reliefs(materials, method) for method in ("DISPLACE", "PRISMS"))
        if not (moved or marched) or not len(mesh.triangles):
            return mesh, False
        wanted = max((each.levels for each in moved.values()), default=0)
        levels = relief.affordable_levels(mesh, wanted)
        key = (mesh, *moved.items(), *((slot, each.scale, each.offset) for slot, each in marched.items()))
        carved = self._by_relief.get(key)
        if carved is None:
            carved = (
                relief.displaced(mesh, moved, levels, lambda t: images.values(t)[..., :1]) if moved else mesh
            )
            carved = self._by_relief[key] = relief.with_prisms(carved, marched) if marched else carved
        return carved, levels < wanted

    def _read(self, evaluated: Any, layers: tuple[Layers, ...], editing: bool) -> Mesh:
        with scratch_mesh(evaluated) as data:
            mesh = _finite(read_geometry(data, skip_hidden=editing))
            if len(mesh.triangles):
                mesh = with_layers(data, mesh, layers)
            needs_tangents = mesh.uv is not None and any(slot.tangents for slot in layers)
            needs_gradients = any(slot.gradients for slot in layers)
            # Blender re-evaluates a mesh whenever one of its object's settings changes.
            digest = _digest(mesh) + bytes([needs_tangents, needs_gradients, bool(data.uv_layers)])
            if digest in self._by_content:
                return self._by_content[digest]
            if needs_tangents:
                mesh = _with_tangents(data, mesh)
        if needs_gradients and mesh.uv is not None:
            along_u, along_v = uv_gradients(mesh, mesh.uv)
            mesh = replace(mesh, u_gradient=along_u, v_gradient=along_v)
        self._by_content[digest] = mesh
        return mesh


def _finite(mesh: Mesh) -> Mesh:
    """Without the triangles at positions that are not numbers."""
    if np.isfinite(mesh.positions).all():
        return mesh
    kept = np.isfinite(mesh.positions).all(axis=1)[mesh.triangle_vertices].all(axis=1)
    positions, normals = (np.nan_to_num(each, posinf=0, neginf=0) for each in (mesh.positions, mesh.normals))
    return replace(
        mesh, positions=positions, normals=normals, triangles=mesh.triangles[kept], slots=mesh.slots[kept]
    )


def _reliefs(materials: Sequence[Material | None], method: str) -> dict[int, Relief]:
    return {
        slot: each.relief
        for slot, each in enumerate(materials)
        if each and each.relief and each.relief.method == method
    }


def _with_tangents(data: Any, mesh: Mesh) -> Mesh:
    assert mesh.uv is not None
    tangents = np.zeros((len(mesh.uv), 4), np.float32)
    if data.uv_layers:
        tangents = np.nan_to_num(compute_tangents(data, mesh, mesh.uv))
    if mesh.flow is None:
        return replace(mesh, tangents=tangents)
    flow = np.where(mesh.flow.any(axis=1, keepdims=True), mesh.flow, tangents[:, :3])
    return replace(mesh, tangents=tangents, flow=flow)


def _digest(mesh: Mesh) -> bytes:
    digest = hashlib.sha256()
    for field in fields(mesh):
        if (values := getattr(mesh, field.name)) is not None:
            digest.update(f"{field.name}{values.shape}".encode())
            digest.update(values.ravel())
    return digest.digest()
