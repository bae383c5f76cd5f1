"""Turns a mesh and its height maps into geometry: displaced triangles, or prisms to march through."""

from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np

from ..arrays import Floats, Ints, corner_angles, sum_at, unit
from ..images.pixels import sample_bilinear
from .materials import Relief, Texture, Wrap
from .mesh import Mesh

MAX_TRIANGLES = 2_000_000
_QUARTERS = np.array([(0, 3, 5), (3, 1, 4), (5, 4, 2), (3, 4, 5)])  # of three corners, then three midpoints
# Corners 0 to 2 are the top, and 3 to 5 the bottom. Each side is split one way or the other.
_CAPS = np.array([(0, 1, 2), (5, 4, 3)])
_SIDES = np.array(
    [
        [[(a, a + 3, b + 3), (a, b + 3, b)], [(a, a + 3, b), (b, a + 3, b + 3)]]
        for a, b in ((0, 1), (1, 2), (2, 0))
    ]
)


def affordable_levels(mesh: Mesh, wanted: int) -> int:
    return next(
        (level for level in range(wanted, 0, -1) if len(mesh.triangles) * 4**level <= MAX_TRIANGLES), 0
    )


def displaced(
    mesh: Mesh, reliefs: Mapping[int, Relief], levels: int, heights_of: Callable[[Texture], Floats]
) -> Mesh:
    """`reliefs` are by slot. The corners of a vertex move together, so no seam or hard edge opens."""
    positions, outward, vertices = _welded(mesh)
    points = np.column_stack([positions, outward])
    layers = {name: values[mesh.triangles] for name, values in mesh.corner_layers.items()}
    slots = mesh.slots
    for _ in range(levels):
        ends = np.sort(np.stack([vertices, np.roll(vertices, -1, axis=1)]), axis=0).astype(np.int64)
        edges, middles = np.unique(ends[0] << 32 | ends[1], return_inverse=True)
        vertices = np.hstack([vertices, len(points) + middles.reshape(-1, 3)])[:, _QUARTERS].reshape(-1, 3)
        points = np.vstack([points, (points[edges >> 32] + points[edges & 0xFFFFFFFF]) / 2])
        layers = {name: _quartered(values) for name, values in layers.items()}
        slots = slots.repeat(4)

    lifts = np.zeros(vertices.shape, np.float32)
    for slot, relief in reliefs.items():
        uv = layers["uv"][slots == slot].reshape(-1, 2)
        placement = np.reshape(relief.texture.placement, (2, 3))
        uv = np.nan_to_num(placement[:, :2] @ uv.T + placement[:, 2:])
        heights = sample_bilinear(heights_of(relief.texture), uv, repeat=relief.texture.wrap == Wrap.REPEAT)
        lifts[slots == slot] = (relief.offset + relief.scale * (heights[0] - 1)).reshape(-1, 3)
    uses = np.bincount(vertices.ravel(), minlength=len(points)).clip(1)
    lift = sum_at(vertices, lifts, len(points)) / uses[:, None]
    return Mesh(
        positions=(points[:, :3] + lift * unit(points[:, 3:])).astype(np.float32),
        corner_vertices=vertices.ravel().astype(np.int32),
        triangles=np.arange(vertices.size, dtype=np.int32).reshape(-1, 3),
        slots=slots,
        **{name: values.reshape(vertices.size, -1) for name, values in layers.items()},
    )


def with_prisms(mesh: Mesh, reliefs: Mapping[int, Relief]) -> Mesh:
    """Each triangle of those slots becomes the closed prism that its heights lie in."""
    assert mesh.uv is not None
    chosen = np.isin(mesh.slots, list(reliefs))
    positions, outward, vertices = _welded(mesh)
    outward = outward[vertices[chosen]]
    sizes = np.zeros((mesh.slots.max() + 1, 2), np.float32)
    for slot in set(reliefs) & set(range(len(sizes))):
        sizes[slot] = reliefs[slot].offset, max(reliefs[slot].scale, 1e-5)
    offsets, depths = sizes[mesh.slots[chosen]].T[..., None, None]
    corners, count = mesh.triangles[chosen], int(chosen.sum())
    tops, downs = positions[vertices[chosen]] + offsets * outward, -depths * outward

    # Two neighbours must split their shared side along the same diagonal.
    falling = (vertices[chosen] > np.roll(vertices[chosen], -1, axis=1)).astype(np.intp)
    faces = np.hstack([np.tile(_CAPS, (count, 1, 1)), _SIDES[np.arange(3), falling].reshape(count, 6, 3)])
    own = np.arange(6 * count).reshape(-1, 6)
    sources = np.concatenate([np.arange(len(mesh.normals)), np.tile(corners, 2).ravel()])
    tangents = np.zeros((len(mesh.normals), 4)) if mesh.tangents is None else mesh.tangents
    uv = mesh.uv[corners]
    columns = [
        tops,
        uv[..., :1],
        downs,
        uv[..., 1:],
        mesh.normals[corners],
        0 * uv[..., :1],
        tangents[corners],
    ]
    new_triangles = len(mesh.normals) + own[:, :1, None] + faces
    layers = {name: values[sources] for name, values in mesh.corner_layers.items()}
    layers["prism_index"] = np.append(np.zeros(len(mesh.normals)), own // 6)[:, None]
    prisms = Mesh(
        positions=np.vstack([mesh.positions, np.hstack([tops, tops + downs]).reshape(-1, 3)]).astype(
            np.float32
        ),
        corner_vertices=np.append(mesh.corner_vertices, len(mesh.positions) + own).astype(np.int32),
        triangles=np.vstack([mesh.triangles[~chosen], new_triangles.reshape(-1, 3)]).astype(np.int32),
        slots=np.append(mesh.slots[~chosen], mesh.slots[chosen].repeat(8)),
        **layers,
    )
    return replace(prisms, prisms=np.concatenate(columns, axis=2).reshape(count, 12, 4))


def _welded(mesh: Mesh) -> tuple[Floats, Floats, Ints]:
    """Importers split vertices at seams. Gives the distinct ones, their normals, and each triangle's."""
    positions, welded = np.unique(mesh.positions, axis=0, return_inverse=True)
    vertices = welded.reshape(-1)[mesh.triangle_vertices]
    weighted = mesh.normals[mesh.triangles] * corner_angles(positions[vertices])[..., None]
    return positions, unit(sum_at(vertices, weighted, len(positions))), vertices


def _quartered(values: Floats) -> Floats:
    six = np.concatenate([values, (values + np.roll(values, -1, axis=1)) / 2], axis=1)
    return six[:, _QUARTERS].reshape(-1, 3, values.shape[2])
