"""Reads the finished normal map as a renderer would, and compares it with the high mesh."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from ..core.arrays import Bools, Floats
from ..core.images.pixels import sample_bilinear
from .files.encoding import Encoding
from .kinds import Content
from .maps.tiles import FIRST_TILE, Tile, tile_numbers
from .parallel import in_parallel
from .rays.projection import Projector
from .settings import Settings
from .steps import Steps
from .surfaces.low import LowPart
from .surfaces.probes import Probes, scatter
from .surfaces.samples import table
from .vectors import angle_between

_BATCH = 8192


@dataclass(frozen=True)
class Check:
    """The probes lie between the texels' centres, so they also see blur, seams and overlapping UVs."""

    low: LowPart
    probes: Probes
    degrees: Floats  # between the high mesh's normal and the map's; 0 with no normal map
    missed: Bools


def check(
    projector: Projector,
    tiles: Mapping[int, Tile],
    settings: Settings,
    encoding: Encoding | None,
    probe_count: int,
    threads: int,
) -> Steps[Check]:
    low, high = projector.low, projector.high
    probes = scatter(low.areas, probe_count)
    result = Check(
        low.part, probes, np.zeros(len(probes.areas), np.float32), np.zeros(len(probes.areas), bool)
    )
    uv_table = table(np.nan_to_num(low.uv, posinf=0, neginf=0))

    def check_batch(batch: slice) -> None:
        samples = probes.samples[batch]
        projected = projector.project(samples)
        result.missed[batch] = projected.missed
        if "NORMAL" in settings.maps:
            mapped = _read_normals(tiles, samples.interpolate(uv_table), settings, encoding)
            truth = high.corner_values_at(high.normals, projected.hits)
            result.degrees[batch] = np.degrees(
                angle_between(low.decode(mapped, samples, settings.space), truth)
            )

    batches = [slice(start, start + _BATCH) for start in range(0, len(probes.areas), _BATCH)]
    yield from in_parallel("Checking", check_batch, batches, threads)
    return result


def _read_normals(
    tiles: Mapping[int, Tile], uv: Floats, settings: Settings, encoding: Encoding | None
) -> Floats:
    numbers = tile_numbers(uv.T[:, None])
    numbers[~np.isin(numbers, list(tiles))] = FIRST_TILE  # a plain texture repeats
    normals = np.zeros((3, len(numbers)), np.float32)
    stored = partial(encoding.stored, Content.NORMAL) if encoding else None
    for number, tile in tiles.items():
        here = numbers == number
        normals[:, here] = (
            2 * sample_bilinear(tile.maps["NORMAL"], uv[:, here] % 1, repeat=False, stored=stored) - 1
        )
    if encoding and encoding.two_channel:
        normals[2] = np.sqrt(np.maximum(1 - normals[0] ** 2 - normals[1] ** 2, 0))
    if settings.convention == "DIRECTX":
        normals[1] *= -1
    return normals
