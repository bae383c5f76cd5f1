"""Reads the objects of a bake into plain pairs, and hands them to the baker."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from bpy.types import Object

from ...baking import baker
from ...baking.files.encoding import Encoding
from ...baking.kinds import MAPS
from ...baking.settings import Settings
from ...baking.steps import Progress, Steps, within
from ...baking.surfaces.high import HighPart, HighSurface
from ...baking.surfaces.low import LowPart
from ...baking.surfaces.paints import Evaluate, Paints
from ...baking.texels.raster import signed_areas
from ...core.arrays import transform_points
from ...core.scene.mesh import Changes
from .. import compat
from ..materials.cycles import Stage
from .high_cache import high_surface
from .read_high import read_highs
from .read_low import read_low
from .source import Source
from .states import changes_of, high_changes, state_notes
from .tracers import best_tracer

_SELECT = "Select the high meshes too, and the low one last"
_NOISY_SAMPLES = 4  # a texel, for Bevel and Ambient Occlusion nodes


def read_pairs(sources: Sequence[Source], settings: Settings) -> Steps[list[baker.Pair]]:
    lows = [read_low(source, settings) for source in sources]
    baker.require_feasible(lows, settings)  # before the high meshes, which are slow to read
    pairs: list[baker.Pair] = []
    for source, low in zip(sources, lows, strict=True):
        yield Progress("Reading the meshes", len(pairs) / len(sources))
        high, notes = high_surface(source, settings, best_tracer())
        is_own = not source.highs and len(high.vertices) == len(low.faces)
        if is_own and _has_no_detail(high, settings):
            notes += (f'"{low.name}" has no high mesh and no bumps, so its normal map is flat. {_SELECT}',)
        pairs.append(baker.Pair(low, high, (*state_notes(source, settings), *notes), is_own))
    return pairs


def bake_sources(
    sources: Sequence[Source], settings: Settings, encoding: Encoding | None
) -> Steps[baker.Result]:
    pairs = yield from within(read_pairs(sources, settings), 0, 0.05)
    occluders, notes = read_occluders(sources, settings)
    pairs[0] = replace(pairs[0], notes=(*pairs[0].notes, *notes))
    with stage_for(sources, settings) as stage:
        evaluate = evaluator(stage, [pair.low for pair in pairs], settings)
        steps = baker.bake(pairs, settings, best_tracer(), evaluate, encoding, occluders)
        result = yield from within(steps, 0.05, 1)
    if stage.lost > 0.01 * stage.asked:
        note = (
            f"Cycles did not find {stage.lost / stage.asked:.0%} of the points at which to evaluate the "
            "materials, and their neighbours stand in. Look for faces that coincide, or apply the modifiers"
        )
        return replace(result, report=replace(result.report, notes=(note, *result.report.notes)))
    return result


def read_occluders(sources: Sequence[Source], settings: Settings) -> tuple[list[HighPart], list[str]]:
    around = _occluders(sources, settings)
    return read_highs(around, replace(settings, maps=("AO",)), may_be_empty=True) if around else ([], [])


def stage_for(sources: Sequence[Source], settings: Settings) -> Stage:
    changes = {high: own for source in sources for high, own in high_changes(source, settings).items()}
    changes |= _occluders(sources, settings)
    return Stage(changes, changes)


def evaluator(stage: Stage, lows: Sequence[LowPart], settings: Settings) -> Evaluate:
    area = uv_area = 0.0
    for low in lows:
        assert low.mesh.uv is not None
        a, b, c = transform_points(low.matrix, low.mesh.positions)[low.mesh.triangle_vertices].swapaxes(0, 1)
        area += float(np.linalg.norm(np.cross(b - a, c - a), axis=1).sum()) / 2
        uv_area += float(np.abs(signed_areas(low.mesh.uv[low.mesh.triangles])).sum())
    texel_size = (area / (uv_area * settings.width * settings.height)) ** 0.5
    texel_size *= compat.BUMP_STEP
    return partial(stage.evaluate, texel_size=texel_size, samples=max(_NOISY_SAMPLES // settings.samples, 1))


def _has_no_detail(own: HighSurface, settings: Settings) -> bool:
    return settings.maps == ("NORMAL",) and settings.space == "TANGENT" and not Paints(own).bend_normals


def _occluders(sources: Sequence[Source], settings: Settings) -> dict[Object, Changes]:
    """A collection may hold the bake's own meshes too, which would smother it."""
    if not any(MAPS[name].uses_hemisphere for name in settings.maps):
        return {}
    own = {each for source in sources for each in (source.low, source.cage, *source.highs)}
    around = [each.get() for source in sources for each in source.occluders if each not in own]
    return {each: changes_of(each, each, replace(settings, rest_pose=False)) for each in around}
