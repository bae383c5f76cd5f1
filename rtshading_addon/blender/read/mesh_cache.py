"""Reads a mesh for drawing, and gives the same `Mesh` back for as long as it has not changed."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import fields, replace
from weakref import WeakValueDictionary

import bpy
import numpy as np

from ...core.arrays import Floats
from ...core.scene import relief
from ...core.scene.materials import Material, Relief
from ...core.scene.mesh import Mesh
from ...core.scene.tangents import uv_gradients
from ..images import Images
from ..revisions import mesh_stamp
from ..types import Object
from .hair import hair_mesh
from .layers import Layers, with_layers
from .mesh import compute_tangents, read_array, read_geometry, scratch_mesh

_MOST_FINGERPRINTS = 10_000
# For each type of attribute that a node can read: its field, the type that Blender stores, and the width.
_FIELDS = {
    "FLOAT": ("value", np.float32, 1),
    "INT": ("value", np.int32, 1),
    "BOOLEAN": ("value", np.bool_, 1),
    "FLOAT2": ("vector", np.float32, 2),
    "FLOAT_VECTOR": ("vector", np.float32, 3),
    "FLOAT_COLOR": ("color", np.float32, 4),
    "BYTE_COLOR": ("color", np.float32, 4),
}


class MeshCache:
    """An entry lives while some scene holds its mesh."""

    def __init__(self) -> None:
        self._by_evaluation: WeakValueDictionary[object, Mesh] = WeakValueDictionary()
        self._by_content: WeakValueDictionary[bytes, Mesh] = WeakValueDictionary()
        self._by_relief: WeakValueDictionary[object, Mesh] = WeakValueDictionary()
        self._fingerprints: dict[object, bytes] = {}

    def get(self, evaluated: Object, layers: tuple[Layers, ...], made_uv: Mapping[str, Floats] = {}) -> Mesh:
        """`made_uv` has UV maps that are not on the mesh. Each name stands for one content."""
        if (stamp := mesh_stamp(evaluated)) is None:
            return self._read(evaluated, layers, made_uv)
        mesh = self._by_evaluation.get((stamp, layers)) or self._read(evaluated, layers, made_uv)
        self._by_evaluation[stamp, layers] = mesh
        return mesh

    def fingerprint(self, evaluated: Object) -> bytes:
        """Of all that a material can read on the mesh."""
        stamp = mesh_stamp(evaluated)
        if len(self._fingerprints) > _MOST_FINGERPRINTS:
            self._fingerprints.clear()
        if stamp is None or stamp not in self._fingerprints:
            if isinstance(evaluated.data, bpy.types.Curves):
                self._fingerprints[stamp] = _attributes_digest(evaluated.data)
            else:
                geometry = _digest(self.get(evaluated, ()))
                with scratch_mesh(evaluated) as data:
                    layers = [each.name for each in data.uv_layers if each.active_render]
                    space = repr((data.texspace_location[:], data.texspace_size[:], layers)).encode()
                    self._fingerprints[stamp] = _attributes_digest(data) + geometry + space
        return self._fingerprints[stamp]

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

    def _read(self, evaluated: Object, layers: tuple[Layers, ...], made_uv: Mapping[str, Floats]) -> Mesh:
        if isinstance(evaluated.data, bpy.types.Curves):
            mesh = hair_mesh(evaluated.data, layers, made_uv)
            return self._by_content.setdefault(_digest(mesh), mesh)
        editing = getattr(evaluated.original.data, "is_editmode", False)
        with scratch_mesh(evaluated) as data:
            mesh = _finite(read_geometry(data, skip_hidden=editing))
            if len(mesh.triangles):
                mesh = with_layers(data, mesh, layers, made_uv)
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


def _with_tangents(data: bpy.types.Mesh, mesh: Mesh) -> Mesh:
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


def _attributes_digest(data: bpy.types.Mesh | bpy.types.Curves) -> bytes:
    digest = hashlib.sha256()
    for layer in sorted(data.attributes, key=lambda each: each.name):
        if layer.data_type in _FIELDS and not layer.name.startswith("."):  # such as what is selected
            digest.update(layer.name.encode())
            digest.update(read_array(layer.data, *_FIELDS[layer.data_type]).ravel())
    return digest.digest()
