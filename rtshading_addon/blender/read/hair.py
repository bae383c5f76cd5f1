"""Reads hair curves."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from bpy.types import Curves

from ...core.arrays import Floats, Ints, ramps
from ...core.scene.mesh import Mesh
from ...core.scene.strands import strand_mesh
from .layers import Layers
from .mesh import read_array

MAX_POINTS = 700_000  # about four million triangles
_SMOOTHED_POINTS = 150_000
_RADIUS = 0.005  # Cycles', where the curves have none
_CATMULL_ROM = np.array([(0, 2, 0, 0), (-1, 0, 1, 0), (2, -5, 4, -1), (-1, 3, -3, 1)], np.float32) / 2


@dataclass(frozen=True, eq=False)
class Hair:
    points: Floats
    radii: Floats
    counts: Ints  # of each strand's points
    slots: Ints  # by strand
    sources: Ints  # for each point, the nearest of the curves' own
    strands: Ints  # and its curve


def thinning(data: Curves) -> int:
    """One in so many strands is drawn, and is as much thicker."""
    return max(-(-len(data.points) // MAX_POINTS), 1)


def read_hair(data: Curves) -> Hair:
    """Along Catmull-Rom splines through the points, as Cycles draws it."""
    offsets = read_array(data.curve_offset_data, "value", np.int32)
    positions = np.nan_to_num(read_array(data.position_data, "vector", np.float32, 3), posinf=0, neginf=0)
    owners, sizes = np.arange(len(offsets) - 1), np.diff(offsets)
    radii = _attribute(data, "radius", "value", 1, np.arange(len(positions)), owners.repeat(sizes))
    controls = np.column_stack([positions, np.full(len(positions), _RADIUS) if radii is None else radii])

    pieces = int(np.clip(_SMOOTHED_POINTS // max(len(positions), 1), 1, 4))
    kept = np.flatnonzero(sizes > 1)[:: thinning(data)]
    counts = (sizes[kept] - 1) * pieces + 1
    strands, along = kept.repeat(counts), ramps(counts)
    four = (along[:, None] // pieces + np.arange(-1, 3)).clip(0, sizes[strands, None] - 1)
    weights = (along % pieces / pieces)[:, None] ** np.arange(4) @ _CATMULL_ROM
    points = np.einsum("nk,nkc->nc", weights, controls[offsets[strands, None] + four]).astype(np.float32)
    slots = np.zeros(len(owners), np.int32)
    if (layer := data.attributes.get("material_index")) and layer.domain == "CURVE":
        slots = read_array(layer.data, "value", np.int32).clip(0, max(len(data.materials) - 1, 0))
    nearest = offsets[strands] + (along + pieces // 2) // pieces
    return Hair(points[:, :3], points[:, 3].clip(0) * thinning(data), counts, slots[kept], nearest, strands)


def hair_mesh(data: Curves, layers: Sequence[Layers], made_uv: Mapping[str, Floats]) -> Mesh:
    """An image lies on it as on the surface that it grows from."""
    hair = read_hair(data)
    uv = _attribute(data, "surface_uv_coordinate", "vector", 2, hair.sources, hair.strands)
    for made in made_uv.values():
        uv = np.where(made.any(axis=1, keepdims=True), made, 0 if uv is None else uv)
    name = next((slot.colors for slot in layers if slot.colors), "")
    colors = _attribute(data, name, "color", 4, hair.sources, hair.strands)
    return strand_mesh(hair.points, hair.radii, np.append(0, np.cumsum(hair.counts)), hair.slots, uv, colors)


def _attribute(data: Curves, name: str, field: str, width: int, points: Ints, curves: Ints) -> Floats | None:
    layer = data.attributes.get(name)
    kinds = {1: ("FLOAT",), 2: ("FLOAT2",), 4: ("FLOAT_COLOR", "BYTE_COLOR")}[width]
    if layer is None or layer.data_type not in kinds:
        return None
    return read_array(layer.data, field, np.float32, width)[points if layer.domain == "POINT" else curves]
