"""Occlusion, the bent normal and thickness, for the samples of one block."""

import numpy as np

from ...core.arrays import Floats, Ints
from ...core.sampling import noise
from ..parallel import remembered
from ..rays.hemisphere import Hemisphere, Trace
from ..settings import Settings
from ..surfaces.samples import Samples
from ..surfaces.tracer import Hits
from ..texels import sharing
from ..texels.raster import Block
from ..vectors import cross, normalize, picked
from .subjects import Subject


def own_rays(settings: Settings) -> int:
    """That every texel casts. Nine texels together have more than `occlusion_rays`, so less noise."""
    if settings.occlusion_filter:
        return -(-settings.occlusion_rays // 8) + 2
    return -(-settings.occlusion_rays // settings.samples) * settings.samples


class Occlusion:
    """Each sample gets its texel's value."""

    def __init__(
        self,
        subject: Subject,
        settings: Settings,
        samples: Samples,
        block: Block,
        texels: Ints,
        ranks: Ints,
        hits: Hits,
        normals: Floats,
    ) -> None:
        self._subject, self._settings, self._samples = subject, settings, samples
        self._block, self._texels = block, texels
        self._step, high = 4 * subject.projector.step, subject.projector.high
        corners = high.positions.take(high.vertices.take(hits.triangle, axis=0), axis=0)
        first, second, third = np.ascontiguousarray(corners.transpose(1, 2, 0))
        second -= first
        third -= first
        scale = np.float32(1 / self._step)  # or a tiny face's normal would round to nothing
        faces = normalize(cross(second * scale, third * scale))
        frames = np.concatenate([first + hits.u * second + hits.v * third, normalize(normals), faces])

        # At an island's edge, a texel's other samples stand in for those that it lacks.
        by_rank = np.full((settings.samples, block.size), -1, np.int32)
        by_rank[ranks, texels] = np.arange(len(samples), dtype=np.int32)
        self._one_each = by_rank[0].copy()
        for others in by_rank[1:]:
            np.copyto(self._one_each, others, where=self._one_each < 0)
        slots = np.where(by_rank < 0, self._one_each, by_rank)
        groups = sharing.GROUPS if settings.occlusion_filter else 1
        self._hemisphere = Hemisphere(frames, slots, groups, own_rays(settings), _offsets(block, settings))

    def openness(self) -> Floats:
        """The cosine-weighted share of the sky that is open."""
        return self._sky[:1].take(self._texels, axis=1)

    def bent_normals(self) -> Floats:
        """The open sky's mean direction."""
        sky = self._sky.take(self._texels, axis=1)
        return np.where(sky[0] > 0, sky[1:], self._hemisphere.frames[3:6])

    def thickness(self) -> Floats:
        """The mean distance to the other side, by the same rays turned inwards."""
        high = self._subject.projector.high
        reach = self._settings.occlusion_distance or float(np.linalg.norm(high.bounds[1] - high.bounds[0]))

        def trace(origins: Floats, rays: Floats) -> Floats:
            return high.tracer.cast(origins, rays, np.full(rays.shape[1], reach, np.float32)).distance[None]

        found = self._mean(trace, -self._step, high.tracer.occluded, is_share=False)
        return found.take(self._texels, axis=1)

    @remembered
    def _sky(self) -> Floats:
        blockers, bends = self._subject.blockers, "BENT_NORMAL" in self._settings.maps

        def trace(origins: Floats, rays: Floats) -> Floats:
            light = blockers.clear(origins, rays)[None]
            return np.concatenate([light, light * rays]) if bends else light

        return self._mean(trace, blockers.step, blockers.cross, is_share=True)

    def _mean(self, trace: Trace, step: float, is_blocked: sharing.IsBlocked, *, is_share: bool) -> Floats:
        """(channels, texels of the block)."""

        def measure(texels: Ints, groups: Ints) -> Floats:
            return self._hemisphere.mean(trace, step, texels, groups)

        if self._settings.occlusion_filter:
            # Stratified rays' noise falls with this power of their number.
            noise_level = min(0.56 * self._hemisphere.rays**-0.75, 0.125)
            return sharing.shared_mean(
                self._surface(np.sign(step)),
                measure,
                is_blocked,
                lambda values: noise_level * (1 if is_share else values),
            )
        return sharing.own_mean(self._one_each >= 0, np.zeros(len(self._one_each), np.uint8), measure)

    def _surface(self, side: float) -> sharing.Surface:
        slots, settings, filled = self._hemisphere.slots, self._settings, self._one_each >= 0
        sums = picked(self._hemisphere.frames[:6], slots).sum(axis=1)
        across, up = self._subject.projector.stretch.take(self._samples.triangle.take(self._one_each), axis=1)
        widths = np.maximum(across / settings.width, up / settings.height)
        normals = normalize(sums[3:]) * (filled * np.float32(side))
        return sharing.Surface(self._block, filled, sums[:3] / settings.samples, normals, widths)


def _offsets(block: Block, settings: Settings) -> Floats:
    """The same directions in every texel would print bands."""
    rows, columns = np.ogrid[block.slices]
    if not settings.occlusion_filter:
        return np.stack([noise((rows * settings.width + columns).ravel(), seed) for seed in (1, 2)])
    # Texels that share rays need nearly the same spiral, so it turns by a part of a stratum each texel.
    turns = (0.035 * columns + 0.054 * rows) / own_rays(settings) ** 0.5
    return np.array([np.full(block.size, 0.5), (turns - np.floor(turns)).ravel()], np.float32)
