"""The low mesh: where the rays start, and the frame that normals are written in."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...core.arrays import (
    Bools,
    Floats,
    Ints,
    connected,
    corner_angles,
    is_mirrored,
    normal_matrix,
    sum_at,
    transform_points,
    unit,
)
from ...core.scene.mesh import Mesh
from ..vectors import cross, dot, normalize, transform
from .nearest import NearestSurface
from .samples import Samples, table


@dataclass(frozen=True, eq=False)
class LowPart:
    name: str
    mesh: Mesh  # with UVs and tangents
    matrix: Floats
    faces: Ints  # (triangles,) the polygon that each comes from
    uv_map: str = ""
    cage: Floats | None = None  # (corners, 3), in world space
    distance_weights: Floats | None = None  # (vertices,)
    deskew_weights: Floats | None = None  # (vertices,)
    materials: tuple[str, ...] = ("",)  # by slot


class LowSurface:
    """In world axes, around `origin`."""

    def __init__(self, part: LowPart, origin: Floats) -> None:
        mesh = part.mesh
        assert mesh.uv is not None and mesh.tangents is not None
        self.part = part
        self.origin = origin
        self.uv = mesh.uv[mesh.triangles]
        points = transform_points(part.matrix.astype(np.float64), mesh.positions) - origin
        # Importers split vertices along seams and hard edges; rays must not split there.
        self.positions, welded = np.unique(points.astype(np.float32), axis=0, return_inverse=True)
        self.vertices = welded.reshape(-1)[mesh.triangle_vertices].astype(np.int32)
        self.corners = self.positions[self.vertices]
        self.bounds = np.array([self.corners.min(axis=(0, 1)), self.corners.max(axis=(0, 1))])
        self.size = float(np.linalg.norm(self.bounds[1] - self.bounds[0]))

        self.mirrored = bool(is_mirrored(part.matrix))
        edges = (self.corners[:, 1:] - self.corners[:, :1]).astype(np.float64)
        self.area_normals = np.cross(edges[:, 0], edges[:, 1]) * (-0.5 if self.mirrored else 0.5)
        self.areas = np.linalg.norm(self.area_normals, axis=1)

        self._frame = table(np.concatenate([mesh.normals, mesh.tangents[:, :3]], axis=1)[mesh.triangles])
        self._signs = np.where(mesh.tangents[mesh.triangles, 3].sum(axis=1) < 0, -1, 1).astype(np.float32)
        linear = part.matrix[:3, :3]
        self._to_object = linear.T / max(np.abs(linear).max(), 1e-30)

    @cached_property
    def averaged_normals(self) -> Floats:
        """(triangles, 3, 3): each vertex's faces, weighted by their angle at it, as Blender does."""
        face_normals = unit(self.area_normals)[:, None]
        sums = sum_at(self.vertices, face_normals * corner_angles(self.corners)[..., None])
        averaged = unit(sums)[self.vertices]
        # Faces that lie back to back cancel out. A face with no area has no normal of its own.
        sound = (averaged * face_normals).sum(axis=2, keepdims=True) > 0.05
        result = np.where(sound | ~face_normals.any(axis=2, keepdims=True), averaged, face_normals)
        return np.where(result.any(axis=2, keepdims=True), result, (0, 0, 1)).astype(np.float32)

    @cached_property
    def cards(self) -> Bools:
        """(triangles,): in a piece that is a sheet, as for a leaf or a fence, and not the skin of a solid."""
        starts, ends = self.vertices.ravel(), np.roll(self.vertices, 1, axis=1).ravel()
        pieces = connected(starts, ends, len(self.positions))[self.vertices[:, 0]]
        edges = np.minimum(starts, ends).astype(np.int64) << 32 | np.maximum(starts, ends)
        _, edge, uses = np.unique(edges, return_inverse=True, return_counts=True)
        lengths = np.linalg.norm(self.positions[starts] - self.positions[ends], axis=1)
        rim, area = (
            np.bincount(pieces.repeat(3), lengths * (uses[edge] == 1)),
            np.bincount(pieces, self.areas),
        )
        volume = np.bincount(pieces, (self.corners[:, 0] * self.area_normals).sum(axis=1)) / 3
        # A square's rim² is 16 areas, and a bowl's 6. A card with faces on both sides has no rim.
        return ((rim**2 > 4 * area) | ((rim == 0) & (np.abs(volume) < 1e-5 * area**1.5)))[pieces]

    @cached_property
    def nearest(self) -> NearestSurface:
        return NearestSurface(self.positions, self.vertices)

    def corner_values(self, per_vertex: Floats) -> Floats:
        """(triangles, 3) from a value for each of the mesh's own vertices."""
        return per_vertex[self.part.mesh.triangle_vertices]

    def frame_at(self, samples: Samples) -> tuple[Floats, Floats, Floats]:
        """The normal and tangent, in object space and not normalised, and the bitangent's sign."""
        frame = samples.interpolate(self._frame)
        return frame[:3], frame[3:], samples.spread(self._signs)

    def encode(self, normals: Floats, samples: Samples, space: str) -> Floats:
        """World normals as unit vectors in `space`."""
        if space != "WORLD":
            normals = transform(self._to_object, normals)
        if space == "TANGENT":
            n, t, sign = self.frame_at(samples)
            # The inverse of [T B N] with B = sign N × T, times |N × T|², which normalising removes.
            along_t, along_n, skew = dot(normals, t), dot(normals, n), dot(n, t)
            x = along_t * dot(n, n) - along_n * skew
            z = along_n * dot(t, t) - along_t * skew
            normals = np.stack([x, sign * dot(normals, cross(n, t)), z])
        return normalize(normals)

    def decode(self, normals: Floats, samples: Samples, space: str) -> Floats:
        """The reverse of `encode`, as the viewport does it."""
        if space == "TANGENT":
            n, t, sign = self.frame_at(samples)
            normals = normals[0] * t + normals[1] * sign * cross(n, t) + normals[2] * n
        if space != "WORLD":
            normals = transform(normal_matrix(self.part.matrix), normals)
        return normalize(normals)
