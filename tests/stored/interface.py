"""Describes what a script can use. `python -m tests.stored.interface FILE` stores that for a release."""

import argparse
import dataclasses
import inspect
import json
import sys
import typing
from pathlib import Path

import bpy

import rtshading_addon
from rtshading_addon import api
from rtshading_addon.cli.parser import make_parser


def parameters(function):
    """Each one's name, kind and default."""
    return [
        [each.name, each.kind.name, None if each.default is each.empty else repr(each.default)]
        for each in inspect.signature(function).parameters.values()
    ]


def members(kind):
    fields = [field.name for field in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    return sorted(name for name in {*vars(kind), *fields} if not name.startswith("_"))


def operators():
    return {
        name: sorted(getattr(bpy.ops.rtshading, name).get_rna_type().properties.keys())
        for name in dir(bpy.ops.rtshading)
    }


def flags():
    [commands] = (each for each in make_parser()._actions if isinstance(each, argparse._SubParsersAction))
    return {name: sorted(parser._option_string_actions) for name, parser in commands.choices.items()}


def _our_types(hint, found):
    """Those that it names, holds, takes or returns."""
    for inner in hint if isinstance(hint, list) else typing.get_args(hint):
        _our_types(inner, found)
    if getattr(hint, "__module__", "").startswith("rtshading_addon") and hint not in found:
        found += [hint] * inspect.isclass(hint)
        for inner in typing.get_type_hints(hint).values():
            _our_types(inner, found)
    return found


def _describe():
    offered = {name: getattr(api, name) for name in [*api.__all__, "MapFile", "Progress", "Settings"]}
    return {
        "names": sorted(offered),
        "functions": {name: parameters(each) for name, each in offered.items() if inspect.isfunction(each)},
        "types": {
            f"{kind.__module__}.{kind.__name__}": members(kind)
            for kind in _our_types(list(offered.values()), [])
        },
        "constructors": {name: parameters(offered[name]) for name in ("Encoding", "Settings")},
        "operators": operators(),
        "flags": flags(),
    }


if __name__ == "__main__":
    rtshading_addon.register()
    Path(sys.argv[1]).write_text(json.dumps(_describe()) + "\n", encoding="utf-8")
