"""`rtshading reduce`."""

from argparse import Namespace
from dataclasses import replace
from functools import partial
from typing import cast

from bpy.types import Mesh

from ..baking.files.encoding import Encoding
from ..baking.files.targets import TARGETS
from ..baking.settings import FILL, Settings
from ..baking.steps import Steps, finish, within
from ..blender.bake.asset import low_mesh
from ..blender.bake.asset.export import export, require_suffix
from ..blender.bake.asset.finishes import looks_of
from ..blender.bake.jobs import Job, run_jobs
from ..blender.bake.source import make_source
from ..blender.files.model_files import load_objects, start_empty
from ..blender.handles import Handle
from ..core.errors import Error, require_whole
from ..core.scene.looks import Look
from .assets import lost_materials, prepare_highs, solid
from .bake import settings_of
from .console import ProgressLine
from .entries import Entry, attempt, reported, show_all, show_refusal


def reduce_command(args: Namespace) -> int:
    try:
        settings = replace(settings_of(args), margin=FILL)
        require_whole("--triangles", args.triangles, low_mesh.FEWEST_TRIANGLES, low_mesh.MOST_TRIANGLES)
        require_suffix(args.output)
        if args.output.resolve() == args.file.resolve():
            raise Error(f'"{args.output}" is the original, and would be lost. Choose another output.')
    except Error as refusal:
        return show_refusal(refusal, args.json)
    work = partial(finish, _reduce(args, settings), ProgressLine(args.file.stem))
    return show_all([attempt(args.file.stem, work)], args.json)


def _reduce(args: Namespace, settings: Settings) -> Steps[Entry]:
    start_empty()
    members = load_objects(args.file)
    highs = solid([each for each in members if not each.hide_render] or members)
    prepare_highs(highs, smooth=args.smooth)
    if all(look.alpha == Look.alpha for look in looks_of(highs)) and len(settings.maps) > 1:
        # Where reducing has moved an open edge, alpha would make an opaque asset transparent.
        settings = replace(settings, maps=tuple(name for name in settings.maps if name != "ALPHA"))

    steps = low_mesh.make_low([Handle.of(high) for high in highs], args.triangles, min(args.size))
    low = yield from within(steps, 0, 0.2)
    warnings = [*lost_materials(args.file), *low_mesh.warnings_of(low, args.triangles)]
    low.name = low.data.name = args.output.stem
    target, encoding = TARGETS[args.target], Encoding(args.format, sharpen=args.samples > 1)
    job = Job(low.name, (make_source(low, highs),), settings, encoding, None, True, target)
    [outcome] = yield from within(run_jobs([job]), 0.2, 0.95)
    if outcome.report.failure:
        raise Error(f"{outcome.report.failure.text.rstrip('.')}. Try more --triangles.")
    written = yield from within(export([Handle.of(low)], args.output.absolute(), target, encoding), 0.95, 1)
    entry = reported(
        args.file.stem, outcome.report, [*warnings, *outcome.report.warnings(), *written.warnings]
    )
    entry["summary"].insert(0, f"Triangles: {len(cast(Mesh, low.data).polygons):,}")
    return entry | {"files": list(map(str, written.paths))}
