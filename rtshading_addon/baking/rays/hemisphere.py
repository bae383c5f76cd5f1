"""Rays over the hemisphere: occlusion and the bent normal above the surface, and thickness below it."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...core.arrays import Floats, Ints
from ...core.sampling import noise
from ..surfaces.tracer import Tracer
from ..vectors import cross, dot
from .blockers import Blockers

_GOLDEN = 0.6180339887


@dataclass(frozen=True, eq=False)
class Hemisphere:
    tracer: Tracer  # the high mesh alone, for thickness
    blockers: Blockers
    points: Floats
    normals: Floats
    face_normals: Floats
    step: float
    reach: float
    texels: Ints
    ranks: Ints
    samples: int  # a texel
    rays: int  # a sample

    @cached_property
    def openness(self) -> tuple[Floats, Floats]:
        """The cosine-weighted share of the sky that is open, and its mean direction."""
        origins = self.points + self.blockers.step * self.face_normals
        share, direction = np.zeros(len(self.texels), np.float32), np.zeros_like(origins)
        for rays in self._directions():
            is_open = self.blockers.clear(origins, rays)
            share += is_open
            direction += rays * is_open
        return share / self.rays, np.where(share > 0, direction, self.normals)

    def thickness(self) -> Floats:
        """The mean distance to the other side, by the same rays turned inwards."""
        origins = self.points - self.step * self.face_normals
        reach = np.full(len(self.texels), self.reach, np.float32)
        total = np.zeros_like(reach)
        for rays in self._directions():
            total += self.tracer.cast(origins, -rays, reach).distance
        return total / self.rays

    def _directions(self) -> Iterator[Floats]:
        """A texel's samples share one Fibonacci spiral, which each texel turns and shifts its own way."""
        x, y, z = self.normals
        sign = np.copysign(np.float32(1), z)
        scale = -1 / (sign + z)  # Duff and others' frame, which has no singular normal
        tangent = np.stack([1 + sign * x * x * scale, sign * x * y * scale, -sign * x])
        bitangent = cross(self.normals, tangent)
        shift, turn = noise(self.texels, 1), noise(self.texels, 2)
        ranks = self.ranks.astype(np.float32)
        for ray in range(self.rays):
            index = ranks + ray * self.samples
            area = np.minimum((index + shift) / (self.rays * self.samples), 1)
            angle = 2 * np.pi * (index * _GOLDEN + turn)
            radius = np.sqrt(area)
            rays = radius * np.cos(angle) * tangent + radius * np.sin(angle) * bitangent
            rays += np.sqrt(1 - area) * self.normals
            # A smooth normal tilts some rays into their own face, which would print the facets.
            yield rays - 2 * np.minimum(dot(rays, self.face_normals), 0) * self.face_normals
