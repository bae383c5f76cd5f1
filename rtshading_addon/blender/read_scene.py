"""Reads a depsgraph into a plain scene."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import bpy
import numpy as np

from ..core.arrays import Floats, transform_plane
from ..core.custom_models import CUSTOM
from ..core.errors import Error
from ..core.materials import Material
from ..core.mesh import Mesh
from ..core.relief import MAX_TRIANGLES
from ..core.scene import MAX_LIGHTS, Instances, Probe, Scene, Shadows, World
from .images import Images
from .layout import some_of
from .mesh_cache import MeshCache
from .read_layers import Layers
from .read_lights import read_light, within_limit
from .read_material import Overridden, has_model, matte_material, model_of, shaded_material
from .read_nodes import read_look
from .read_world import read_world, with_bundled_hdri
from .scene_settings import SETTINGS_VERSION

MAX_PROBES = 16
MAX_RECEIVERS = 32


@dataclass(frozen=True)
class _Kind:
    """What the copies in one `Instances` have in common."""

    mesh: Mesh
    shell: Mesh | None
    materials: tuple[Material | None, ...]
    in_front: bool
    casts_shadow: bool
    receives_shadow: bool
    owner: int = 0
    is_plane: bool = False
    probe: Probe | None = None


class SceneReader:
    def __init__(
        self,
        meshes: MeshCache,
        *,
        viewport: bool,
        apart: int = 0,
        unwrapped: bool = False,
        changes: Mapping[str, Any] | None = None,
    ) -> None:
        """In a viewport, Blender draws what has no model, and faults become notices.

        The object whose id is `apart` shares no `Instances`. If `unwrapped`, it is drawn in UV space.
        `changes` replace its settings, or with no such object those of all that have a model.
        """
        self._meshes, self._viewport, self._apart, self._unwrapped = meshes, viewport, apart, unwrapped
        self._changes = changes
        self.has_code = False
        self._look_of, self._images = cache(read_look), Images()
        self._notices: dict[str, None] = {}

    def read(self, depsgraph: Any, shows: Callable[[Any], bool]) -> Scene:
        """`shows` is asked about original objects."""
        settings, shows = Overridden(depsgraph.scene_eval.rtshading, {}), cache(shows)
        self._is_newer = settings.version > SETTINGS_VERSION
        self._term = (settings.term, settings.term_scale)
        self._planar = settings.shadows == "PLANAR"
        self._needs_plain = not self._viewport or _plain_objects_matter(settings)
        kinds: dict[object, _Kind | None] = {}
        matrices = defaultdict(list)
        lights = []
        for instance in depsgraph.object_instances:
            evaluated = instance.object
            owner = instance.parent or evaluated
            # Curves, text and metaballs come round again, as an instance of their mesh.
            if evaluated.type not in ("MESH", "LIGHT") or not instance.show_self or not shows(owner.original):
                continue
            if evaluated.type == "LIGHT":
                lights.append(read_light(evaluated, instance.matrix_world))
                continue
            key = (evaluated.original, evaluated.data, owner.original)
            if key not in kinds:
                kinds[key] = self._read_object(evaluated, owner)
            if kind := kinds[key]:
                matrices[id(kind) if kind.owner else kind, kind].append(instance.matrix_world.copy())

        groups = self._groups(
            [(kind, np.nan_to_num(np.array(own, np.float32))) for (_, kind), own in matrices.items()]
        )
        used, left_out = within_limit(lights)
        if left_out:
            self._tell(f"The strongest {MAX_LIGHTS} lights are used. Left out: {some_of(left_out)}")
        return Scene(
            instances=groups,
            lights=used,
            world=self._world(depsgraph.scene_eval, groups),
            shadows=Shadows(settings.shadows, int(settings.shadow_resolution), settings.shadow_copies),
            bounces=settings.bounces,
            notices=tuple(self._notices),
        )

    def _tell(self, notice: str) -> None:
        self._notices[notice] = None

    def _world(self, scene: Any, groups: tuple[Instances, ...]) -> World:
        if not self._viewport:
            return read_world(scene)
        reflects = any(each and each.optics for group in groups for each in group.materials)
        try:
            world = read_world(scene)
            return with_bundled_hdri(world, scene.rtshading) if reflects or scene.rtshading.skybox else world
        except Error as refusal:
            self._tell(str(refusal))
            return World()

    def _read_object(self, evaluated: Any, owner: Any) -> _Kind | None:
        if self._viewport and _left_to_blender(evaluated.original):
            return None
        # An instancer lends its model to the instances that have none.
        holder = owner if has_model(owner) and not has_model(evaluated) else evaluated
        slots = [slot.material for slot in evaluated.material_slots]
        slots += [None] * (max(len(evaluated.data.materials), 1) - len(slots))
        counting = [slot.rtshading if has_model(slot) else holder.rtshading for slot in slots]
        uid = owner.original.session_uid
        unwrapped = self._unwrapped and uid == self._apart
        materials = tuple(
            self._material(holder.rtshading, own, slot, uid == self._apart)
            for own, slot in zip(counting, slots, strict=True)
        )
        if not any(materials):
            return None

        layers = (Layers.of(each, holder.rtshading.uv_map if unwrapped else None) for each in materials)
        shell = self._meshes.get(evaluated, tuple(layers))
        mesh, is_lowered = self._meshes.with_relief(shell, materials, self._images)
        if is_lowered:
            self._tell(f'"{owner.name}" has fewer subdivisions, to stay within {MAX_TRIANGLES:,} triangles')
        everyone = [owner.rtshading, evaluated.rtshading, *counting]
        is_plane = self._planar and any(each.planar_receiver for each in everyone) and len(mesh.triangles) > 0
        if is_plane and shell.plane is None:
            self._tell(
                f'"{owner.name}" is not flat, and gets no planar shadows. Flatten it, or use shadow maps'
            )
        is_plane = is_plane and shell.plane is not None
        live = (
            own for own, each in zip(counting, materials, strict=True) if each and each.optics and own.live
        )
        probe = next(map(_probe, live), None) if len(mesh.triangles) else None
        return _Kind(
            mesh=mesh,
            shell=None if mesh is shell else shell,
            materials=materials,
            in_front=self._viewport and owner.show_in_front,
            casts_shadow=owner.visible_shadow and all(each.casts_shadow for each in everyone[:2]),
            receives_shadow=all(each.receives_shadow for each in everyone[:2]),
            owner=uid if is_plane or probe or uid == self._apart else 0,
            is_plane=is_plane,
            probe=probe,
        )

    def _material(self, own: Any, counting: Any, slot: Any, is_apart: bool) -> Material | None:
        if self._changes and (is_apart if self._apart else counting.model != "NONE"):
            own, counting = Overridden(own, self._changes), Overridden(counting, self._changes)
        elif self._is_newer:
            own, counting = Overridden(own, {}), Overridden(counting, {})
        model, fault = model_of(counting)
        self.has_code |= counting.model == CUSTOM
        if fault and not model and not self._viewport:
            raise Error(fault)
        if fault:
            self._tell(fault)
        if model is None:
            return matte_material(self._look_of(slot)) if self._needs_plain else None
        unwrapped = self._unwrapped and is_apart
        material = shaded_material(model, own, counting, self._look_of(slot), may_wear=not unwrapped)
        if unwrapped and material.relief and material.relief.method in ("PARALLAX", "PRISMS"):
            material = replace(material, relief=replace(material.relief, method="BUMP"))  # these need a view
        term, scale = self._term
        return material if term == "FULL" else replace(material, term=term, term_scale=scale)

    def _groups(self, found: list[tuple[_Kind, Floats]]) -> tuple[Instances, ...]:
        groups = []
        probes = planes = 0
        for kind, matrices in found:
            for own in matrices[:, None] if kind.owner else [matrices]:
                probes, planes = probes + bool(kind.probe), planes + kind.is_plane
                fields: Any = {name: value for name, value in vars(kind).items() if name != "is_plane"}
                group = Instances(
                    matrices=own, **fields | {"probe": kind.probe if probes <= MAX_PROBES else None}
                )
                if kind.is_plane and planes <= MAX_RECEIVERS:
                    flat: Any = kind.shell or kind.mesh
                    group = replace(group, plane=transform_plane(own[0], flat.plane))
                groups.append(group)
        if probes > MAX_PROBES:
            self._tell(
                f"{MAX_PROBES} objects have a live cubemap. The other {probes - MAX_PROBES} show the world"
            )
        if planes > MAX_RECEIVERS:
            self._tell(f"{MAX_RECEIVERS} planes get planar shadows, and {planes - MAX_RECEIVERS} get none")
        return tuple(groups)


def _plain_objects_matter(settings: Any) -> bool:
    """Whether they cast, catch or are mirrored. Reading a heavy scene for nothing would be slow."""
    lights: Any = bpy.data.lights
    if settings.shadows != "NONE" and any(light.use_shadow and light.users for light in lights):
        return True
    owners: list[Any] = [*bpy.data.objects, *bpy.data.materials]
    return any(owner.rtshading.live for owner in owners)


def _left_to_blender(original: Any) -> bool:
    # Strokes of the sculpt and paint modes do not reach the depsgraph until they end.
    return original.display_type in ("WIRE", "BOUNDS") or original.mode not in ("OBJECT", "EDIT")


def _probe(settings: Any) -> Probe:
    room = settings.live_box
    if room is None:
        return Probe(int(settings.live_size))
    corners = (
        np.array([(-1, -1, -1), (1, 1, 1)]) * room.empty_display_size
        if room.type == "EMPTY"
        else np.array(room.bound_box)
    )
    from_box = np.diag([*np.maximum(np.ptp(corners, axis=0) / 2, 1e-6), 1])
    from_box[:3, 3] = corners.mean(axis=0)
    return Probe(int(settings.live_size), np.linalg.pinv(np.array(room.matrix_world) @ from_box))
