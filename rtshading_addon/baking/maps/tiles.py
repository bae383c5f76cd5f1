"""Bakes the maps of one UV tile, block by block."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ...core.arrays import Bools, Floats, Ints
from ..kinds import Content, MapKind
from ..parallel import in_parallel
from ..settings import FILL, Settings
from ..steps import Progress, Steps, within
from ..surfaces.paints import Evaluate, Spots, answer
from ..surfaces.samples import Samples
from ..texels import margin, scouting, sharing
from ..texels.raster import Block, Coverage, Raster, blocks
from ..vectors import length
from .batch import Texels
from .occlusion import own_rays
from .subjects import Subject
from .values import VALUES

FIRST_TILE = 1001
_RAYS_PER_BLOCK = 65_536  # small enough for the processor's cache, large enough to hide Python
_RAYS_PER_BAND = 2**20
_SMALLEST_BLOCK = 1024  # texels; a smaller one would be mostly rim


@dataclass(frozen=True)
class Tile:
    """Bottom row first. A map with one channel is (height, width), and others (height, width, 3)."""

    maps: dict[str, Floats]
    covered: Bools  # by a UV triangle
    missed: Bools  # one of the texel's rays found nothing, and the nearest surface stands in
    overlapped: Bools  # several triangles claim it


def tile_numbers(uv: Floats) -> Ints:
    """The UDIM tile under the middle of each (3, 2) triangle, or 0 outside the UDIM range."""
    u, v = np.floor(np.nan_to_num(uv.mean(axis=1), nan=-1).clip(-1, 100)).astype(np.intp).T
    return np.where((u >= 0) & (u < 10) & (v >= 0) & (v < 100), FIRST_TILE + u + 10 * v, 0)


def tile_corner(number: int) -> Floats:
    return np.array(divmod(number - FIRST_TILE, 10)[::-1], np.float64)


def empty_tile(kinds: Mapping[str, MapKind], width: int, height: int) -> Tile:
    maps = {name: np.empty((height, width, len(kind.empty)), np.float32) for name, kind in kinds.items()}
    return Tile(
        {name: image[..., 0] if image.shape[2] == 1 else image for name, image in maps.items()},
        *(np.zeros((height, width), bool) for _ in range(3)),
    )


def bake_tile(
    uv: Floats,
    subjects: Sequence[Subject],
    kinds: Mapping[str, MapKind],
    settings: Settings,
    threads: int,
    evaluate: Evaluate,
) -> Steps[Tile]:
    baker = TileBaker(uv, kinds, settings)
    yield from within(baker.bake(baker.blocks, subjects, threads, evaluate), 0, 0.97)
    yield from baker.grow_margin()
    return baker.tile


class TileBaker:
    """A texel comes out the same in any block, so any part of the tile can be baked again."""

    def __init__(
        self, uv: Floats, kinds: Mapping[str, MapKind], settings: Settings, *, may_scout: bool = True
    ) -> None:
        """`uv` is (triangles, 3, 2) for all the low meshes. What lies from 0 to 1 is baked."""
        self._kinds, self._settings = kinds, settings
        self._raster = Raster(uv, settings.width, settings.height, settings.samples)
        self.tile = empty_tile(kinds, settings.width, settings.height)
        self._is_scouted = may_scout and scouting.is_scouted(settings)
        sees_sky = any(kind.uses_hemisphere for kind in kinds.values())
        # Texels around a block, whose rays it needs too.
        self.rim = sharing.RIM if sees_sky and settings.occlusion_filter else int(self._is_scouted)
        cost = max(settings.samples // (1 + self._is_scouted), sees_sky * own_rays(settings) // 4)
        self.blocks = list(
            blocks(settings.width, settings.height, max(_RAYS_PER_BLOCK // cost, _SMALLEST_BLOCK))
        )

    def bake(
        self,
        chosen: Sequence[Block],
        subjects: Sequence[Subject],
        threads: int,
        evaluate: Evaluate,
        on_baked: Callable[[Block], None] = lambda block: None,
    ) -> Steps[None]:
        def write(block: Block, sums: _Sums) -> None:
            sums.write(self.tile, block)
            on_baked(block)

        if not any(subject.opacity.paints.evaluated for subject in subjects):
            yield from in_parallel(
                "Casting rays", lambda block: write(block, self._sums(block, subjects)), chosen, threads
            )
            return
        count = max(
            _RAYS_PER_BAND // (max((block.size for block in chosen), default=1) * self._settings.samples), 1
        )
        for start in range(0, len(chosen), count):
            marks = (min(mark / len(chosen), 1) for mark in (start, start + count))
            yield from within(
                self._bake_band(chosen[start : start + count], subjects, threads, evaluate, write), *marks
            )

    def grow_margin(self) -> Steps[None]:
        settings = self._settings
        rings = max(settings.width, settings.height) if settings.margin == FILL else settings.margin
        for _ in margin.grow(list(self.tile.maps.values()), self.tile.covered, rings):
            yield Progress("Growing the margin", 0.98)

    def _sums(self, block: Block, subjects: Sequence[Subject]) -> "_Sums":
        coverage, settings = self._raster.cover(block.grown(self.rim)), self._settings
        sums = _Sums(coverage, self._kinds, settings)
        if self._is_scouted:
            first = scouting.are_scouts(coverage, settings.samples)
            sums.add(self._batches(subjects, coverage[np.flatnonzero(first)]))
            busy = scouting.busy_texels(
                coverage.block, sums.maps["NORMAL"], sums.counts, sums.missed, settings.samples
            )
            coverage = coverage[np.flatnonzero(busy.take(coverage.texels) & ~first)]
        sums.add(self._batches(subjects, coverage))
        return sums

    def _bake_band(
        self,
        band: Sequence[Block],
        subjects: Sequence[Subject],
        threads: int,
        evaluate: Evaluate,
        write: Callable[[Block, "_Sums"], None],
    ) -> Steps[None]:
        """Finds where the rays of many blocks land, asks Cycles once, and then writes them."""
        found: dict[Block, tuple[Coverage, list[Texels], list[Spots]]] = {}

        def project(block: Block) -> None:
            batches = self._batches(subjects, coverage := self._raster.cover(block.grown(self.rim)))
            found[block] = coverage, batches, [each for batch in batches for each in batch.layers.spots]

        def finish(block: Block) -> None:
            coverage, batches, _ = found.pop(block)
            sums = _Sums(coverage, self._kinds, self._settings)
            sums.add(batches)
            write(block, sums)

        yield from within(in_parallel("Casting rays", project, band, threads), 0, 0.1)
        yield from within(answer([spots for block in band for spots in found[block][2]], evaluate), 0.1, 0.7)
        yield from within(in_parallel("Casting rays", finish, band, threads), 0.7, 1)

    def _batches(self, subjects: Sequence[Subject], coverage: Coverage) -> list[Texels]:
        """One for each pair that has samples here."""
        if not len(coverage.samples):
            return []
        if len(subjects) == 1:
            return [
                Texels(
                    subjects[0],
                    self._settings,
                    coverage.samples,
                    coverage.texels,
                    coverage.ranks,
                    coverage.block,
                )
            ]
        firsts = np.cumsum([0, *(len(subject.projector.low.uv) for subject in subjects)], dtype=np.int32)
        pairs = np.searchsorted(firsts, coverage.samples.triangle, side="right") - 1
        batches = []
        for pair in np.flatnonzero(np.bincount(pairs)).tolist():
            own = coverage[np.flatnonzero(pairs == pair)]
            samples = Samples(own.samples.triangle - firsts[pair], own.samples.u, own.samples.v)
            batches.append(Texels(subjects[pair], self._settings, samples, own.texels, own.ranks, own.block))
        return batches


class _Sums:
    """Adds up the samples of one block, with its rim, texel by texel."""

    def __init__(self, coverage: Coverage, kinds: Mapping[str, MapKind], settings: Settings) -> None:
        self._area, self._kinds, self._settings = coverage.block, kinds, settings
        size = self._area.size
        self.maps = {name: np.zeros((len(kind.empty), size), np.float32) for name, kind in kinds.items()}
        self.counts = np.zeros(size, np.float32)
        self.missed, self._overlapped = np.zeros((2, size), bool)
        self._overlapped[coverage.overlapped] = True

    def add(self, batches: Sequence[Texels]) -> None:
        for batch in batches:
            texels, size = batch.texels, len(self.counts)
            self.counts += np.bincount(texels, minlength=size)
            self.missed[texels[batch.missed]] = True
            for name, kind in self._kinds.items():
                for sums, values in zip(self.maps[name], VALUES[name](batch), strict=True):
                    if self._settings.samples == 1 or kind.content == Content.LABEL:
                        sums[texels] = values
                    else:
                        sums += np.bincount(texels, values, size)

    def write(self, tile: Tile, block: Block) -> None:
        area, covered = self._area, self.counts > 0
        inner = Block(block.x - area.x, block.y - area.y, block.width, block.height).slices

        def put(image: np.ndarray, values: np.ndarray) -> None:
            image[block.slices] = values.reshape(area.height, area.width)[inner]

        put(tile.covered, covered)
        put(tile.missed, self.missed)
        put(tile.overlapped, self._overlapped)
        empty = np.flatnonzero(~covered)
        for name, kind in self._kinds.items():
            means = self.maps[name]
            if kind.content == Content.NORMAL:
                _to_colors(means, flip_green=self._settings.convention == "DIRECTX")
            elif kind.content != Content.LABEL:
                means /= np.maximum(self.counts, 1)
            for channel, (mean, value) in enumerate(zip(means, kind.empty, strict=True)):
                mean[empty] = value
                put(np.atleast_3d(tile.maps[name])[..., channel], mean)


def _to_colors(normals: Floats, *, flip_green: bool) -> None:
    lengths = length(normals)
    flat = np.flatnonzero(lengths == 0)  # where there is no frame, or the normals cancel
    normals[2, flat] = lengths[flat] = 1
    normals *= np.float32(0.5) / lengths
    if flip_green:
        normals[1] *= -1
    normals += np.float32(0.5)
    normals.clip(0, 1, out=normals)
