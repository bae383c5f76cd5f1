"""Chooses the ray tracer: Embree, or Blender's own where Embree has no wheel."""

from functools import cache

import numpy as np
from mathutils.bvhtree import BVHTree

from ...baking.surfaces.tracer import Hits, MakeTracer
from ...baking.vectors import cross, dot
from ...core.arrays import Bools, Floats, Ints


@cache
def best_tracer() -> MakeTracer:
    try:
        from ...baking.surfaces.embree import EmbreeTracer
    except ImportError:
        return BlenderTracer
    return EmbreeTracer


class BlenderTracer:
    """One Python call a ray, so many times slower."""

    thread_safe = False

    def __init__(self, positions: Floats, triangles: Ints) -> None:
        self._positions, self._triangles = positions, triangles
        self._tree = BVHTree.FromPolygons(positions.tolist(), triangles.tolist(), all_triangles=True)

    def cast(self, origins: Floats, directions: Floats, reach: Floats) -> Hits:
        found = list(map(self._tree.ray_cast, origins.T.tolist(), directions.T.tolist(), reach.tolist()))
        triangle = np.array([-1 if hit[2] is None else hit[2] for hit in found], np.int32)
        distance = np.where(triangle < 0, reach, np.array([hit[3] or 0 for hit in found])).astype(np.float32)

        a, b, c = self._positions[self._triangles[triangle]].astype(np.float64).transpose(1, 2, 0)
        normal, offset = cross(b - a, c - a), origins + distance * directions - a
        scale = (triangle >= 0) / np.maximum(dot(normal, normal), 1e-100)
        u, v = (dot(area, normal) * scale for area in (cross(offset, c - a), cross(b - a, offset)))
        facing = np.sign(dot(normal, directions)) * (triangle >= 0)
        return Hits(triangle, u.astype(np.float32), v.astype(np.float32), distance, facing.astype(np.float32))

    def occluded(self, origins: Floats, directions: Floats, reach: Floats | float) -> Bools:
        return self.cast(origins, directions, np.full(origins.shape[1], reach, np.float32)).found
