"""Reads a depsgraph into a plain scene."""

from collections import defaultdict
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from ..core.mesh import Mesh
from ..core.scene import Instances, Material, Scene
from .mesh_cache import MeshCache
from .read_layers import Layers
from .read_lights import read_light, within_limit
from .read_material import has_model, matte_material, shaded_material
from .read_nodes import Look, read_look, read_world_color

Materials = tuple[Material | None, ...]


def read_scene(depsgraph: Any, meshes: MeshCache, shows: Callable[[Any], bool], *, viewport: bool) -> Scene:
    """`shows` is asked about original objects. In a viewport, Blender draws what has no model."""
    shows, look_of = cache(shows), cache(read_look)
    seen: dict[object, tuple[Mesh, Materials, bool] | None] = {}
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
        if key not in seen:
            seen[key] = _read_object(evaluated, owner, meshes, look_of, viewport)
        if group := seen[key]:
            matrices[group].append(instance.matrix_world.copy())

    used, left_out = within_limit(lights)
    return Scene(
        instances=tuple(
            Instances(mesh, materials, np.nan_to_num(np.array(copies, np.float32)), in_front)
            for (mesh, materials, in_front), copies in matrices.items()
        ),
        lights=used,
        world_color=read_world_color(depsgraph.scene_eval.world),
        lights_left_out=left_out,
    )


def _read_object(
    evaluated: Any, owner: Any, meshes: MeshCache, look_of: Callable[[Any], Look], viewport: bool
) -> tuple[Mesh, Materials, bool] | None:
    if viewport and _left_to_blender(evaluated.original):
        return None
    # An instancer lends its model to the instances that have none.
    settings_owner = owner if has_model(owner) and not has_model(evaluated) else evaluated
    in_front = viewport and owner.show_in_front

    def material_in(slot: Any) -> Material | None:
        if has_model(slot) or has_model(settings_owner):
            counting = slot if has_model(slot) else settings_owner
            return shaded_material(settings_owner.rtshading, counting.rtshading, look_of(slot))
        return None if viewport else matte_material(look_of(slot))

    slots = [slot.material for slot in evaluated.material_slots]
    slots += [None] * (max(len(evaluated.data.materials), 1) - len(slots))
    materials = tuple(map(material_in, slots))
    if not any(materials):
        return None
    return meshes.get(evaluated, tuple(map(Layers.of, materials))), materials, in_front


def _left_to_blender(original: Any) -> bool:
    # Strokes of the sculpt and paint modes do not reach the depsgraph until they end.
    return original.display_type in ("WIRE", "BOUNDS") or original.mode not in ("OBJECT", "EDIT")
