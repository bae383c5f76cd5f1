"""Gathers, for each pair, what its maps are made from."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..kinds import MAPS
from ..rays.blockers import Blockers
from ..rays.projection import Projector
from ..settings import Settings
from ..steps import Progress, Steps
from ..surfaces.high import HighPart, HighSurface
from ..surfaces.opacity import Opacity
from ..surfaces.paints import Evaluate, Paints
from ..surfaces.tracer import MakeTracer
from .labels import Labels

_ENDLESS = 1e18


@dataclass(frozen=True, eq=False)
class Subject:
    projector: Projector
    opacity: Opacity  # of its high mesh
    labels: Labels
    blockers: Blockers


def subjects_of(
    projectors: Sequence[Projector],
    occluders: Sequence[HighPart],
    settings: Settings,
    make_tracer: MakeTracer,
    evaluate: Evaluate,
) -> Steps[list[Subject]]:
    highs = list(dict.fromkeys(projector.high for projector in projectors))
    ground = min(high.bounds[0, 2] + high.origin[2] for high in highs) if settings.ground else None
    sees_sky = any(MAPS[name].uses_hemisphere for name in settings.maps)
    shared: Opacity | None = None
    subjects: list[Subject] = []
    for projector in projectors:
        high = projector.high
        own = around = Opacity(Paints(high))
        beside = highs if settings.parts_occlude else [high]
        if sees_sky and (occluders or len(beside) > 1):
            parts = [*(part for each in beside for part in each.parts), *occluders]
            around = shared or Opacity(Paints(HighSurface(parts, make_tracer)))
            shared = around if settings.parts_occlude else None
            assert around.paints.high.tracer  # built now, before threads ask for it
            yield Progress("Reading the meshes", len(subjects) / len(projectors))
        for opacity in (*[around] * sees_sky, *[own] * ("CURVATURE" in settings.maps)):
            yield from opacity.prepare(evaluate)

        shift = (high.origin - around.paints.high.origin).astype(np.float32)[:, None]
        blockers = Blockers(
            around,
            shift,
            step=4 * projector.step + 1e-6 * float(np.abs(shift).max()),
            reach=settings.occlusion_distance or _ENDLESS,
            ground=None if ground is None else float(ground - high.origin[2]),
        )
        subjects.append(Subject(projector, own, Labels(own.paints), blockers))
    return subjects
