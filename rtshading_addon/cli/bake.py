"""`rtshading bake`."""

from argparse import Namespace
from collections.abc import Iterator
from dataclasses import fields
from functools import partial
from pathlib import Path

from ..baking.files.encoding import Encoding
from ..baking.files.targets import Target, make_target
from ..baking.misfit import MisfitError
from ..baking.settings import Settings
from ..baking.steps import finish, within
from ..blender.bake.asset import placing
from ..blender.bake.jobs import for_material, is_worth_keeping
from ..blender.bake.pairs import bake_sources
from ..blender.bake.source import make_source
from ..blender.files.map_files import staging
from ..blender.files.map_sets import MapSet, write_sets
from ..blender.files.model_files import files_in_use
from ..core.errors import Error
from . import records
from .assets import Asset, assets_in, load_asset
from .console import ProgressLine
from .entries import Entry, Written, attempt, failed, reported, show_all, show_refusal
from .placing import advice, matrix_of

_FLAGS = ("--texture-sets", "--rest-pose", "--modifiers", "--no-udim")


def bake_command(args: Namespace) -> int:
    try:
        target = make_target(args.target, args.pack)
        needed = [name for pack in make_target(None, args.pack).packs for name in pack.maps]
        args.maps = tuple(dict.fromkeys([*args.maps, *needed]))
        settings = settings_of(args)
        if args.target:
            target.require_normals(args.space, args.convention)
            settings = for_material(settings)
        if args.two_channel and args.space != "TANGENT":
            raise Error("Two-channel normals need tangent space, where blue keeps one sign. Keep all three.")
        assets, lonely = _find_assets(args)
    except Error as refusal:
        return show_refusal(refusal, args.json)
    return show_all(_entries(assets, lonely, args, settings, target), args.json)


def settings_of(args: Namespace) -> Settings:
    """Each flag has the name of its setting."""
    given = {each.name: getattr(args, each.name) for each in fields(Settings) if each.name in args}
    return Settings(**given | {"width": args.size[0], "height": args.size[1]})


def _find_assets(args: Namespace) -> tuple[list[Asset], list[Path]]:
    if not args.low.is_dir():
        highs = tuple(path for path in args.highs if path.resolve() != args.low.resolve())
        return [Asset(args.low.stem, args.low, highs, args.cage)], []
    if args.highs or args.cage:
        raise Error(f'"{args.low}" is a folder, which is paired by name. Give no HIGH and no --cage with it.')
    assets, lonely = assets_in(args.low)
    if not assets and not lonely:
        raise Error(f'"{args.low}" has no model files. Put pairs in it, like door_low.obj and door_high.obj.')
    return assets, lonely


def _entries(
    assets: list[Asset], lonely: list[Path], args: Namespace, settings: Settings, target: Target
) -> Iterator[Entry]:
    for asset in assets:
        if args.low.is_dir() and not args.force and (entry := records.still_valid(asset, args)):
            yield entry | {"status": "up to date"}
        else:
            yield attempt(asset.name, partial(_bake, asset, args, settings, target))
    for path in lonely:
        yield failed(path.stem, f'"{path}" has no partner. Name files like door_low.obj and door_high.obj.')


def _bake(asset: Asset, args: Namespace, settings: Settings, target: Target) -> Entry:
    encoding = Encoding(args.format, args.dither, args.two_channel)
    show, folder = ProgressLine(asset.name), args.output.resolve()
    loaded = load_asset(asset, args.occluders, settings, smooth=args.smooth)
    highs = [high for _, own, _ in loaded.pairs for high in own]
    if not matrix_of(args).is_identity:
        placing.move(highs, matrix_of(args))
    if args.high_flip:
        placing.flip(highs)
    if args.low_flip:
        placing.flip(low for low, _, _ in loaded.pairs)
    sources = [make_source(*pair, uv_map=args.uv_map, occluders=loaded.occluders) for pair in loaded.pairs]
    size = max(low.dimensions.length for low, _, _ in loaded.pairs)
    with staging(folder) as stage:
        try:
            result = finish(bake_sources(sources, settings, encoding), show)
        except MisfitError as refusal:
            raise Error(f"{refusal} {advice(refusal.misfit, args, size)}") from refusal
        entry = reported(asset.name, result.report, [*result.report.warnings(), *loaded.warnings], _FLAGS)
        if is_worth_keeping(result.report):
            steps = write_sets(result, asset.name, encoding, target, stage, folder)
            entry["maps"] = _written(finish(within(steps, 1, 1), show))
        if misfit := result.report.failure:
            entry |= failed(asset.name, f"{misfit.text.rstrip('.')}. {advice(misfit, args, size)}")
        if entry["maps"]:
            record = records.make_record(asset, args, [*files_in_use(), *loaded.companions], entry)
            (stage / records.record_name(asset)).write_text(record, encoding="utf-8")
    return entry


def _written(sets: list[MapSet]) -> dict[str, Written]:
    return {
        file.name if each.material is None else f"{each.material}/{file.name}": {
            "files": list(map(str, file.paths)),
            "range": file.span,
            "channels": file.channels,
        }
        for each in sets
        for file in each.files
    }
