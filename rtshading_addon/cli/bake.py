"""`rtshading bake`."""

import json
import sys
import traceback
from argparse import Namespace
from dataclasses import asdict
from pathlib import Path
from typing import Any

from .. import api
from ..baking.files.outputs import outputs_of
from ..baking.settings import Settings
from ..baking.steps import finish, within
from ..blender.files.map_files import staging, write_maps
from ..blender.files.model_files import files_in_use
from . import records
from .assets import Asset, assets_in, load_pairs
from .console import ProgressLine, stdout_to_stderr

_SETTINGS = (
    *("maps", "samples", "space", "convention", "front", "back", "hit", "deskew", "margin", "udim"),
    *("occlusion_rays", "occlusion_distance"),
)
Entry = dict[str, Any]  # what is printed about one asset


def bake_command(args: Namespace) -> int:
    try:
        Settings(**_pick(args, *_SETTINGS, "threads"), width=args.size[0], height=args.size[1])
        assets, lonely = _find_assets(args)
    except api.Error as refusal:
        print(f"rtshading: {refusal}", file=sys.stderr)
        if args.json:
            print(json.dumps({"ok": False, "error": str(refusal), "assets": []}))
        return 2

    entries = []
    for asset in assets:
        with stdout_to_stderr():
            entries.append(_attempt(asset, args))
        _show(entries[-1], args.json)
    for path in lonely:
        entries.append(
            _failed(path.stem, f'"{path}" has no partner. Name files like door_low.obj and door_high.obj.')
        )
        _show(entries[-1], args.json)
    ok = all(entry["status"] != "failed" for entry in entries)
    if args.json:
        print(json.dumps({"ok": ok, "assets": entries}, indent=2))
    return 0 if ok else 1


def _find_assets(args: Namespace) -> tuple[list[Asset], list[Path]]:
    if not args.low.is_dir():
        highs = tuple(path for path in args.highs if path.resolve() != args.low.resolve())
        return [Asset(args.low.stem, args.low, highs, args.cage)], []
    if args.highs or args.cage:
        raise api.Error(
            f'"{args.low}" is a folder, which is paired by name. Give no HIGH and no --cage with it.'
        )
    assets, lonely = assets_in(args.low)
    if not assets and not lonely:
        raise api.Error(
            f'"{args.low}" has no model files. Put pairs in it, like door_low.obj and door_high.obj.'
        )
    return assets, lonely


def _attempt(asset: Asset, args: Namespace) -> Entry:
    request = _pick(args, *_SETTINGS, "size", "uv_map", "smooth", "format", "dither", "two_channel")
    if args.low.is_dir() and not args.force and (entry := records.still_valid(asset, request, args.output)):
        return entry | {"status": "up to date"}
    try:
        return _bake(asset, args, request)
    except api.Error as refusal:
        return _failed(asset.name, str(refusal))
    except Exception as failure:  # one asset must not stop a folder
        traceback.print_exc()
        return _failed(asset.name, f"{type(failure).__name__}: {failure}")


def _bake(asset: Asset, args: Namespace, request: dict[str, Any]) -> Entry:
    encoding = api.Encoding(args.format, args.dither, args.two_channel)
    show, folder = ProgressLine(asset.name), args.output.resolve()
    pairs, unmatched = load_pairs(asset, smooth=args.smooth)
    with staging(folder) as stage:
        options = _pick(args, *_SETTINGS, "size", "uv_map", "threads")
        result = api.bake_atlas(pairs, encoding=encoding, progress=show, **options)
        files = finish(
            within(write_maps(outputs_of(result.tiles), asset.name, encoding, stage, folder), 1, 1), show
        )
        entry = {
            "name": asset.name,
            "status": "baked",
            "maps": {file.name: {"files": list(map(str, file.paths)), "range": file.span} for file in files},
            "report": asdict(result.report),
            "summary": result.report.summary(),
            "warnings": result.report.warnings() + [f'"{name}" has no partner' for name in unmatched],
        }
        record = records.make_record(asset, request, files_in_use(), entry)
        (stage / records.record_name(asset)).write_text(record, encoding="utf-8")
    return entry


def _failed(name: str, error: str) -> Entry:
    return {"name": name, "status": "failed", "error": error}


def _show(entry: Entry, as_json: bool) -> None:
    if entry["status"] == "failed":
        print(f"rtshading: {entry['error']}", file=sys.stderr)
    elif not as_json:
        details = [*entry["summary"], *(f"Warning: {text}" for text in entry["warnings"])]
        details += [path for found in entry["maps"].values() for path in found["files"]]
        lines = [f"{entry['name']}: {entry['status']}".ljust(70 if sys.stdout.isatty() else 0)]
        print("\n  ".join(lines + details if entry["status"] == "baked" else lines), flush=True)


def _pick(args: Namespace, *names: str) -> dict[str, Any]:
    return {name: getattr(args, name) for name in names}
