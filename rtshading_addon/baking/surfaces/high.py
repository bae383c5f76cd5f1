"""The high meshes of one pair, joined into one surface that rays can hit."""

import threading
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ...core.arrays import Floats, Ints, is_mirrored, normal_matrix, transform_points
from ...core.scene.looks import Look, Plain
from ...core.scene.mesh import Mesh
from ..vectors import cross
from .bitmaps import Bitmap
from .nearest import NearestSurface
from .tracer import Hits, MakeTracer, Tracer


@dataclass(frozen=True, eq=False)
class Paint:
    """A material on one mesh, with the layers and the images that its plain inputs name."""

    look: Look = Look()
    uvs: Mapping[str, Floats] = field(default_factory=dict)  # (corners, 2)
    colors: Mapping[str, Floats] = field(default_factory=dict)  # (corners, 4)
    tangents: Floats | None = None  # (corners, 7), for the normal map: tangent, sign and normal
    bitmaps: Mapping[int, Bitmap] = field(default_factory=dict)  # by `Texture.image`

    @property
    def is_opaque(self) -> bool:
        alpha = self.look.alpha
        return isinstance(alpha, Plain) and alpha.constant is not None and alpha.constant[0] >= 1


@dataclass(frozen=True, eq=False)
class HighPart:
    """An object, or one instance."""

    name: str
    mesh: Mesh
    matrix: Floats
    paints: tuple[Paint, ...] = (Paint(),)  # by slot
    vertex_colors: Floats | None = None  # (corners, 4), whether or not a material uses them


class HighSurface:
    def __init__(self, parts: Sequence[HighPart], make_tracer: MakeTracer) -> None:
        self.parts = parts
        # Rays are float32, so all of a bake happens around a point nearby and not the world's origin.
        vertices = parts[0].mesh.positions
        self.origin = transform_points(parts[0].matrix.astype(np.float64), np.nan_to_num(vertices[0]))
        self._first_triangles = _starts([len(part.mesh.triangles) for part in parts])
        self._first_corners = _starts([len(part.mesh.normals) for part in parts])

        self.positions = self.join(self._positions)
        self.normals = self.join(_world_normals)
        self.corners = _join_indices([_outward(part) for part in parts], self._first_corners)
        corner_vertices = _join_indices(
            [part.mesh.corner_vertices for part in parts],
            _starts([len(part.mesh.positions) for part in parts]),
        )
        self.vertices = corner_vertices.take(self.corners)
        self._make_tracer = make_tracer
        self._nearest: NearestSurface | None = None
        self._lock = threading.Lock()

    @cached_property
    def tracer(self) -> Tracer:
        return self._make_tracer(self.positions, self.vertices)

    @cached_property
    def bounds(self) -> Floats:
        return np.array([(axis.min(), axis.max()) for axis in self.positions.T]).T

    def nearest(self, points: Floats) -> Hits:
        with self._lock:  # built at the first miss, which most bakes never have
            self._nearest = self._nearest or NearestSurface(self.positions, self.vertices)
        return self._nearest.find(points)

    def join(self, layer: Callable[[HighPart], np.ndarray]) -> np.ndarray:
        layers = [layer(part) for part in self.parts]
        return layers[0] if len(layers) == 1 else np.concatenate(layers)

    def part_at(self, hits: Hits) -> Ints:
        return np.searchsorted(self._first_triangles, hits.triangle, side="right") - 1

    def own_corners_at(self, hits: Hits) -> Ints:
        """(n, 3), counted within each part's mesh."""
        corners = self.corners.take(hits.triangle, axis=0)
        return corners if len(self.parts) == 1 else corners - self._first_corners[self.part_at(hits), None]

    def area_normals_at(self, triangles: Ints) -> Floats:
        """Twice as long as each face is large."""
        a, b, c = self.positions[self.vertices[triangles]].astype(np.float64).transpose(1, 2, 0)
        return cross(b - a, c - a)

    def position_at(self, hits: Hits) -> Floats:
        return blend(self.positions, self.vertices.take(hits.triangle, axis=0), hits)

    def corner_values_at(self, values: Floats, hits: Hits) -> Floats:
        return blend(values, self.corners.take(hits.triangle, axis=0), hits)

    def _positions(self, part: HighPart) -> Floats:
        matrix = part.matrix.astype(np.float64)
        matrix[:3, 3] -= self.origin
        return transform_points(matrix.astype(np.float32), part.mesh.positions)


def blend(values: Floats, indices: Ints, hits: Hits) -> Floats:
    """(channels, n) from the (any, channels) values that each hit's three indices name."""
    first, second, third = values.take(indices, axis=0).transpose(1, 2, 0)
    result = np.multiply(first, 1 - hits.u - hits.v, order="C")
    result += np.multiply(second, hits.u, order="C")
    result += np.multiply(third, hits.v, order="C")
    return result


def _world_normals(part: HighPart) -> Floats:
    matrix = normal_matrix(part.matrix)
    return part.mesh.normals if np.array_equal(matrix, np.eye(3)) else part.mesh.normals @ matrix.T


def _outward(part: HighPart) -> Ints:
    return part.mesh.triangles[:, ::-1] if is_mirrored(part.matrix) else part.mesh.triangles


def _starts(counts: list[int]) -> Ints:
    return np.cumsum([0, *counts[:-1]], dtype=np.int32)


def _join_indices(indices: list[Ints], starts: Ints) -> Ints:
    if len(indices) == 1:
        return np.ascontiguousarray(indices[0])
    return np.concatenate([own + start for own, start in zip(indices, starts, strict=True)])
