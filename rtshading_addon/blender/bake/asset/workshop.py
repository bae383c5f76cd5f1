"""A scene of our own, in which Blender's operators work without touching the user's selection or mode."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import cast

import bpy
import numpy as np

from ....core.arrays import Floats, Ints
from ...types import Object


class Workshop:
    def __init__(self) -> None:
        self.scene = bpy.data.scenes.new("RT Shading Workshop")
        self._layer = self.scene.view_layers[0]
        self.made: list[bpy.types.ID] = [self.scene]  # removed at the end

    def add(self, name: str, mesh: bpy.types.Mesh) -> Object:
        """An object, selected and active. It and its mesh go with the workshop."""
        added = bpy.data.objects.new(name, mesh)
        self.made += [added, mesh]
        self.scene.collection.objects.link(added)
        self._layer.update()
        added.select_set(True, view_layer=self._layer)
        self._layer.objects.active = added
        return cast(Object, added)

    def apply_modifiers(self, owner: bpy.types.Object) -> bpy.types.Mesh:
        self._layer.update()
        assert self._layer.depsgraph is not None
        owner.data = mesh = bpy.data.meshes.new_from_object(owner.evaluated_get(self._layer.depsgraph))
        owner.modifiers.clear()
        self.made.append(mesh)
        return mesh

    @contextmanager
    def as_context(self) -> Iterator[None]:
        active, members = self._layer.objects.active, list(self.scene.objects)
        with bpy.context.temp_override(
            scene=self.scene,
            view_layer=self._layer,
            active_object=active,
            object=active,
            selected_objects=members,
        ):
            yield


@contextmanager
def workshop() -> Iterator[Workshop]:
    opened = Workshop()
    try:
        yield opened
    finally:
        bpy.data.batch_remove(opened.made)
        bpy.context.view_layer.update()


def new_mesh(
    name: str, positions: Floats, corner_vertices: Ints, sizes: Ints | None = None
) -> bpy.types.Mesh:
    """Shaded smooth. With no `sizes`, its faces are triangles."""
    sizes = np.full(corner_vertices.size // 3, 3) if sizes is None else sizes
    mesh = bpy.data.meshes.new(name)
    mesh.vertices.add(len(positions))
    mesh.loops.add(corner_vertices.size)
    mesh.polygons.add(len(sizes))
    mesh.vertices.foreach_set("co", positions.astype(np.float32).ravel())
    mesh.loops.foreach_set("vertex_index", corner_vertices.astype(np.int32).ravel())
    mesh.polygons.foreach_set("loop_start", (np.cumsum(sizes) - sizes).astype(np.int32))
    mesh.update(calc_edges=True)
    mesh.shade_smooth()
    return mesh
