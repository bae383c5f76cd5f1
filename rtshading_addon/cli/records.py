"""The NAME_bake.json beside an asset's maps: its report, and what tells that it is up to date."""

import hashlib
import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from ..core.names import file_stem
from .assets import Asset

_VERSION = 1  # raise it when the same input bakes differently, so that folders are baked again


def record_name(asset: Asset) -> str:
    return f"{file_stem(asset.name)}_bake.json"


def make_record(asset: Asset, request: dict[str, Any], used: Iterable[Path], entry: dict[str, Any]) -> str:
    # An OBJ's .mtl and a glTF's .bin lie beside it, under its name.
    companions = [path.with_suffix(suffix) for path in asset.files for suffix in (".mtl", ".bin")]
    inputs = sorted({path.resolve() for path in (*asset.files, *companions, *used) if path.is_file()})
    record = {
        **_identity(asset, request),
        "inputs": {str(path): _digest(path) for path in inputs},
        "result": entry,
    }
    return json.dumps(record, indent=2) + "\n"


def still_valid(asset: Asset, request: dict[str, Any], folder: Path) -> dict[str, Any] | None:
    """The last result, if the settings and the inputs' contents are the same, and its maps are there."""
    try:
        record = json.loads((folder / record_name(asset)).read_text(encoding="utf-8"))
        valid = (
            all(record[key] == value for key, value in _identity(asset, request).items())
            and all(_digest(Path(path)) == digest for path, digest in record["inputs"].items())
            and all(
                Path(path).is_file() for found in record["result"]["maps"].values() for path in found["files"]
            )
        )
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        return None  # absent or damaged: bake again
    return record["result"] if valid else None


def _identity(asset: Asset, request: dict[str, Any]) -> dict[str, Any]:
    sources = [str(path.resolve()) for path in asset.files]
    return json.loads(json.dumps({"version": _VERSION, "settings": request, "sources": sources}))


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
