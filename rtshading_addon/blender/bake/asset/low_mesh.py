"""Makes a low mesh from high ones: joined, welded, reduced and unwrapped."""

import math
from collections.abc import Sequence
from typing import NamedTuple, cast

import bpy
import numpy as np

from ....baking.settings import MAX_SIZE
from ....baking.steps import Progress, Steps
from ....core.arrays import Floats, Ints
from ....core.errors import Error, require_whole
from ....core.names import low_name
from ....core.scene.looks import Look
from ...handles import Handle
from ...materials import read_look
from ...read.mesh import materials_of, read_array, read_geometry, scratch_mesh
from ...read.stand_ins import evaluated
from ...types import Material, Object
from ..history import remember
from ..read_low import require_sound
from .finishes import give_finishes
from .settle import settled
from .unwrap import packed_uvs
from .workshop import new_mesh, workshop

FEWEST_TRIANGLES, MOST_TRIANGLES = 4, 10_000_000
# Decimate has fixed thresholds, under which it ignores the shape. So all is reduced at one size.
_WORKING_SIZE = 100.0
_WELD_DISTANCE = 1e-5 * _WORKING_SIZE
_SHARP_ANGLE = math.radians(60)


class _Soup(NamedTuple):
    positions: Floats
    faces: Ints  # (n, 3)
    owners: Ints  # each face's material


def make_low(highs: Sequence[Handle], triangles: int, size: int) -> Steps[Object]:
    """`size` is that of the maps to come. The file changes in the last step, or not at all."""
    require_whole("triangles", triangles, FEWEST_TRIANGLES, MOST_TRIANGLES)
    require_whole("size", size, 1, MAX_SIZE)
    if not highs:
        raise Error("There is nothing to reduce. Select the high meshes.")
    yield Progress("Reading the meshes", 0)
    whole, looks = _joined([handle.get() for handle in highs])
    positions = whole.positions
    least, most = positions.min(axis=0), positions.max(axis=0)
    centre, scale = (least + most) / 2, float((most - least).max()) / _WORKING_SIZE
    if not scale:
        raise Error(f'"{highs[0].name}" has no size. Check that its scale is not zero.')

    yield Progress("Reducing", 0.1)
    whole = whole._replace(positions=(positions - centre) / scale)
    positions, faces, owners = _reduced(whole, triangles)
    if not len(faces):
        raise Error(f'"{highs[0].name}" has no faces with an area. Choose another mesh.')
    if len(whole.faces) > triangles:
        yield Progress("Reducing", 0.5)
        positions = settled(positions, faces, whole.positions, whole.faces)

    yield Progress("Unwrapping", 0.6)
    first = highs[0].get()
    with workshop() as shop:
        shop.made.append(draft := new_mesh("Draft", positions, faces))
        [uv] = packed_uvs([draft], size)
    origin = np.array(first.matrix_world.translation) if len(highs) == 1 else np.zeros(3)
    mesh = new_mesh(low_name(first.name), positions * scale + (centre - origin), faces)
    mesh.uv_layers.new(do_init=False).uv.foreach_set("vector", uv.ravel())
    give_finishes(mesh, looks, owners)
    mesh.set_sharp_from_angle(angle=_SHARP_ANGLE)
    low = cast(Object, bpy.data.objects.new(mesh.name, mesh))
    low.location = origin.tolist()
    bpy.context.scene.collection.objects.link(low)
    remember(low, (high.name for high in highs))
    bpy.context.view_layer.update()
    return low


def warnings_of(low: Object, triangles: int) -> list[str]:
    count = len(cast(bpy.types.Mesh, low.data).polygons)
    text = f'"{low.name}" has {count:,} triangles: with fewer, its parts and holes would not keep their shape'
    return [text] if count > triangles else []


def _joined(highs: list[Object]) -> tuple[_Soup, list[Look]]:
    """Every triangle of the objects and their instances, in the world."""
    positions, faces, owners, count = [], [], [], 0
    materials: dict[Material | None, int] = {}
    with evaluated(highs) as (depsgraph, stand_ins):
        names = {stand_in: high.name for stand_in, high in zip(stand_ins, highs, strict=True)}
        for instance in depsgraph.object_instances:
            name = names.get((instance.parent or instance.object).original)
            if name is None or instance.object.type != "MESH":
                continue
            with scratch_mesh(instance.object) as data:
                mesh = read_geometry(data)
            if len(mesh.triangles):
                require_sound(name, mesh)
                matrix = np.array(instance.matrix_world, np.float64)
                used, own = np.unique(mesh.corner_vertices[mesh.triangles], return_inverse=True)
                own = own.reshape(-1, 3)
                positions.append(mesh.positions[used] @ matrix[:3, :3].T + matrix[:3, 3])
                faces.append(count + (own[:, ::-1] if np.linalg.det(matrix) < 0 else own))
                originals = [each and each.original for each in materials_of(instance.object)]
                slots = np.array([materials.setdefault(each, len(materials)) for each in originals], np.int32)
                owners.append(slots[mesh.slots])
                count += len(used)
    if not faces:
        raise Error(f'"{highs[0].name}" has no faces. Add some, or choose another mesh.')
    return _Soup(np.concatenate(positions), np.concatenate(faces), np.concatenate(owners)), list(
        map(read_look, materials)
    )


def _reduced(whole: _Soup, triangles: int) -> _Soup:
    with workshop() as shop:
        draft = shop.add("Draft", data := new_mesh("Draft", whole.positions, whole.faces))
        data.attributes.new("owner", "INT", "FACE").data.foreach_set("value", whole.owners)
        # Importers split vertices at UV seams, and Decimate would tear the surface there.
        cast(bpy.types.WeldModifier, draft.modifiers.new("Weld", "WELD")).merge_threshold = _WELD_DISTANCE
        data = shop.apply_modifiers(draft)
        while (count := len(data.polygons)) > triangles:
            decimate = cast(bpy.types.DecimateModifier, draft.modifiers.new("Decimate", "DECIMATE"))
            decimate.ratio, decimate.use_collapse_triangulate = triangles / count, True
            data = shop.apply_modifiers(draft)
            data.validate()  # a small closed part ends as one triangle, twice
            if len(data.polygons) == count:
                break
        mesh = read_geometry(data)
        owners = read_array(data.attributes["owner"].data, "value", np.int32) if data.polygons else mesh.slots
    used, faces = np.unique(mesh.corner_vertices[mesh.triangles], return_inverse=True)
    return _Soup(mesh.positions[used].astype(np.float64), faces.reshape(-1, 3), owners)
