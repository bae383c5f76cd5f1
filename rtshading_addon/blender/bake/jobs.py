"""A whole bake, from objects to images. The .blend changes in the last step, or not at all."""

import tempfile
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...baking import baker
from ...baking.check import Check
from ...baking.files.encoding import Encoding
from ...baking.files.outputs import as_opengl, outputs_of
from ...baking.rays.projection import Projector
from ...baking.report import Report
from ...baking.settings import Settings
from ...baking.steps import Steps, within
from ...core.errors import Error
from ..files.map_files import MapFile, staging, write_maps
from ..files.map_images import load_map
from ..handles import Handle
from .pairs import bake_sources, read_pairs
from .source import Source
from .tracers import best_tracer
from .wiring import wire


@dataclass(frozen=True)
class Job:
    """One set of images."""

    name: str
    sources: tuple[Source, ...]
    settings: Settings
    encoding: Encoding
    folder: Path | None  # None packs the images into the .blend
    wire: bool


@dataclass(frozen=True)
class Outcome:
    job: Job
    report: Report
    checks: list[Check]  # one for each source
    files: list[MapFile]


def aim_jobs(jobs: Sequence[Job]) -> Steps[list[Projector]]:
    """Only as far as finding where the rays start."""
    projectors = []
    for job in jobs:
        pairs = yield from read_pairs(job.sources, job.settings)
        projectors += yield from baker.aim(pairs, job.settings, best_tracer())
    return projectors


def run_jobs(jobs: Sequence[Job]) -> Steps[list[Outcome]]:
    _require_distinct(jobs)
    with tempfile.TemporaryDirectory(prefix="rtshading-") as scratch:
        outcomes = []
        with ExitStack() as unfinished:
            # Every folder is tried before any ray is cast.
            folders = [job.folder or Path(scratch) for job in jobs]
            stages = [unfinished.enter_context(staging(folder)) for folder in folders]
            for index, (job, stage, folder) in enumerate(zip(jobs, stages, folders, strict=True)):
                steps = _bake_to_files(job, stage, folder)
                outcomes.append((yield from within(steps, index / len(jobs), (index + 1) / len(jobs))))
            lows = [[_editable(source.low) for source in job.sources] for job in jobs]
        for outcome, own in zip(outcomes, lows, strict=True):
            _apply(outcome, own)
    return outcomes


def _require_distinct(jobs: Sequence[Job]) -> None:
    seen = set()
    for job in jobs:
        for source in job.sources:
            _editable(source.low)
        if (job.folder, job.name.casefold()) in seen:
            raise Error(f'Two bakes are both called "{job.name}", and would share files. Rename one.')
        seen.add((job.folder, job.name.casefold()))


def _editable(low: Handle) -> Any:
    found = low.get()
    if found.library:
        raise Error(f'"{found.name}" is linked from another file, and cannot take the maps. Make it local.')
    return found


def _bake_to_files(job: Job, stage: Path, folder: Path) -> Steps[Outcome]:
    result = yield from within(bake_sources(job.sources, job.settings, job.encoding), 0, 0.8)
    outputs = outputs_of(result.tiles)
    if job.wire and (job.settings.convention == "DIRECTX" or job.encoding.two_channel):
        outputs += [
            as_opengl(output, job.settings.convention) for output in outputs if output.name == "NORMAL"
        ]
    files = yield from within(write_maps(outputs, job.name, job.encoding, stage, folder), 0.8, 1)
    return Outcome(job, result.report, result.checks, files)


def _apply(outcome: Outcome, lows: list[Any]) -> None:
    job = outcome.job
    images = {file.name: load_map(file, job.name, lows, pack=job.folder is None) for file in outcome.files}
    on_uv_maps = [(low, check.low.uv_map) for low, check in zip(lows, outcome.checks, strict=True)]
    if job.wire:
        wire(on_uv_maps, job.name, images, job.settings.space)
    for low, uv_map in on_uv_maps if images.keys() & {"NORMAL", "HEIGHT"} else ():
        _wear(low, uv_map, images, job)


def _wear(low: Any, uv_map: str, images: dict[str, Any], job: Job) -> None:
    shading = low.rtshading
    shading.uv_map, shading.map_tiling, shading.use_lit_map = uv_map, (1, 1), False
    if heights := images.get("HEIGHT"):
        [black], [white] = heights["rtshading_black"], heights["rtshading_white"]
        scale = abs(low.matrix_world.determinant()) ** (1 / 3)
        shading.height_map, shading.height_scale, shading.height_offset = (
            heights,
            (white - black) / scale,
            white / scale,
        )
    if normals := images.get("NORMAL"):
        shading.normal_map, shading.normal_two_channel = normals, job.encoding.two_channel
        shading.normal_space, shading.normal_convention = job.settings.space, job.settings.convention
    if shading.detail not in ("PARALLAX", "DISPLACE"):
        shading.detail = "NORMAL" if shading.normal_map else "BUMP"
    if shading.model == "NONE":  # or nothing would draw the map
        shading.model = "BLINN_PHONG"
