"""Tells whether a mesh or an image has changed since it was read."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Literal

import bpy
from bpy.app.handlers import persistent
from bpy.types import ID, Depsgraph, Image, Mesh, Object, Scene

_KINDS: tuple[Literal["IMAGE", "MESH"], ...] = ("IMAGE", "MESH")
_UNDO = 0  # counts for every mesh
_counts: Counter[int] = Counter()  # by session_uid
_is_unchanged = ContextVar("is_unchanged", default=False)


def tells_of_changes(depsgraph: Depsgraph) -> bool:
    """A render builds a depsgraph of its own, in which everything is new."""
    return depsgraph.mode == "VIEWPORT" and not _is_unchanged.get()


@contextmanager
def unchanged() -> Iterator[None]:
    """Around what Blender reports as a change, and is none: saving a copy touches each relative path."""
    bpy.context.view_layer.update()
    token = _is_unchanged.set(True)
    try:
        yield
    finally:
        bpy.context.view_layer.update()
        _is_unchanged.reset(token)


@persistent
def note_updates(scene: Scene, depsgraph: Depsgraph) -> None:
    if tells_of_changes(depsgraph) and any(map(depsgraph.id_type_updated, _KINDS)):
        _counts.update(
            each.id.original.session_uid for each in depsgraph.updates if isinstance(each.id, Image | Mesh)
        )


@persistent
def note_undo(*_: object) -> None:
    _counts[_UNDO] += 1


def update_count(original: ID) -> int:
    return _counts[original.session_uid]


def mesh_stamp(evaluated: Object) -> object:
    """Equal for as long as the object's evaluated mesh is the same. None where that cannot be told."""
    original = evaluated.original
    if original.mode != "OBJECT" or getattr(original.data, "is_editmode", False):
        return None  # editing and painting change it in place
    if _is_unmodified(original) and note_updates in bpy.app.handlers.depsgraph_update_post:
        return (original.data.session_uid, update_count(original.data), _counts[_UNDO])
    # Each evaluation gives a new one, and Blender evaluates an object again when any of its settings changes.
    return evaluated.data.session_uid or None


def _is_unmodified(original: Object) -> bool:
    if (
        original.type != "MESH"
        or original.modifiers
        or original.data.shape_keys
        or original.data.animation_data
    ):
        return False
    return original.parent is None or original.parent.type not in ("ARMATURE", "LATTICE", "CURVE")
