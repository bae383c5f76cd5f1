"""Reads what an object looks like, apart from where its copies are."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

import numpy as np

from ...core.errors import Error
from ...core.scene.materials import Material
from ...core.scene.mesh import Mesh
from ...core.scene.relief import MAX_TRIANGLES
from ...core.scene.scene import Probe
from ..images import Images
from ..materials.nodes import read_look
from ..settings.model_holders import has_model
from ..settings.scene_settings import SETTINGS_VERSION
from .layers import Layers
from .material import Overridden, matte_material, model_of, shaded_material
from .mesh_cache import MeshCache


@dataclass(frozen=True)
class Purpose:
    viewport: bool = False  # Blender draws what has no model, and faults become notices
    apart: int = 0  # the id of an object that shares no `Instances`
    unwrapped: bool = False  # that object is drawn in UV space
    changes: Mapping[str, Any] = field(default_factory=dict)  # to its settings, or with none to all models'
    needs_plain: bool = True  # whether what has no model is read


@dataclass(frozen=True)
class Kind:
    """What the copies in one `Instances` have in common."""

    mesh: Mesh
    shell: Mesh | None
    materials: tuple[Material | None, ...]
    in_front: bool
    casts_shadow: bool
    receives_shadow: bool
    owner: int
    probe: Probe | None
    is_plane: bool


class ObjectReader:
    def __init__(
        self, scene_settings: Any, meshes: MeshCache, purpose: Purpose, tell: Callable[[str], None]
    ) -> None:
        self._scene, self._meshes, self._purpose, self._tell = scene_settings, meshes, purpose, tell
        self._look_of, self._images = cache(read_look), Images()

    def read(self, evaluated: Any, owner: Any) -> Kind | None:
        """`owner` is its instancer, or itself."""
        purpose, uid = self._purpose, owner.original.session_uid
        if purpose.viewport and _is_left_to_blender(evaluated.original):
            return None
        # An instancer lends its model to the instances that have none.
        own = (owner if has_model(owner) and not has_model(evaluated) else evaluated).rtshading
        slots = [slot.material for slot in evaluated.material_slots]
        slots += [None] * (max(len(evaluated.data.materials), 1) - len(slots))
        counting = [slot.rtshading if has_model(slot) else own for slot in slots]
        is_apart = uid == purpose.apart
        materials = tuple(self._material(own, *pair, is_apart) for pair in zip(counting, slots, strict=True))
        if not any(materials):
            return None

        uv_map = own.uv_map if is_apart and purpose.unwrapped else None
        shell = self._meshes.get(evaluated, tuple(Layers.of(each, uv_map) for each in materials))
        if not len(shell.triangles):
            return None
        mesh, is_lowered = self._meshes.with_relief(shell, materials, self._images)
        if is_lowered:
            self._tell(f'"{owner.name}" has fewer subdivisions, to stay within {MAX_TRIANGLES:,} triangles')
        objects = (owner.rtshading, evaluated.rtshading)
        is_plane = self._is_plane(owner.name, shell, [*objects, *counting])
        live = [
            each for each, made in zip(counting, materials, strict=True) if made and made.optics and each.live
        ]
        return Kind(
            mesh=mesh,
            shell=None if mesh is shell else shell,
            materials=materials,
            in_front=purpose.viewport and owner.show_in_front,
            casts_shadow=owner.visible_shadow and all(each.casts_shadow for each in objects),
            receives_shadow=all(each.receives_shadow for each in objects),
            owner=uid if is_plane or live or is_apart else 0,
            probe=_probe(live[0]) if live else None,
            is_plane=is_plane,
        )

    def _is_plane(self, name: str, mesh: Mesh, settings: list[Any]) -> bool:
        if self._scene.shadows != "PLANAR" or not any(each.planar_receiver for each in settings):
            return False
        if mesh.plane is None:
            self._tell(f'"{name}" is not flat, and gets no planar shadows. Flatten it, or use shadow maps')
        return mesh.plane is not None

    def _material(self, own: Any, counting: Any, slot: Any, is_apart: bool) -> Material | None:
        purpose, scene = self._purpose, self._scene
        changes = purpose.changes if (is_apart if purpose.apart else counting.model != "NONE") else {}
        if changes or scene.version > SETTINGS_VERSION:
            own, counting = Overridden(own, changes), Overridden(counting, changes)
        model, fault = model_of(counting)
        if fault and not model and not purpose.viewport:
            raise Error(fault)
        if fault:
            self._tell(fault)
        if model is None:
            return matte_material(self._look_of(slot)) if purpose.needs_plain else None
        unwrapped = purpose.unwrapped and is_apart
        material = shaded_material(model, own, counting, self._look_of(slot), may_wear=not unwrapped)
        if unwrapped and material.relief and material.relief.method in ("PARALLAX", "PRISMS"):
            material = replace(material, relief=replace(material.relief, method="BUMP"))  # these need a view
        return (
            material
            if scene.term == "FULL"
            else replace(material, term=scene.term, term_scale=scene.term_scale)
        )


def _is_left_to_blender(original: Any) -> bool:
    # Strokes of the sculpt and paint modes do not reach the depsgraph until they end.
    return original.display_type in ("WIRE", "BOUNDS") or original.mode not in ("OBJECT", "EDIT")


def _probe(settings: Any) -> Probe:
    room, size = settings.live_box, int(settings.live_size)
    if room is None:
        return Probe(size)
    reach = room.empty_display_size
    corners = np.array([[-reach] * 3, [reach] * 3] if room.type == "EMPTY" else room.bound_box)
    from_box = np.diag([*np.maximum(np.ptp(corners, axis=0) / 2, 1e-6), 1])
    from_box[:3, 3] = corners.mean(axis=0)
    return Probe(size, np.linalg.pinv(np.array(room.matrix_world) @ from_box))
