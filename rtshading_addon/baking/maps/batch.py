"""All that a map can know about a batch of samples. Each thing is worked out once, and only if asked for."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...core.arrays import Bools, Floats, Ints
from ..rays.hemisphere import Hemisphere
from ..rays.layers import Layers
from ..rays.projection import Projector
from ..settings import Settings
from ..surfaces.paints import Spots
from ..surfaces.samples import Samples
from ..surfaces.tracer import Hits
from ..vectors import normalize
from .curvature import mean_curvature
from .subjects import Subject


@dataclass(frozen=True, eq=False)
class Texels:
    """Where materials need Cycles, `answer` the spots of its `layers` before asking for anything else."""

    subject: Subject
    settings: Settings
    samples: Samples
    texels: Ints  # each sample's place in the whole image
    ranks: Ints  # and among its texel's samples

    @property
    def projector(self) -> Projector:
        return self.subject.projector

    @cached_property
    def layers(self) -> Layers:
        return Layers(self.projector, self.subject.opacity.paints, self.samples)

    @cached_property
    def hits(self) -> Hits:
        return self.layers.main()

    @cached_property
    def missed(self) -> Bools:
        """Beyond a leaf's outline, its card is clear, if there is a map to say so."""
        missed = self.layers.projected.missed
        if "ALPHA" in self.settings.maps and missed.any():
            return missed & ~self.samples.spread(self.projector.low.cards)
        return missed

    @cached_property
    def normals(self) -> Floats:
        """In world space, with the materials' detail, and not normalised."""
        if len(self.layers.spots) == 1:
            return self.layers.spots[0].normals()
        return self.layers.blended(lambda spots: normalize(spots.normals()))

    @cached_property
    def encoded_normals(self) -> Floats:
        return self.encode(self.normals)

    @cached_property
    def positions(self) -> Floats:
        return self.projector.high.position_at(self.hits)

    @cached_property
    def hemisphere(self) -> Hemisphere:
        high, settings, [top, *lower] = self.projector.high, self.settings, self.layers.spots
        return Hemisphere(
            tracer=high.tracer,
            blockers=self.subject.blockers,
            points=self.positions,
            normals=normalize((Spots(top.paints, self.hits) if lower else top).mesh_normals),
            face_normals=normalize(high.area_normals_at(self.hits.triangle)).astype(np.float32),
            step=4 * self.projector.step,
            reach=settings.occlusion_distance or float(np.linalg.norm(high.bounds[1] - high.bounds[0])),
            texels=self.texels,
            ranks=self.ranks,
            samples=settings.samples,
            rays=-(-settings.occlusion_rays // settings.samples),
        )

    def material(self, field: str) -> Floats:
        return self.layers.blended(lambda spots: spots.value(field))

    def share(self, field: str) -> Floats:
        return self.material(field).clip(0, 1)

    def alpha(self) -> Floats:
        return (self.layers.alpha * (self.missed == self.layers.projected.missed))[None]

    def world_positions(self) -> Floats:
        return self.positions + self.projector.high.origin[:, None].astype(np.float32)

    def curvature(self) -> Floats:
        return mean_curvature(self.projector, self.subject.opacity, self.samples, self.settings)

    def encode(self, normals: Floats) -> Floats:
        return self.projector.low.encode(normals, self.samples, self.settings.space)
