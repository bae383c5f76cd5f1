"""Reads what an object looks like, apart from where its copies are."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from typing import cast

import bpy
import numpy as np
from bpy.types import Curves, Depsgraph

from ...core.arrays import Floats
from ...core.errors import Error
from ...core.scene.materials import Material
from ...core.scene.mesh import Mesh
from ...core.scene.relief import MAX_TRIANGLES
from ...core.scene.scene import Probe, World
from .. import types
from ..images import Images
from ..materials import read_look
from ..settings.baked_maps import find_map
from ..settings.model_holders import has_model
from ..settings.properties import ShadingSettings
from ..settings.scene_settings import SETTINGS_VERSION
from ..types import Object, Scene
from .evaluated.background import Background, for_renders
from .evaluated.textures import NodeTextures, Wearer
from .hair import thinning
from .layers import Layers
from .linking import Links
from .material import (
    PAINT,
    fields_used,
    map_alone,
    matte_material,
    missing_maps,
    model_of,
    notices_of,
    overridden,
    shaded_material,
    with_own_frame,
)
from .mesh import materials_of
from .mesh_cache import MeshCache


@dataclass(frozen=True)
class Purpose:
    viewport: bool = False  # Blender draws what has no model
    shows_all: bool = False  # as Solid does: also holdouts, and what the camera does not see
    apart: int = 0  # the id of an object that shares no `Instances`
    unwrapped: bool = False  # that object is drawn in UV space
    changes: Mapping[str, object] = field(
        default_factory=dict
    )  # to its settings, or with none to all models'
    needs_plain: bool = True  # whether what has no model is read
    world: World | None = None  # in place of the scene's
    background: Background = for_renders
    largest_texture: int = 2**14  # that Cycles need make

    @property
    def is_live(self) -> bool:
        """A viewport, also a Rendered one, draws what it can and tells the rest. A render refuses."""
        return self.background is not for_renders


@dataclass(frozen=True)
class Kind:
    """What the copies in one `Instances` have in common."""

    mesh: Mesh
    shell: Mesh | None
    materials: tuple[Material | None, ...]
    in_front: bool
    casts_shadow: bool
    receives_shadow: bool
    holdout: bool
    seen_by_camera: bool
    unlit_by: frozenset[str]
    unshadowed_lights: frozenset[str]
    owner: int
    probe: Probe | None
    is_plane: bool


class ObjectReader:
    def __init__(
        self, depsgraph: Depsgraph, meshes: MeshCache, purpose: Purpose, tell: Callable[[str], None]
    ) -> None:
        self._scene = overridden(cast(Scene, depsgraph.scene_eval).rtshading, {})
        self._layer, self._meshes, self._purpose, self._tell = depsgraph.view_layer, meshes, purpose, tell
        self._look_of, self._images, self._links = cache(read_look), Images(), Links(bpy.data.objects)
        self._override = cast(types.Material | None, self._layer.material_override)
        size = min(int(self._scene.node_texture_size), purpose.largest_texture)
        self._textures = NodeTextures(purpose.background, meshes, size, self._override, tell)

    def varying_material(self, evaluated: Object) -> str:
        """The name of one that can differ between the object's copies, if it has one."""
        for look in (self._look_of(self._override or slot) for slot in materials_of(evaluated)):
            if any(getattr(look, name).placed for name in look.evaluated):
                return look.name
        return ""

    def read(self, wearer: Wearer) -> Kind | None:
        purpose, evaluated, owner = self._purpose, wearer.evaluated, wearer.owner
        if purpose.viewport and _is_left_to_blender(evaluated.original):
            return None
        # An instancer lends its model to the instances that have none.
        own = (owner if has_model(owner) and not has_model(evaluated) else evaluated).rtshading
        slots = materials_of(evaluated)
        counting = [
            next((each.rtshading for each in (self._override, slot) if has_model(each)), own)
            for slot in slots
        ]
        uid = owner.original.session_uid
        made_uv: dict[str, Floats] = {}
        is_apart = uid == purpose.apart
        materials = tuple(
            self._material(wearer, index, own, counting[index], slot, made_uv)
            for index, slot in enumerate(slots)
        )
        if not any(materials):
            return None

        uv_map = own.uv_map if is_apart and purpose.unwrapped else None
        shell = self._meshes.get(evaluated, tuple(Layers.of(each, uv_map) for each in materials), made_uv)
        if not len(shell.triangles):
            return None
        mesh, is_lowered = self._meshes.with_relief(shell, materials, self._images)
        if is_lowered:
            self._tell(f'"{owner.name}" has fewer subdivisions, to stay within {MAX_TRIANGLES:,} triangles')
        if isinstance(evaluated.data, Curves) and (step := thinning(evaluated.data)) > 1:
            self._tell(
                f'Of the hair of "{owner.name}", one strand in {step} is drawn, and is as much thicker'
            )
        objects = (owner.rtshading, evaluated.rtshading)
        is_plane = self._is_plane(owner.name, shell, [*objects, *counting])
        live = [
            each for each, made in zip(counting, materials, strict=True) if made and made.optics and each.live
        ]
        originals, is_shown = (evaluated.original, owner.original), purpose.shows_all or is_apart
        is_holdout = (
            owner.is_holdout or evaluated.is_holdout or owner.original.holdout_get(view_layer=self._layer)
        )
        is_indirect = owner.original.indirect_only_get(view_layer=self._layer) and not is_holdout
        return Kind(
            mesh=mesh,
            shell=None if mesh is shell else shell,
            materials=materials,
            in_front=purpose.viewport and owner.show_in_front,
            casts_shadow=owner.visible_shadow
            and evaluated.visible_shadow
            and all(each.casts_shadow for each in objects),
            receives_shadow=all(each.receives_shadow for each in objects),
            holdout=is_holdout and not is_shown,
            seen_by_camera=is_shown
            or (owner.visible_camera and evaluated.visible_camera and not is_indirect),
            unlit_by=self._links.unlit_by(*originals),
            unshadowed_lights=self._links.unshadowed(*originals),
            owner=uid if is_plane or live or is_apart else 0,
            probe=_probe(live[0]) if live else None,
            is_plane=is_plane,
        )

    def _is_plane(self, name: str, mesh: Mesh, settings: list[ShadingSettings]) -> bool:
        if self._scene.shadows != "PLANAR" or not any(each.planar_receiver for each in settings):
            return False
        if mesh.plane is None:
            self._tell(f'"{name}" is not flat, and gets no planar shadows. Flatten it, or use shadow maps')
        return mesh.plane is not None

    def _material(
        self,
        wearer: Wearer,
        index: int,
        own: ShadingSettings,
        counting: ShadingSettings,
        slot: types.Material | None,
        made_uv: dict[str, Floats],
    ) -> Material | None:
        """Adds the UV map that it needs to `made_uv`."""
        purpose, scene, name = self._purpose, self._scene, wearer.owner.name
        if purpose.viewport and scene.show_map and (held := find_map(scene.show_map, slot, wearer.evaluated)):
            return map_alone(held, own.uv_map)
        is_apart = wearer.owner.original.session_uid == purpose.apart
        changes = purpose.changes if (is_apart if purpose.apart else counting.model != "NONE") else {}
        if changes or scene.version > SETTINGS_VERSION:
            own, counting = overridden(own, changes), overridden(counting, changes)
        model, fault = model_of(counting)
        if fault and not model and not purpose.is_live:
            raise Error(fault)
        if fault:
            self._tell(fault)
        if model is None and not purpose.needs_plain:
            return None
        as_lit = model is not None and counting.from_material
        look = self._look_of(self._override or slot, as_lit)
        if model is None and purpose.viewport:  # Blender draws it, so it is not worth asking Cycles
            return matte_material(look)
        used = fields_used(own, counting) if model else PAINT
        for notice in (*notices_of(look, used), *(missing_maps(name, counting) if model else ())):
            self._tell(notice)
        look, made = self._textures.resolve(
            with_own_frame(look, wearer.evaluated), used - {"tangent"}, wearer, index, as_lit
        )
        made_uv |= made
        if model is None:
            return matte_material(look)
        unwrapped = purpose.unwrapped and is_apart
        material = shaded_material(model, own, counting, look, may_wear=not unwrapped)
        if unwrapped and material.relief and material.relief.method in ("PARALLAX", "PRISMS"):
            material = replace(material, relief=replace(material.relief, method="BUMP"))  # these need a view
        return (
            material
            if scene.term == "FULL"
            else replace(material, term=scene.term, term_scale=scene.term_scale)
        )


def _is_left_to_blender(original: Object) -> bool:
    # Strokes of the sculpt and paint modes do not reach the depsgraph until they end.
    return original.display_type in ("WIRE", "BOUNDS") or original.mode not in ("OBJECT", "EDIT")


def _probe(settings: ShadingSettings) -> Probe:
    room, size = settings.live_box, int(settings.live_size)
    if room is None:
        return Probe(size)
    reach = room.empty_display_size
    corners = np.array([[-reach] * 3, [reach] * 3] if room.type == "EMPTY" else room.bound_box)
    from_box = np.diag([*np.maximum(np.ptp(corners, axis=0) / 2, 1e-6), 1])
    from_box[:3, 3] = corners.mean(axis=0)
    return Probe(size, np.linalg.pinv(np.array(room.matrix_world) @ from_box))
