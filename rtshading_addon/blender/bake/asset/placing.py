"""Puts high meshes right that do not fit their low one."""

from collections.abc import Iterable
from typing import cast

import bpy
from mathutils import Matrix

from ....core.errors import Error
from ...handles import is_linked
from ...types import Object


def move(highs: Iterable[Object], matrix: Matrix) -> None:
    """By a transform of the world. Their children that are not among them stay where they are."""
    highs = list(dict.fromkeys(highs))
    bpy.context.view_layer.update()
    wanted = {child: child.matrix_world.copy() for high in highs for child in high.children}
    wanted |= {high: matrix @ high.matrix_world for high in highs}
    for member in wanted:
        _require_local(member, member)
    for member in sorted(wanted, key=_depth):
        member.matrix_world = wanted[member]
        bpy.context.view_layer.update()


def flip(highs: Iterable[Object]) -> None:
    meshes = {high.data: high for high in highs}
    for mesh, high in meshes.items():
        if not isinstance(mesh, bpy.types.Mesh) or mesh.is_editmode:
            raise Error(f'Cannot flip the faces of "{high.name}". Do it in Edit Mode: Mesh > Normals > Flip.')
        _require_local(mesh, high)
    for mesh in cast(list[bpy.types.Mesh], list(meshes)):
        mesh.flip_normals()
        mesh.update()


def _require_local(data: bpy.types.ID, owner: bpy.types.Object) -> None:
    if is_linked(data):
        raise Error(f'"{owner.name}" is linked from another file. Put it right there, or make it local.')


def _depth(member: bpy.types.Object) -> int:
    return 1 + _depth(member.parent) if member.parent else 0
