"""Reads the objects of a bake into plain pairs, and hands them to the baker."""

from collections.abc import Sequence

from ...baking import baker
from ...baking.files.encoding import Encoding
from ...baking.settings import Settings
from ...baking.steps import Progress, Steps, within
from .high_cache import high_surface
from .read_low import read_low
from .source import Source
from .tracers import best_tracer


def read_pairs(sources: Sequence[Source], settings: Settings) -> Steps[list[baker.Pair]]:
    lows = [read_low(source) for source in sources]
    baker.require_feasible(lows, settings)  # before the high meshes, which are slow to read
    pairs: list[baker.Pair] = []
    for source, low in zip(sources, lows, strict=True):
        yield Progress("Reading the meshes", len(pairs) / len(sources))
        pairs.append(baker.Pair(low, *high_surface(source, settings.maps, best_tracer())))
    return pairs


def bake_sources(
    sources: Sequence[Source], settings: Settings, encoding: Encoding | None
) -> Steps[baker.Result]:
    pairs = yield from within(read_pairs(sources, settings), 0, 0.05)
    return (yield from within(baker.bake(pairs, settings, best_tracer(), encoding), 0.05, 1))
