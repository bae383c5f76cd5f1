"""All that a map can know about a batch of samples. Each thing is worked out once, and only if asked for."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...core.arrays import Floats, Ints
from ..rays.hemisphere import Hemisphere
from ..rays.projection import Projected, Projector
from ..settings import Settings
from ..surfaces.samples import Samples
from ..vectors import cross, normalize
from .curvature import mean_curvature
from .paint import Paints


@dataclass(frozen=True, eq=False)
class Texels:
    projector: Projector
    paints: Paints
    settings: Settings
    samples: Samples
    texels: Ints  # each sample's place in the whole image
    ranks: Ints  # and among its texel's samples

    @cached_property
    def projected(self) -> Projected:
        return self.projector.project(self.samples)

    @cached_property
    def normals(self) -> Floats:
        """The high mesh's, in world space, and not normalised."""
        high = self.projector.high
        return high.corner_values_at(high.normals, self.projected.hits)

    @cached_property
    def encoded_normals(self) -> Floats:
        return self.encode(self.normals)

    @cached_property
    def positions(self) -> Floats:
        return self.projector.high.position_at(self.projected.hits)

    @cached_property
    def hemisphere(self) -> Hemisphere:
        high, settings = self.projector.high, self.settings
        a, b, c = high.positions[high.vertices[self.projected.hits.triangle]].transpose(1, 2, 0)
        return Hemisphere(
            tracer=high.tracer,
            points=self.positions,
            normals=normalize(self.normals),
            face_normals=normalize(cross(normalize(b - a), normalize(c - a))),
            step=4 * self.projector.step,
            reach=settings.occlusion_distance or float(np.linalg.norm(high.bounds[1] - high.bounds[0])),
            texels=self.texels,
            ranks=self.ranks,
            samples=settings.samples,
            rays=-(-settings.occlusion_rays // settings.samples),
        )

    def world_positions(self) -> Floats:
        return self.positions + self.projector.high.origin[:, None].astype(np.float32)

    def curvature(self) -> Floats:
        return mean_curvature(self.projector, self.samples, self.settings)

    def encode(self, normals: Floats) -> Floats:
        return self.projector.low.encode(normals, self.samples, self.settings.space)
