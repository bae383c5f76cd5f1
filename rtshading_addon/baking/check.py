"""Reads the finished normal map as a renderer would, and compares it with the high mesh."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from ..core.arrays import Bools, Floats
from ..core.images.pixels import sample_bilinear
from .files.encoding import Encoding
from .kinds import Content
from .maps.batch import Texels
from .maps.subjects import Subject
from .maps.tiles import FIRST_TILE, Tile, tile_numbers
from .parallel import in_parallel
from .settings import Settings
from .steps import Steps
from .surfaces.low import LowPart
from .surfaces.paints import Evaluate, answer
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

    def of(self, triangles: Bools) -> "Check":
        """The probes on these triangles alone."""
        chosen, probes = np.flatnonzero(triangles[self.probes.samples.triangle]), self.probes
        own = Probes(probes.samples[chosen], probes.cells[chosen], probes.areas[chosen])
        return Check(self.low, own, self.degrees[chosen], self.missed[chosen])


def check(
    subject: Subject,
    sets: Sequence[tuple[Bools, Mapping[int, Tile]]],
    settings: Settings,
    encoding: Encoding | None,
    probe_count: int,
    threads: int,
    evaluate: Evaluate,
) -> Steps[Check]:
    """`sets` has each texture set's tiles, with the subject's triangles that belong to it."""
    low = subject.projector.low
    probes = scatter(low.areas, probe_count)
    count = len(probes.areas)
    result = Check(low.part, probes, np.zeros(count, np.float32), np.zeros(count, bool))
    uv_table = table(np.nan_to_num(low.uv, posinf=0, neginf=0))
    nowhere = np.empty(0, np.intp)  # only occlusion asks for a sample's texel
    batches = {
        start: Texels(subject, settings, probes.samples[start : start + _BATCH], nowhere, nowhere)
        for start in range(0, count, _BATCH)
    }

    def project(start: int) -> None:
        assert batches[start].layers

    def judge(start: int) -> None:
        batch = batches.pop(start)  # and with it all that it has worked out
        result.missed[start : start + _BATCH] = batch.missed
        if "NORMAL" not in settings.maps:
            return
        uv, mapped = batch.samples.interpolate(uv_table), np.zeros((3, len(batch.samples)), np.float32)
        for members, tiles in sets:
            here = members[batch.samples.triangle]
            mapped[:, here] = _read_normals(tiles, uv[:, here], settings, encoding)
        angles = angle_between(low.decode(mapped, batch.samples, settings.space), batch.normals)
        result.degrees[start : start + _BATCH] = np.degrees(angles)

    if "NORMAL" in settings.maps and subject.opacity.paints.evaluated & {"normal", "alpha"}:
        yield from in_parallel("Checking", project, list(batches), threads)
        yield from answer([spots for each in batches.values() for spots in each.layers.spots], evaluate)
    yield from in_parallel("Checking", judge, list(batches), threads)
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
