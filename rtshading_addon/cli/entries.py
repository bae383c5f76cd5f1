"""What is printed about an asset, as text or as JSON."""

import json
import sys
import traceback
from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict
from typing import NotRequired, TypedDict

from ..baking.report import Report
from ..core.errors import Error
from ..core.memory import within_memory
from .console import stdout_to_stderr

# The panel's words in a warning, and the flag that does the same.
_FLAGS = {
    "Texture Sets": "--texture-sets",
    "Rest Pose": "--rest-pose",
    "Modifiers to Render": "--modifiers render",
    "UDIM Tiles": "--no-udim",
}


class Written(TypedDict):
    files: list[str]
    range: tuple[list[float], list[float]] | None
    channels: NotRequired[Sequence[str]]


class Entry(TypedDict, total=False):
    name: str
    status: str  # "baked", "up to date" or "failed"
    error: str
    maps: dict[str, Written]
    files: list[str]  # that are not maps
    report: dict[str, object]
    summary: list[str]
    warnings: list[str]


def reported(name: str, report: Report, warnings: Iterable[str], flags: Iterable[str] = ()) -> Entry:
    """`flags` are those that the command has."""
    known = {words: flag for words, flag in _FLAGS.items() if flag.split()[0] in flags}
    return {
        "name": name,
        "status": "baked",
        "maps": {},
        "report": json.loads(json.dumps(asdict(report), default=lambda array: array.tolist())),
        "summary": report.summary(),
        "warnings": [
            " ".join([text, *(f"({flag})" for words, flag in known.items() if words in text)])
            for text in warnings
        ],
    }


def failed(name: str, error: str) -> Entry:
    return {"name": name, "status": "failed", "error": error}


def attempt(name: str, work: Callable[[], Entry]) -> Entry:
    try:
        with stdout_to_stderr(), within_memory():
            return work()
    except Error as refusal:
        return failed(name, str(refusal))
    except Exception as failure:  # one asset must not stop a folder
        traceback.print_exc()
        return failed(name, f"{type(failure).__name__}: {failure}")


def show_all(entries: Iterable[Entry], as_json: bool) -> int:
    """Each as it comes. Gives the exit code."""
    shown = []
    for entry in entries:
        shown.append(entry)
        if entry["status"] == "failed":
            print(f"rtshading: {entry['error']}", file=sys.stderr)
        if not as_json and (entry["status"] != "failed" or entry.get("maps")):
            _show(entry)
    ok = all(entry["status"] != "failed" for entry in shown)
    if as_json:
        print(json.dumps({"ok": ok, "assets": shown}, indent=2))
    return 0 if ok else 1


def show_refusal(refusal: Error, as_json: bool) -> int:
    """Of the arguments."""
    print(f"rtshading: {refusal}", file=sys.stderr)
    if as_json:
        print(json.dumps({"ok": False, "error": str(refusal), "assets": []}))
    return 2


def _show(entry: Entry) -> None:
    details = [
        *entry["summary"],
        *(f"Warning: {text}" for text in entry["warnings"]),
        *entry.get("files", ()),
    ]
    details += [path for found in entry["maps"].values() for path in found["files"]]
    lines = [f"{entry['name']}: {entry['status']}".ljust(70 if sys.stdout.isatty() else 0)]
    print("\n  ".join(lines if entry["status"] == "up to date" else lines + details), flush=True)
