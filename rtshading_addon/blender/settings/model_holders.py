"""What can have a lighting model, and what has one."""

from collections.abc import Iterator
from typing import cast

import bpy

from ...core.errors import Error
from ..types import Material, Object, Scene

_SURFACE_TYPES = ("MESH", "CURVE", "SURFACE", "META", "FONT", "CURVES")
_SHADED_TYPES = (*_SURFACE_TYPES, "EMPTY")  # an empty can instance a collection

Holder = Object | Material


def can_shade(candidate: bpy.types.Object | None) -> bool:
    return candidate is not None and candidate.type in _SHADED_TYPES


def has_model(owner: object) -> bool:
    return hasattr(owner, "rtshading") and owner.rtshading.model != "NONE"


def shows_model(owner: object) -> bool:
    """Its own, or its active material's."""
    return has_model(owner) or has_model(getattr(owner, "active_material", None))


def require_model(owner: object) -> None:
    if not shows_model(owner):
        raise Error(f'"{getattr(owner, "name", owner)}" has no lighting model. Choose one first.')


def require_editable(holder: object) -> None:
    """Linked data must never point at local data: an undo would free that under it, and crash Blender."""
    if not isinstance(holder, bpy.types.Object | bpy.types.Material) or not hasattr(holder, "rtshading"):
        raise Error(f"{holder!r} is not an object or a material, or RT Shading is not enabled.")
    if isinstance(holder, bpy.types.Object) and not can_shade(holder):
        raise Error(f'"{holder.name}" has no surface to shade. Choose a mesh.')
    if holder.library:
        raise Error(f'"{holder.name}" is linked from a library. Make it local first.')


def all_owners() -> list[Holder]:
    return cast(list[Holder], [*bpy.data.objects, *bpy.data.materials])


def holders_in(scene: Scene) -> Iterator[Holder]:
    """Its objects, those of the collections that they instance, and their materials. Each comes once."""
    waiting = list(scene.objects)
    seen: set[bpy.types.ID] = set(waiting)
    for member in waiting:
        yield cast(Object, member)
        materials = {slot.material for slot in member.material_slots if slot.material} - seen
        yield from cast(set[Material], materials)
        inner = set(member.instance_collection.all_objects if member.instance_collection else ()) - seen
        waiting += inner
        seen |= materials | inner


def scene_has_model(scene: Scene) -> bool:
    return any(map(has_model, holders_in(scene)))


def has_surface(candidate: bpy.types.Object) -> bool:
    return candidate.type in _SURFACE_TYPES or candidate.instance_collection is not None
