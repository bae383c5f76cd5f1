"""What can have a lighting model, and what has one."""

from typing import Any

import bpy

from ...core.errors import Error

_SURFACE_TYPES = ("MESH", "CURVE", "SURFACE", "META", "FONT")
_SHADED_TYPES = (*_SURFACE_TYPES, "EMPTY")  # an empty can instance a collection


def can_shade(candidate: Any) -> bool:
    return candidate is not None and candidate.type in _SHADED_TYPES


def has_model(owner: Any) -> bool:
    return hasattr(owner, "rtshading") and owner.rtshading.model != "NONE"


def shows_model(owner: Any) -> bool:
    """Its own, or its active material's."""
    return has_model(owner) or has_model(getattr(owner, "active_material", None))


def require_model(owner: Any) -> None:
    if not shows_model(owner):
        raise Error(f'"{getattr(owner, "name", owner)}" has no lighting model. Choose one first.')


def all_owners() -> list[Any]:
    return [*bpy.data.objects, *bpy.data.materials]


def has_surface(candidate: Any) -> bool:
    return candidate.type in _SURFACE_TYPES or candidate.instance_collection is not None
