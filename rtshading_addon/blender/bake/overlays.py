"""What the last bake and cage preview found, and the handler that draws it and the tangent frames."""

from collections.abc import Iterator, Sequence

import bpy
import numpy as np

from ...baking.rays.projection import Projector
from ...baking.report import describe_reach, reach_ranges
from ...core.arrays import Floats
from ...core.drawings.sketches import Sketch, cage_sketches, frames_sketch, heat_sketch
from .. import events
from ..draw.resources import resources
from ..draw.views import view_of
from ..handles import Handle
from ..read.mesh import read_frames, read_geometry, scratch_mesh
from ..types import Context, Object
from .jobs import Outcome


class Findings:
    """Not stored in the file."""

    def __init__(self) -> None:
        self.clear()

    def clear(self) -> None:
        self.outcomes: Sequence[Outcome] = ()
        self.cage_reach: Sequence[str] = ()
        self.frames: tuple[int, Sketch | None] | None = None  # for the object of this session_uid
        self._cages: list[Sketch] = []
        self._heat_maps: list[tuple[Handle, Sketch]] | None = None

    def forget_frames(self) -> None:
        self.frames = None

    def show_outcomes(self, outcomes: Sequence[Outcome]) -> None:
        self.outcomes, self._heat_maps = outcomes, None

    def show_cages(self, projectors: Sequence[Projector]) -> None:
        self._cages = [sketch for each in projectors for sketch in cage_sketches(each.cage + each.low.origin)]
        self.cage_reach = describe_reach(*reach_ranges(projectors)) if projectors else ()

    def draw(self, context: Context) -> None:
        if not context.space_data.overlay.show_overlays:
            return
        for sketch, matrix in self._sketches(context):
            region = context.region_data
            resources().painter.draw(sketch, matrix, view_of(context), lift=0.003 * region.view_distance)

    def _sketches(self, context: Context) -> Iterator[tuple[Sketch, Floats]]:
        stored, active = context.scene.rtshading, context.active_object

        def shows(owner: Object | None) -> bool:
            return owner is not None and owner.visible_get(viewport=context.space_data)

        for handle, sketch in self.heat_maps() if stored.show_heat_map else ():
            if (low := handle.find()) and shows(low):
                yield sketch, np.array(low.matrix_world)
        if stored.show_frames and shows(active) and active.type == "MESH":
            if self.frames is None or self.frames[0] != active.session_uid:
                self.frames = (
                    active.session_uid,
                    _frames_of(active.evaluated_get(context.evaluated_depsgraph_get())),
                )
            if self.frames[1]:
                yield self.frames[1], np.array(active.matrix_world)
        for sketch in self._cages:
            yield sketch, np.eye(4)

    def heat_maps(self) -> list[tuple[Handle, Sketch]]:
        if self._heat_maps is None:
            self._heat_maps = [
                (
                    source.low,
                    heat_sketch(c.low.mesh, c.probes.samples.triangle, c.probes.cells, c.degrees, c.missed),
                )
                for outcome in self.outcomes
                if outcome.checks
                for source, c in zip(outcome.job.sources, outcome.checks, strict=True)
            ]
        return self._heat_maps


def _frames_of(evaluated: bpy.types.Object) -> Sketch | None:
    with scratch_mesh(evaluated) as data:
        mesh = read_geometry(data)
        frames = read_frames(data, mesh) if len(mesh.triangles) else None
    return None if frames is None else frames_sketch(mesh, frames)


findings = Findings()
events.on_scene_change.append(findings.forget_frames)
events.on_file_close.append(findings.clear)
