"""A mesh as plain arrays."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Floats, Ints, sum_at

# For each modifier by name, and for the object itself under "": properties and the values that they get.
Changes = Mapping[str, Mapping[str, bool | int]]


@dataclass(frozen=True, eq=False)
class Mesh:
    """Object space, float32 and int32. The optional layers are there only where they are needed."""

    positions: Floats  # (vertices, 3)
    corner_vertices: Ints  # (corners,)
    triangles: Ints  # (triangles, 3) corner indices
    slots: Ints  # (triangles,) material slot
    normals: Floats  # (corners, 3)
    uv: Floats | None = None  # (corners, 2), for the maps that are not the look's; the tangents belong to it
    tangents: Floats | None = None  # (corners, 4): MikkTSpace tangent and bitangent sign
    flow: Floats | None = None  # (corners, 3): the anisotropic models' tangent; zero where there is none
    color_uv: Floats | None = None  # (corners, 2) each, for the look's textures
    second_uv: Floats | None = None
    third_uv: Floats | None = None
    colors: Floats | None = None  # (corners, 4), scene-linear
    u_gradient: Floats | None = None  # (corners, 3): how fast U grows along each axis, for height maps
    v_gradient: Floats | None = None
    prism_index: Floats | None = None  # (corners, 1), into `prisms`
    prisms: Floats | None = None  # (prisms, 12, 4), as glsl/surface/prisms.glsl reads them

    @property
    def triangle_vertices(self) -> Ints:
        return self.corner_vertices.take(self.triangles)

    @property
    def corner_layers(self) -> dict[str, Floats]:
        names = (
            "normals",
            "uv",
            "tangents",
            "flow",
            "color_uv",
            "second_uv",
            "third_uv",
            "colors",
            "u_gradient",
            "v_gradient",
            "prism_index",
        )
        return {name: values for name in names if (values := getattr(self, name)) is not None}

    @cached_property
    def bounds(self) -> Floats:
        """(2, 3)."""
        return np.array([(axis.min(), axis.max()) for axis in self.positions.T]).T

    @cached_property
    def plane(self) -> Floats | None:
        """(4,) with a unit normal, if all of the mesh lies in it."""
        points = self.positions.astype(np.float64)
        some = points[:: 1 + len(points) // 1000]
        centre = some.mean(axis=0)
        normal = np.linalg.eigh((some - centre).T @ (some - centre))[1][:, 0]
        is_flat = np.ptp(points @ normal) <= 1e-4 * np.linalg.norm(self.bounds[1] - self.bounds[0])
        return np.append(normal, -normal @ centre) if is_flat else None

    @cached_property
    def closed_slots(self) -> frozenset[int]:
        """Those whose faces' areas cancel out, as a body's do and a sheet's do not."""
        a, b, c = self.positions[self.triangle_vertices.T].astype(np.float64)
        areas = np.cross(b - a, c - a)
        left = np.linalg.norm(sum_at(self.slots, areas), axis=1)
        return frozenset(
            np.flatnonzero(left < 0.05 * np.bincount(self.slots, np.linalg.norm(areas, axis=1))).tolist()
        )

    @cached_property
    def sag(self) -> float:
        """About how far the smooth surface that the normals describe bulges above the triangles."""
        some = self.triangles[:: 1 + len(self.triangles) // 500]
        points, normals = self.positions[self.corner_vertices[some]], self.normals[some]
        bulges = ((points - np.roll(points, 1, axis=1)) * (normals - np.roll(normals, 1, axis=1))).sum(axis=2)
        return float(np.sort(bulges.clip(0).max(axis=1))[3 * len(some) // 4] / 4)
