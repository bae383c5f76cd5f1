"""A whole bake, from objects to images. The .blend changes in the last step, or not at all."""

import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from ...baking import baker
from ...baking.check import Check
from ...baking.files.encoding import Encoding
from ...baking.files.targets import TARGETS, Target
from ...baking.misfit import Misfit, MisfitError
from ...baking.rays.projection import Projector
from ...baking.report import Report
from ...baking.settings import Settings
from ...baking.steps import Steps, within
from ...core.errors import Error
from ..files.map_files import MapFile, staging_all
from ..files.map_images import Holder, load_map
from ..files.map_sets import MapSet, write_sets
from ..handles import Handle, is_linked
from ..settings.baked_maps import Held, held_in, holders_of
from ..types import Object
from . import history
from .asset.finishes import without_kept
from .pairs import bake_sources, read_pairs
from .source import Source
from .tracers import best_tracer
from .wiring import own_materials, unwired, wire


@dataclass(frozen=True)
class Job:
    """One set of images, or one for each material."""

    name: str
    sources: tuple[Source, ...]
    settings: Settings
    encoding: Encoding
    folder: Path | None  # None packs the images into the .blend
    wire: bool  # texture sets need it, as each belongs to a material
    target: Target = TARGETS["NONE"]


@dataclass(frozen=True)
class Outcome:
    job: Job
    report: Report
    checks: list[Check]  # one for each source, or none if the bake was refused
    sets: Sequence[MapSet] = ()  # none after a failure with a known cause: the earlier maps stay

    @property
    def files(self) -> list[MapFile]:
        return [file for each in self.sets for file in each.files]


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
        folders = [job.folder or Path(scratch) for job in jobs]
        with staging_all(folders) as stages:  # every folder is tried before any ray is cast
            for index, (job, folder) in enumerate(zip(jobs, folders, strict=True)):
                steps = _bake_to_files(job, stages[folder], folder)
                outcomes.append((yield from within(steps, index / len(jobs), (index + 1) / len(jobs))))
            lows = [[_editable(source.low, job) for source in job.sources] for job in jobs]
        for outcome, own in zip(outcomes, lows, strict=True):
            if outcome.sets:
                _apply(outcome, own)
    return outcomes


def for_material(settings: Settings) -> Settings:
    """In one material, what only glows must not be counted again as its base colour."""
    return replace(settings, unlit_as_base="EMISSION" not in settings.maps)


def refused(misfit: Misfit) -> Report:
    """Of a bake that cast no ray."""
    return Report(0, 0, 0, 0, 0, 0, (0, 0), (0, 0), None, None, failure=misfit)


def is_worth_keeping(report: Report) -> bool:
    """Details baked onto a card miss most of it, and can still be what was wanted."""
    return report.failure is None or report.failure.cause == "UNKNOWN"


def _require_distinct(jobs: Sequence[Job]) -> None:
    seen = set()
    for job in jobs:
        for source in job.sources:
            _editable(source.low, job)
        if (job.folder, job.name.casefold()) in seen:
            raise Error(f'Two bakes are both called "{job.name}", and would share files. Rename one.')
        seen.add((job.folder, job.name.casefold()))


def _editable(low: Handle, job: Job) -> Object:
    found = low.get()
    if is_linked(found):
        kind = "linked from another file" if found.library else "a library override"
        raise Error(
            f'"{found.name}" is {kind}, and cannot take the maps. '
            "Make it local: Object > Relations > Make Local > Selected Objects."
        )
    if job.wire and is_linked(found.data) and not found.material_slots:
        raise Error(
            f'The mesh of "{found.name}" is linked from another file, and has no material slot for the maps. '
            "Make it local, or turn off Wire Into Material."
        )
    return found


def _bake_to_files(job: Job, stage: Path, folder: Path) -> Steps[Outcome]:
    settings = for_material(job.settings) if job.wire or job.target.number else job.settings
    alone = [source.low.get() for source in job.sources if not source.highs]
    with unwired({slot.material for low in alone for slot in low.material_slots if slot.material}):
        try:
            result = yield from within(bake_sources(job.sources, settings, job.encoding), 0, 0.8)
        except MisfitError as refusal:
            if refusal.misfit is None:
                raise
            return Outcome(job, refused(replace(refusal.misfit, text=str(refusal))), [])
    if not is_worth_keeping(result.report):
        return Outcome(job, result.report, result.checks)
    steps = write_sets(result, job.name, job.encoding, job.target, stage, folder, for_nodes=job.wire)
    sets = yield from within(steps, 0.8, 1)
    notes = without_kept(result.report.notes, (source.low.get() for source in job.sources))
    return Outcome(job, replace(result.report, notes=notes), result.checks, sets)


def _apply(outcome: Outcome, lows: list[Object]) -> None:
    job = outcome.job
    on_uv_maps = [(low, check.low.uv_map) for low, check in zip(lows, outcome.checks, strict=True)]
    by_material = outcome.sets[0].material is not None
    materials = own_materials(on_uv_maps, job.name) if job.wire else []
    for each in outcome.sets:
        own = [(material, uv_map) for material, uv_map, name in materials if each.material in (None, name)]
        holders: Sequence[tuple[Holder, str]] = own if by_material else on_uv_maps
        maps = _load(each, [holder for holder, _ in holders], pack=job.folder is None)
        for material, uv_map in own:
            shown = maps | dict.fromkeys(each.idle)
            wire(material, uv_map, shown, job.settings.space)
        for holder, uv_map in holders:
            scaled = holder if isinstance(holder, Object) else lows[0]
            _wear(holder, uv_map, maps, job, abs(scaled.matrix_world.determinant()) ** (1 / 3))
    for low, source in zip(lows, job.sources, strict=True):
        history.remember(low, (high.name for high in source.highs), job.settings)
        for stale in [low] if by_material else holders_of(low)[1:]:
            _take_off(stale, job.settings.maps)


def _load(written: MapSet, holders: Sequence[Holder], *, pack: bool) -> dict[str, Held]:
    maps: dict[str, Held] = {}
    for file in written.files:
        image = load_map(file, written.name, holders, pack=pack)
        maps |= {name: held_in(image, name) for name in (file.name, *file.channels) if name}
    return maps


def _wear(holder: Holder, uv_map: str, maps: Mapping[str, Held], job: Job, scale: float) -> None:
    shading = holder.rtshading
    shading.uv_map = uv_map
    if not maps.keys() & {"NORMAL", "HEIGHT"}:
        return
    shading.map_tiling, shading.use_lit_map = (1, 1), False
    if (heights := maps.get("HEIGHT")) and heights.channel is None:
        shading.height_map = heights.image
        shading.height_scale, shading.height_offset = (
            (heights.white - heights.black) / scale,
            heights.white / scale,
        )
    if normals := maps.get("NORMAL"):
        shading.normal_map, shading.normal_two_channel = normals.image, job.encoding.two_channel
        shading.normal_space, shading.normal_convention = job.settings.space, job.settings.convention
    if shading.detail not in ("PARALLAX", "DISPLACE"):
        shading.detail = "NORMAL" if shading.normal_map else "BUMP"


def _take_off(holder: Holder, names: Sequence[str]) -> None:
    """The maps of an earlier bake, from the object once its materials have them, or the reverse."""
    shading = holder.rtshading
    for name in (name for name in names if name in shading.baked and not is_linked(holder)):
        for worn in ("normal_map", "height_map"):
            if getattr(shading, worn) == shading.baked[name].image:
                setattr(shading, worn, None)
        shading.baked.remove(shading.baked.find(name))
