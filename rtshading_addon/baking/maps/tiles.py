"""Bakes the maps of one UV tile, block by block."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ...core.arrays import Bools, Floats, Ints
from ..kinds import Content, MapKind
from ..parallel import in_parallel
from ..settings import FILL, Settings
from ..steps import Progress, Steps, within
from ..surfaces.paints import Evaluate, Spots, answer
from ..surfaces.samples import Samples
from ..texels import margin, scouting
from ..texels.raster import Block, Coverage, Raster, blocks
from ..vectors import dot, normalize
from .batch import Texels
from .subjects import Subject
from .values import VALUES

FIRST_TILE = 1001
_RAYS_PER_BLOCK = 65_536  # small enough for the processor's cache, large enough to hide Python
_RAYS_PER_BAND = 2**20
_Batch = tuple[Texels, Ints]  # with each sample's texel in its block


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
    """`uv` is (triangles, 3, 2) for all the low meshes. What lies from 0 to 1 is baked."""
    raster = Raster(uv, settings.width, settings.height, settings.samples)
    firsts = np.cumsum([0, *(len(subject.projector.low.uv) for subject in subjects)], dtype=np.int32)
    tile = empty_tile(kinds, settings.width, settings.height)
    asks_cycles = any(subject.opacity.paints.evaluated for subject in subjects)
    is_scouted = scouting.is_scouted(settings) and not asks_cycles

    def batches_of(block: Block, coverage: Coverage) -> list[_Batch]:
        rows, columns = np.divmod(coverage.texels, block.width)
        places = (rows + block.y) * settings.width + columns + block.x
        batches = []
        for index, chosen in _by_pair(coverage.samples, firsts):
            own = coverage.samples[chosen]
            own = Samples(own.triangle - firsts[index], own.u, own.v)
            texels = Texels(subjects[index], settings, own, places[chosen], coverage.ranks[chosen])
            batches.append((texels, coverage.texels[chosen]))
        return batches

    def bake_block(block: Block) -> None:
        coverage = raster.cover(block)
        if not is_scouted:
            _write_block(tile, block, kinds, settings, coverage, batches_of(block, coverage))
            return
        first = scouting.are_scouts(coverage.ranks)
        batches = batches_of(block, coverage[np.flatnonzero(first)])
        busy = np.ones(block.width * block.height, bool)
        for texels, own in batches:  # a texel that two pairs share is busy for both
            busy &= scouting.busy_texels(block, own, texels.encoded_normals, texels.missed)
        batches += batches_of(block, coverage[np.flatnonzero(busy.take(coverage.texels) & ~first)])
        _write_block(tile, block, kinds, settings, coverage, batches)

    def bake_band(band: Sequence[Block]) -> Steps[None]:
        """Finds where the rays of many blocks land, asks Cycles once, and then writes them."""
        found: dict[Block, tuple[Coverage, list[_Batch], list[Spots]]] = {}

        def project(block: Block) -> None:
            batches = batches_of(block, coverage := raster.cover(block))
            found[block] = coverage, batches, [each for texels, _ in batches for each in texels.layers.spots]

        def write(block: Block) -> None:
            _write_block(tile, block, kinds, settings, *found.pop(block)[:2])

        yield from within(in_parallel("Casting rays", project, band, threads), 0, 0.1)
        yield from within(answer([spots for block in band for spots in found[block][2]], evaluate), 0.1, 0.7)
        yield from within(in_parallel("Casting rays", write, band, threads), 0.7, 1)

    # Hemisphere rays go one a sample at a time, so their blocks shrink less than their count grows.
    heavy = any(kind.uses_hemisphere for kind in kinds.values())
    cost = max(settings.samples, settings.occlusion_rays // 4 if heavy else 1)
    cost //= 2 if is_scouted else 1
    work = list(blocks(settings.width, settings.height, _RAYS_PER_BLOCK // cost))
    if asks_cycles:
        count = max(_RAYS_PER_BAND * cost // (_RAYS_PER_BLOCK * settings.samples), 1)
        for start in range(0, len(work), count):
            marks = (0.97 * min(mark / len(work), 1) for mark in (start, start + count))
            yield from within(bake_band(work[start : start + count]), *marks)
    else:
        yield from within(in_parallel("Casting rays", bake_block, work, threads), 0, 0.97)

    rings = max(settings.width, settings.height) if settings.margin == FILL else settings.margin
    for _ in margin.grow(list(tile.maps.values()), tile.covered, rings):
        yield Progress("Growing the margin", 0.98)
    return tile


def _by_pair(samples: Samples, firsts: Ints) -> list[tuple[int, Ints | slice]]:
    if not len(samples):
        return []
    if len(firsts) == 2:
        return [(0, slice(None))]
    pairs = np.searchsorted(firsts, samples.triangle, side="right") - 1
    return [(int(pair), np.flatnonzero(pairs == pair)) for pair in np.flatnonzero(np.bincount(pairs))]


def _write_block(
    tile: Tile,
    block: Block,
    kinds: Mapping[str, MapKind],
    settings: Settings,
    coverage: Coverage,
    batches: list[_Batch],
) -> None:
    shape, size = (block.height, block.width), block.height * block.width
    texels = np.concatenate([np.empty(0, np.intp), *(own for _, own in batches)])
    counts = np.bincount(texels, minlength=size)
    tile.covered[block.slices] = (counts > 0).reshape(shape)
    tile.overlapped[block.slices][np.divmod(coverage.overlapped, block.width)] = True
    for batch, own in batches:
        tile.missed[block.slices][np.divmod(own[batch.missed], block.width)] = True

    for name, kind in kinds.items():
        values = np.concatenate(
            [np.empty((len(kind.empty), 0), np.float32), *(VALUES[name](batch) for batch, _ in batches)],
            axis=1,
        )
        means = np.zeros((len(values), size), np.float32)
        for mean, channel in zip(means, values, strict=True):
            if settings.samples == 1 or kind.content == Content.LABEL:
                mean[texels] = channel
            else:
                mean[:] = np.bincount(texels, channel, size) / np.maximum(counts, 1)
        if kind.content == Content.NORMAL:
            means[2] += dot(means, means) == 0  # where there is no frame, or the normals cancel
            means = normalize(means) * np.float32(0.5)
            if settings.convention == "DIRECTX":
                means[1] *= -1
            means = np.clip(means + np.float32(0.5), 0, 1)
        image = np.atleast_3d(tile.maps[name][block.slices])
        for channel, (mean, empty) in enumerate(zip(means, kind.empty, strict=True)):
            image[..., channel] = np.where(counts > 0, mean, np.float32(empty)).reshape(shape)
