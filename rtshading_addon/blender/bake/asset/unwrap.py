"""Unwraps and packs meshes with Blender's Smart UV Project and Pack Islands."""

from collections.abc import Sequence
from typing import cast

import bpy
import numpy as np

from ....core.arrays import Floats
from ....core.errors import Error
from ...read.mesh import read_array
from .workshop import workshop

_GAP_TEXELS = 4  # between islands, so that filtering and the first mipmap keep them apart


def unwrap(owners: Sequence[bpy.types.Object], size: int) -> None:
    """Gives each a new, active UV map. Together they fill one image of `size` texels a side."""
    meshes = list(dict.fromkeys(map(_editable_mesh, owners)))
    for mesh, uv in zip(meshes, packed_uvs(meshes, size), strict=True):
        layer = mesh.uv_layers.new(do_init=False)
        layer.uv.foreach_set("vector", uv.ravel())
        mesh.uv_layers.active = layer
        mesh.update()


def _editable_mesh(owner: bpy.types.Object) -> bpy.types.Mesh:
    mesh = cast(bpy.types.Mesh, owner.data)
    if mesh.library or mesh.override_library:
        raise Error(
            f'The mesh of "{owner.name}" is linked from another file. Make it local, or unwrap it there.'
        )
    if mesh.is_editmode:
        raise Error(f'"{owner.name}" is in Edit Mode. Leave it, and unwrap again.')
    if not mesh.polygons:
        raise Error(f'"{owner.name}" has no faces before its modifiers. Apply them, and unwrap again.')
    if len(mesh.uv_layers) >= 8:
        raise Error(f'"{owner.name}" has no room for another UV map. Remove one.')
    return mesh


def packed_uvs(meshes: Sequence[bpy.types.Mesh], size: int) -> list[Floats]:
    """The UV of each mesh's corners."""
    with workshop() as shop:
        copies = [mesh.copy() for mesh in meshes]
        for copy in copies:
            shop.add(copy.name, copy)
        with shop.as_context():
            bpy.ops.object.mode_set(mode="EDIT")
            try:
                with bpy.context.temp_override(edit_object=bpy.context.active_object):
                    bpy.ops.mesh.reveal()
                    bpy.ops.mesh.select_all(action="SELECT")
                    shop.scene.tool_settings.use_uv_select_sync = True
                    bpy.ops.uv.smart_project(correct_aspect=False)
                    bpy.ops.uv.pack_islands(
                        margin_method="FRACTION",
                        margin=min(_GAP_TEXELS / 2 / size, 0.004),
                        shape_method="AABB",
                    )
            finally:
                bpy.ops.object.mode_set(mode="OBJECT")
        return [read_array(copy.uv_layers.active.uv, "vector", np.float32, 2) for copy in copies]
