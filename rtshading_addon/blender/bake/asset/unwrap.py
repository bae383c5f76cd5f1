"""Unwraps and packs meshes with Blender's Smart UV Project and Pack Islands."""

import math
from collections.abc import Sequence
from typing import cast

import bpy
import numpy as np

from ....core.arrays import Floats
from ....core.errors import Error
from ...read.mesh import read_array
from .workshop import workshop

_GAP = 1 / 256  # between islands, so that mipmaps down to that size keep them apart
_GAP_TEXELS = 1, 8  # the least and the most
_MOST_FOR_EXACT_SHAPES = 20_000  # faces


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
    face_count = sum(len(mesh.polygons) for mesh in meshes)
    with workshop() as shop:
        copies = [mesh.copy() for mesh in meshes]
        for copy in copies:
            shop.add(copy.name, copy)
        with shop.as_context():
            bpy.ops.object.mode_set(mode="EDIT")
            try:
                with bpy.context.temp_override(edit_object=bpy.context.active_object):
                    _unwrap_edited(shop.scene, size, face_count)
            finally:
                bpy.ops.object.mode_set(mode="OBJECT")
        return [read_array(copy.uv_layers.active.uv, "vector", np.float32, 2) for copy in copies]


def _unwrap_edited(scene: bpy.types.Scene, size: int, face_count: int) -> None:
    margin = min(max(_GAP, _GAP_TEXELS[0] / size), _GAP_TEXELS[1] / size, 0.03) / 2
    scene.tool_settings.use_uv_select_sync = True
    bpy.ops.mesh.reveal()
    bpy.ops.mesh.select_mode(type="FACE")
    bpy.ops.mesh.select_all(action="SELECT")
    bpy.ops.uv.smart_project(correct_aspect=False, island_margin=margin)
    for degrees in (30, 5):  # an island can wind over itself: those faces are projected again, more finely
        bpy.ops.uv.select_overlap()
        bpy.ops.uv.smart_project(angle_limit=math.radians(degrees), correct_aspect=False)
        bpy.ops.mesh.select_all(action="SELECT")
        bpy.ops.uv.average_islands_scale()
        bpy.ops.uv.pack_islands(margin_method="FRACTION", margin=margin, shape_method="AABB")
    # Exact shapes fill a fifth more of the image, and take seconds. With an exact margin too, minutes.
    if size >= 256 and face_count <= _MOST_FOR_EXACT_SHAPES:
        bpy.ops.uv.pack_islands(margin_method="ADD", margin=margin, shape_method="CONCAVE")
