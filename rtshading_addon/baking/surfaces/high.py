"""The high meshes of one pair, joined into one surface that rays can hit."""

import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...core.arrays import Floats, Ints, is_mirrored, normal_matrix, transform_points
from ...core.scene.materials import BaseColor
from ...core.scene.mesh import Mesh
from .nearest import NearestSurface
from .tracer import Hits, MakeTracer, Tracer


@dataclass(frozen=True)
class Paint:
    """What a material slot looks like."""

    name: str = ""
    base: BaseColor = BaseColor()
    pixels: Floats | None = None  # (height, width, 3) scene-linear, of the base colour's texture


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
        first_corners = _starts([len(part.mesh.normals) for part in parts])

        self.positions = self.join(self._positions)
        self.normals = self.join(_world_normals)
        self.corners = _join_indices([_outward(part) for part in parts], first_corners)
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

    def position_at(self, hits: Hits) -> Floats:
        return blend(self.positions, self.vertices, hits)

    def corner_values_at(self, values: Floats, hits: Hits) -> Floats:
        return blend(values, self.corners, hits)

    def _positions(self, part: HighPart) -> Floats:
        matrix = part.matrix.astype(np.float64)
        matrix[:3, 3] -= self.origin
        return transform_points(matrix.astype(np.float32), part.mesh.positions)


def blend(values: Floats, indices: Ints, hits: Hits) -> Floats:
    """(channels, n) from the (any, channels) values that each triangle's three indices name."""
    first, second, third = values.take(indices.take(hits.triangle, axis=0), axis=0).transpose(1, 2, 0)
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
