"""Finds the point of the high mesh that each point of the low mesh stands for."""

import copy
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...core.arrays import Bools, Floats, Ints
from ..parallel import remembered
from ..surfaces.high import HighSurface
from ..surfaces.low import LowSurface
from ..surfaces.probes import scatter
from ..surfaces.samples import Samples, table
from ..surfaces.tracer import Hits, MakeTracer, cast_at_side
from ..vectors import dot, length, normalize
from . import distances
from .deskew import Deskew

_PROBES = 20_000
_MOST_NEIGHBOURS = 4  # that one ray brushes
_SECOND_TRY = 4  # times a found distance, for the rays that it left with nothing


@dataclass(frozen=True)
class Projected:
    hits: Hits  # none is a miss; `distance` is the signed height above the low mesh
    missed: Bools  # where the nearest surface stands in


class Projector:
    def __init__(
        self,
        low: LowSurface,
        high: HighSurface,
        make_tracer: MakeTracer,
        *,
        front: float | None,
        back: float | None,
        nearest_hit: bool,
        deskew: bool,
        sees_through: bool = True,
    ) -> None:
        self.low, self.high = low, high
        self.sees_through = sees_through  # to what lies beneath a clear material
        self._nearest: Callable[[Floats], Hits] | None = high.nearest
        self._finds_back = back is None
        self._nearest_hit = nearest_hit
        self._has_cage = low.part.cage is not None
        self._second_try = np.array(
            [[_SECOND_TRY if side is None else 1] for side in (front, back)], np.float32
        )
        # Just past float32's rounding, at the size of the coordinates.
        self.step = 4e-6 * max(low.size, float(np.abs(low.bounds).max()))
        self._deskew = Deskew(low) if deskew else None
        self._own_tracer = make_tracer(low.positions, low.vertices[:, ::-1] if low.mirrored else low.vertices)

        outward = low.averaged_normals
        if low.part.cage is not None:
            to_cage = low.part.cage[low.part.mesh.triangles] - low.origin - low.corners
            outward = to_cage + self.step * outward  # a cage may touch the mesh
            self._second_try[0] = 1
        self._rays = table(np.concatenate([low.corners, outward], axis=2))

        probes = scatter(low.areas, _PROBES).samples
        furthest = max(distances.FURTHEST * low.size, 2 * (front or 0))
        survey = self._survey(probes, furthest)
        reach = np.empty((*low.vertices.shape, 2), np.float32)
        found = distances.needed(high, survey, low.size, self.step) if None in (front, back) else ()
        for side, given in enumerate((front, back)):
            reach[..., side] = (
                distances.largest_around(found[side], probes.triangle, low.vertices)
                if given is None
                else given
            )
        if low.part.distance_weights is not None:
            reach *= low.corner_values(low.part.distance_weights)[..., None]
        if self._has_cage:
            reach[..., 0] = np.linalg.norm(outward, axis=2)
        self.reach = reach  # (triangles, 3, 2): front and back at each corner
        self.cage = low.corners + (outward if self._has_cage else outward * reach[..., :1])
        self._reach = table(reach)

        cramped = survey.room_outside < np.minimum(2 * probes.interpolate(self._reach)[0], 0.999 * furthest)
        cramped &= not self._has_cage
        self._cramped = distances.largest_around(cramped, probes.triangle, low.vertices).any(axis=1)

    @remembered
    def stretch(self) -> Floats:
        """(2, triangles): the length in the world of one unit of U, and of V."""
        (au, av), (bu, bv) = (self.low.uv[:, 1:] - self.low.uv[:, :1]).astype(np.float64).transpose(1, 2, 0)
        a, b = (self.low.corners[:, 1:] - self.low.corners[:, :1]).transpose(1, 2, 0)
        lengths = np.stack([length(a * bv - b * av), length(b * au - a * bu)])
        return (lengths / np.maximum(np.abs(au * bv - av * bu), 1e-20)).astype(np.float32)

    def with_nearest(self, nearest: Callable[[Floats], Hits] | None) -> "Projector":
        """With another search for the nearest surface. With none, a missed ray's hit is nonsense."""
        other = copy.copy(self)
        other._nearest = nearest
        return other

    def differs_from(self, other: "Projector") -> Bools | bool:
        """On which triangles the two cast other rays or use other frames. True for all."""
        own, their = self.low.part, other.low.part
        shared = (
            (self.low.vertices, other.low.vertices),
            (self.low.positions, other.low.positions),
            (own.matrix, their.matrix),
            (self._second_try, other._second_try),
            ((self._has_cage, self.sees_through), (other._has_cage, other.sees_through)),
        )
        if not all(np.array_equal(*both) for both in shared):
            return True
        return (self._per_triangle() != other._per_triangle()).any(axis=1)

    def search_boxes(self) -> tuple[Floats, Floats]:
        """The lowest and the highest corner of all that each triangle's rays can reach."""
        radii = (self.reach.max(axis=1) * self._second_try.T).max(axis=1, keepdims=True) + 8 * self.step
        return self.low.corners.min(axis=1) - radii, self.low.corners.max(axis=1) + radii

    def _per_triangle(self) -> Floats:
        part, count = self.low.part, len(self.reach)
        assert part.mesh.tangents is not None
        weights = np.ones(len(part.mesh.positions)) if part.deskew_weights is None else part.deskew_weights
        frames = (layer[part.mesh.triangles] for layer in (part.mesh.normals, part.mesh.tangents))
        layers = (self._rays.T, self.reach, self._cramped, self.low.corner_values(weights), *frames)
        return np.concatenate([layer.reshape(count, -1) for layer in layers], axis=1)

    def project(self, samples: Samples) -> Projected:
        points, directions, lengths = self._rays_at(samples)
        reach = np.maximum(samples.interpolate(self._reach), 0) + np.float32(self.step)
        front, back = reach
        cramped = np.flatnonzero(samples.spread(self._cramped))
        if self._has_cage:
            reach[0] = lengths
        elif cramped.size:
            front = front.copy()
            room = self._room(points[:, cramped], directions[:, cramped], 2 * front[cramped])
            front[cramped] = np.minimum(front[cramped], room)

        search = self._nearest_either_way if self._nearest_hit else self._outermost
        hits = search(points, directions, front, back)
        self._pass_neighbours(hits, cramped, samples, points, directions, back)
        lost = np.flatnonzero(~hits.found)
        if lost.size:
            front, back = reach[:, lost] * self._second_try
            hits.put(lost, self._nearest_either_way(points[:, lost], directions[:, lost], front, back))
        missed = ~hits.found
        lost = np.flatnonzero(missed)
        if lost.size and self._nearest:
            nearest = self._nearest(points[:, lost])
            nearest.distance = dot(self.high.position_at(nearest) - points[:, lost], directions[:, lost])
            hits.put(lost, nearest)
        return Projected(hits, missed)

    def beneath(self, samples: Samples, heights: Floats) -> Hits:
        """The next front face below each of these heights. A found distance only reached the outermost."""
        points, directions, _ = self._rays_at(samples)
        back = np.maximum(samples.interpolate(self._reach)[1], 0) + np.float32(self.step)
        if self._finds_back:
            furthest = np.full(len(samples), 2 * distances.FURTHEST * self.low.size, np.float32)
            inside = self._own_tracer.cast(points - 8 * self.step * directions, -directions, furthest)
            back = np.maximum(back, inside.distance / 2)
        below = heights - np.float32(self.step)
        return self._outermost(points, directions, below, np.maximum(back, -below))

    def _rays_at(self, samples: Samples) -> tuple[Floats, Floats, Floats]:
        rays = samples.interpolate(self._rays)
        points, lengths = rays[:3], length(rays[3:])
        directions: Floats = rays[3:] * (1 / np.maximum(lengths, 1e-30))
        if self._deskew:
            directions = self._deskew.straighten(samples, points, directions)
        return points, directions, lengths

    def _outermost(self, points: Floats, directions: Floats, front: Floats, back: Floats) -> Hits:
        origins = points + front * directions
        hits = cast_at_side(self.high.tracer, origins, -directions, front + back, self.step, front=True)
        hits.distance = front - hits.distance
        return hits

    def _nearest_either_way(self, points: Floats, directions: Floats, front: Floats, back: Floats) -> Hits:
        hits = self._outermost(points, directions, np.full_like(front, self.step), back)
        above = cast_at_side(self.high.tracer, points, directions, front, self.step, front=False)
        hits.put(
            np.arange(len(front)), above, above.found & (~hits.found | (above.distance < -hits.distance))
        )
        return hits

    def _pass_neighbours(
        self, hits: Hits, rays: Ints, samples: Samples, points: Floats, directions: Floats, back: Floats
    ) -> None:
        """A ray can slip past another part of the low mesh, and hit that part's high mesh.

        Such a hit is less than half as far from that part as from the ray's own face. The next one counts.
        """
        for _ in range(_MOST_NEIGHBOURS):
            rays = rays[hits.found[rays] & (hits.distance[rays] > self.step)]
            if not rays.size:
                return
            below = hits.distance[rays] - np.float32(self.step)
            beneath = self._outermost(points[:, rays], directions[:, rays], below, back[rays])
            rays, beneath = rays[beneath.found], beneath[np.flatnonzero(beneath.found)]
            if not rays.size:
                return
            own_normals = normalize(self.low.area_normals[samples.triangle[rays]].T)
            heights = hits.distance[rays] * dot(directions[:, rays], own_normals)
            foreign = self.low.nearest.find(self.high.position_at(hits[rays])).distance < heights / 2
            hits.put(rays, beneath, foreign)
            rays = rays[foreign]

    def _survey(self, probes: Samples, furthest: float) -> distances.Survey:
        points, directions, _ = self._rays_at(probes)
        reach = np.full(len(probes), furthest, np.float32)
        inside = self._own_tracer.cast(points - 8 * self.step * directions, -directions, reach).distance
        return distances.Survey(points, directions, self._room(points, directions, reach), inside)

    def _room(self, points: Floats, directions: Floats, reach: Floats) -> Floats:
        """How far out it is to the next part of the low mesh. What lies beyond belongs to that part."""
        hits = self._own_tracer.cast(points + 8 * self.step * directions, directions, reach)
        # A layer that faces the same way has its own details below it too: share the gap.
        return np.where(hits.facing > 0, hits.distance / 2, hits.distance)
