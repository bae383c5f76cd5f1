"""All that a map can know about a batch of samples. Each thing is worked out once, and only if asked for."""

from dataclasses import dataclass

import numpy as np

from ...core.arrays import Bools, Floats, Ints
from ..parallel import remembered
from ..rays.layers import Layers
from ..rays.projection import Projector
from ..settings import Settings
from ..surfaces.paints import Spots
from ..surfaces.samples import Samples
from ..surfaces.tracer import Hits
from ..texels.raster import Block
from ..vectors import normalize
from .curvature import mean_curvature
from .occlusion import Occlusion
from .subjects import Subject


@dataclass(frozen=True, eq=False)
class Texels:
    """Where materials need Cycles, `answer` the spots of its `layers` before asking for anything else."""

    subject: Subject
    settings: Settings
    samples: Samples
    texels: Ints  # each sample's, counted along the rows of `block`
    ranks: Ints  # which of its texel's samples it is
    block: Block | None = None  # only occlusion needs one

    @property
    def projector(self) -> Projector:
        return self.subject.projector

    @remembered
    def layers(self) -> Layers:
        return Layers(self.projector, self.subject.opacity.paints, self.samples)

    @remembered
    def hits(self) -> Hits:
        return self.layers.main()

    @remembered
    def missed(self) -> Bools:
        """Beyond a leaf's outline, its card is clear, if there is a map to say so."""
        missed = self.layers.projected.missed
        if "ALPHA" in self.settings.maps and missed.any():
            return missed & ~self.samples.spread(self.projector.low.cards)
        return missed

    @remembered
    def normals(self) -> Floats:
        """In world space, with the materials' detail, and not normalised."""
        if len(self.layers.spots) == 1:
            return self.layers.spots[0].normals()
        return self.layers.blended(lambda spots: normalize(spots.normals()))

    @remembered
    def encoded_normals(self) -> Floats:
        return self.encode(self.normals)

    @remembered
    def occlusion(self) -> Occlusion:
        assert self.block
        top, *lower = self.layers.spots
        normals = (Spots(top.paints, self.hits) if lower else top).mesh_normals
        return Occlusion(
            self.subject, self.settings, self.samples, self.block, self.texels, self.ranks, self.hits, normals
        )

    def material(self, field: str) -> Floats:
        return self.layers.blended(lambda spots: spots.value(field))

    def share(self, field: str) -> Floats:
        return self.material(field).clip(0, 1)

    def alpha(self) -> Floats:
        return (self.layers.alpha * (self.missed == self.layers.projected.missed))[None]

    def world_positions(self) -> Floats:
        high = self.projector.high
        return high.position_at(self.hits) + high.origin[:, None].astype(np.float32)

    def curvature(self) -> Floats:
        return mean_curvature(self.projector, self.subject.opacity, self.samples, self.settings)

    def encode(self, normals: Floats) -> Floats:
        return self.projector.low.encode(normals, self.samples, self.settings.space)
