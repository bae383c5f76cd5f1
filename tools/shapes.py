"""Objects built in code, for the demo, the benchmarks and the tests."""

from collections.abc import Callable, Sequence
from typing import Literal, TypeVar, cast

import bpy
import numpy as np
from numpy.typing import ArrayLike, NDArray
from mathutils import Vector

from rtshading_addon.blender.types import Material, Object

Grid = NDArray[np.float64]
Formula = Callable[[Grid, Grid], Sequence[ArrayLike]]  # (u, v) to (x, y, z)
Height = Callable[[Grid, Grid], Grid | float]
Aimed = TypeVar("Aimed", bound=bpy.types.Object)
Shaded = TypeVar("Shaded", Object, Material)


def add(name: str, data: bpy.types.ID | None, location: Sequence[float] = (0, 0, 0)) -> Object:
    added = bpy.data.objects.new(name, data)
    added.location = location
    bpy.context.scene.collection.objects.link(added)
    return cast(Object, added)


def surface(
    name: str, formula: Formula, columns: int, rows: int, *, wrap: str = "", smooth: bool = True
) -> Object:
    """Quads over the unit UV square. `wrap` names the directions, "u" and "v", in which it closes."""
    across, up = columns + ("u" not in wrap), rows + ("v" not in wrap)
    v, u = np.mgrid[:up, :across]
    positions = np.stack(np.broadcast_arrays(*formula(u / columns, v / rows)), axis=-1)
    row, column = np.mgrid[:rows, :columns][..., None] + np.array([[0, 0, 1, 1], [0, 1, 1, 0]])[:, None, None]

    mesh = bpy.data.meshes.new(name)
    mesh.vertices.add(across * up)
    mesh.loops.add(row.size)
    mesh.polygons.add(rows * columns)
    mesh.vertices.foreach_set("co", positions.astype(np.float32).ravel())
    mesh.loops.foreach_set("vertex_index", (row % up * across + column % across).astype(np.int32).ravel())
    mesh.polygons.foreach_set("loop_start", np.arange(0, row.size, 4, dtype=np.int32))
    mesh.update(calc_edges=True)
    uv = np.stack([column / columns, row / rows], axis=-1)
    mesh.uv_layers.new().uv.foreach_set("vector", uv.astype(np.float32).ravel())
    (mesh.shade_smooth if smooth else mesh.shade_flat)()
    return add(name, mesh)


def sheet(name: str, height: Height = lambda x, y: 0.0, cuts: int = 1, *, smooth: bool = True) -> Object:
    """From -1 to 1 in x and y, facing up."""
    return surface(
        name, lambda u, v: (2 * u - 1, 2 * v - 1, height(2 * u - 1, 2 * v - 1)), cuts, cuts, smooth=smooth
    )


def torus(name: str, columns: int, rows: int, relief: Height = lambda u, v: 0.0) -> Object:
    def formula(u: Grid, v: Grid) -> Sequence[ArrayLike]:
        radius = 0.4 + relief(u, v)
        ring = 1 + radius * np.cos(2 * np.pi * v)
        return ring * np.cos(2 * np.pi * u), ring * np.sin(2 * np.pi * u), radius * np.sin(2 * np.pi * v)

    return surface(name, formula, columns, rows, wrap="uv")


def woven(u: Grid, v: Grid) -> Grid:
    """A basket weave for `torus`."""
    a, b = 2 * np.pi * (12 * u + 4 * v), 2 * np.pi * (12 * u - 4 * v)
    over = np.abs(np.cos(a)) ** 0.6 * (1.6 + np.cos(b) * np.sign(np.cos(a)))
    under = np.abs(np.cos(b)) ** 0.6 * (1.6 - np.cos(a) * np.sign(np.cos(b)))
    return 0.014 * (np.maximum(over, under) - 1.6)


def sphere(
    name: str, radius: float = 1.0, location: Sequence[float] = (0, 0, 0), segments: int = 64
) -> Object:
    bpy.ops.mesh.primitive_uv_sphere_add(
        segments=segments, ring_count=segments // 2, radius=radius, location=location
    )
    added = cast(Object, bpy.context.object)
    added.name = name
    added.data.shade_smooth()
    return added


def aim(aimed: Aimed, target: Sequence[float] = (0, 0, 0)) -> Aimed:
    x, y, z = aimed.location - Vector(target)
    aimed.rotation_euler = (np.arctan2(np.hypot(x, y), z), 0, np.arctan2(x, -y) if x or y else 0)
    return aimed


def light(
    kind: Literal["POINT", "SUN", "SPOT", "AREA"],
    location: Sequence[float],
    energy: float,
    **settings: object,
) -> Object:
    """Aimed at the origin, and a true point or direction unless the settings give it a size."""
    data = bpy.data.lights.new(kind.title(), kind)
    sharp = {"angle": 0.0} if kind == "SUN" else {"shadow_soft_size": 0.0}
    for name, value in {"energy": energy, **sharp, **settings}.items():
        setattr(data, name, value)
    return aim(add(data.name, data, location))


def camera(
    location: Sequence[float], target: Sequence[float] = (0, 0, 0), *, width: float | None = None
) -> Object:
    """The scene's camera. With a `width` it is orthographic."""
    data = bpy.data.cameras.new("Camera")
    if width:
        data.type, data.ortho_scale = "ORTHO", width
    added = bpy.context.scene.camera = aim(add("Camera", data, location), target)
    return added


def world(color: Sequence[float]) -> bpy.types.World:
    made = bpy.data.worlds.new("World")
    bpy.context.scene.world = made
    if not made.node_tree:
        made.use_nodes = True
    made.node_tree.nodes["Background"].inputs["Color"].default_value = (*color, 1)
    return made


def shade(shaded: Shaded, model: str, **settings: object) -> Shaded:
    for name, value in {"model": model, **settings}.items():
        setattr(shaded.rtshading, name, value)
    return shaded


def select(active: bpy.types.Object, *others: bpy.types.Object) -> None:
    layer = bpy.context.view_layer
    layer.update()
    for member in layer.objects:
        member.select_set(member == active or member in others)
    layer.objects.active = active


def forget_folders() -> None:
    """So that a saved file names no folder of the machine that made it."""
    for space in (space for screen in bpy.data.screens for area in screen.areas for space in area.spaces):
        if isinstance(space, bpy.types.SpaceFileBrowser) and space.params:
            space.params.directory = b"//"
