"""Refers to an object across undo and deletion."""

from dataclasses import dataclass
from typing import cast

import bpy

from ..core.errors import Error
from .types import Object


@dataclass(frozen=True)
class Handle:
    """Finds an object again. A bake outlasts undo and deletion, which a reference would not."""

    uid: int
    name: str

    @classmethod
    def of(cls, target: object) -> "Handle":
        if not isinstance(target, bpy.types.Object):
            raise Error(f"{target!r} is not an object. Pass objects, such as bpy.data.objects['Cube'].")
        return cls(target.original.session_uid, target.name)

    def find(self) -> Object | None:
        likely = bpy.data.objects.get(self.name)
        if likely and likely.session_uid == self.uid:
            return cast(Object, likely)
        return next(
            (cast(Object, other) for other in bpy.data.objects if other.session_uid == self.uid), None
        )

    def get(self) -> Object:
        if found := self.find():
            return found
        raise Error(f'"{self.name}" was deleted during the bake. Undo that, and bake again.')


def is_linked(data: bpy.types.ID) -> bool:
    """Whether another file holds it, so that a change to it would be refused or lost."""
    return bool(data.library or data.override_library)
