"""The NAME_bake.json beside an asset's maps: its report, and what tells that it is up to date."""

import hashlib
import json
from argparse import Namespace
from collections.abc import Iterable
from pathlib import Path

from ..core.names import file_stem
from .assets import Asset
from .entries import Entry
from .parser import parse

_VERSION = 1  # raise it when the same input bakes differently, so that folders are baked again
_OF_NO_EFFECT = ("command", "low", "highs", "cage", "output", "json", "force", "threads")


def record_name(asset: Asset) -> str:
    return f"{file_stem(asset.name)}_bake.json"


def make_record(asset: Asset, args: Namespace, used: Iterable[Path], entry: Entry) -> str:
    # A glTF's .bin lies beside it, under its name.
    files = [*asset.files, *args.occluders]
    wanted = {path.resolve() for path in (*files, *used)}
    wanted |= {each.resolve() for path in files if (each := path.with_suffix(".bin")).is_file()}
    record = {
        "version": _VERSION,
        "settings": _request(args),
        "sources": _sources(asset),
        "inputs": {str(path): _digest(path) for path in sorted(wanted)},
        "result": entry,
    }
    return json.dumps(record, indent=2) + "\n"


def still_valid(asset: Asset, args: Namespace) -> Entry | None:
    """The last result, if it succeeded with the same settings and inputs, and its maps are there."""
    defaults = _request(parse(["bake", "low", "-o", "maps"]))  # for the flags that are younger than a record
    try:
        record = json.loads((args.output / record_name(asset)).read_text(encoding="utf-8"))
        entry = record["result"]
        valid = (
            (record["version"], record["sources"]) == (_VERSION, _sources(asset))
            and defaults | record["settings"] == _request(args)
            and entry["status"] == "baked"
            # Records with no such field called a bake that mostly missed a success.
            and ("failure" in entry["report"] or entry["report"]["missed"] <= entry["report"]["texels"] / 2)
            and all(_digest(Path(path)) == digest for path, digest in record["inputs"].items())
            and all(Path(path).is_file() for found in entry["maps"].values() for path in found["files"])
        )
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        return None  # absent or damaged: bake again
    return entry if valid else None


def _request(args: Namespace) -> dict[str, object]:
    request = {name: value for name, value in vars(args).items() if name not in _OF_NO_EFFECT}
    return json.loads(json.dumps(request, default=lambda path: str(path.resolve())))


def _sources(asset: Asset) -> list[str]:
    return [str(path.resolve()) for path in asset.files]


def _digest(path: Path) -> str | None:
    """None for a file that is missing, so that its return counts as a change."""
    if not path.is_file():
        return None
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
