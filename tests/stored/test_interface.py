"""A script that was written against the first release still runs."""

import dataclasses
import json
from importlib import import_module
from pathlib import Path

import pytest

from rtshading_addon import api
from tests.bake.scenes import wavy_pair

from . import interface

PROMISED = json.loads(Path(__file__).with_name("interface_1.json").read_text(encoding="utf-8"))
pytestmark = pytest.mark.once


def promised_type(name):
    [module] = (path.rpartition(".")[0] for path in PROMISED["types"] if path.endswith(f".{name}"))
    return getattr(import_module(module), name)


def test_every_name_is_offered():
    assert set(PROMISED["names"]) <= set(api.__all__) <= set(dir(api))


@pytest.mark.parametrize(("name", "before"), (PROMISED["functions"] | PROMISED["constructors"]).items())
def test_every_call_still_binds(name, before):
    now = interface.parameters(getattr(api, name))
    positional = [each for each in before if each[1] == "POSITIONAL_OR_KEYWORD"]
    assert [each[:2] for each in now[: len(positional)]] == [each[:2] for each in positional]
    defaults = {each[0]: each[2] for each in now if each[1] != "VAR_KEYWORD"}
    assert [each for each in before if each[2] and defaults.get(each[0]) != each[2]] == []
    assert {name for name, default in defaults.items() if default is None} <= {each[0] for each in before}


@pytest.mark.parametrize("path", PROMISED["types"])
def test_every_type_is_where_it_was_and_has_its_members(path):
    name = path.rpartition(".")[2]
    kind = promised_type(name)
    assert set(PROMISED["types"][path]) <= {*interface.members(kind), *dir(kind)}
    assert getattr(api, name, kind) is kind


def test_both_bakes_take_every_option_and_return_those_types(tmp_path):
    low, high = wavy_pair()
    names = {name for name, _, _ in PROMISED["constructors"]["Settings"]} - {"width", "height"}
    options = {name: value for name, value in dataclasses.asdict(api.Settings()).items() if name in names}
    options |= {"uv_map": "", "distance_group": "", "deskew_group": "", "encoding": api.Encoding()}
    steps = []
    for result in (
        api.bake(low, [high], size=8, progress=steps.append, **options),
        api.bake_atlas([(low, [high])], size=(8, 8), **options),
    ):
        [check], [file] = result.checks, api.save_maps(result, tmp_path, "low")
        returned = {
            "Result": result,
            "Report": result.report,
            "Tile": result.tiles[1001],
            "Check": check,
            "LowPart": check.low,
            "Mesh": check.low.mesh,
            "Probes": check.probes,
            "MapFile": file,
            "Progress": steps[0],
        }
        assert [name for name, value in returned.items() if not isinstance(value, promised_type(name))] == []


@pytest.mark.parametrize("part", ["operators", "flags"])
def test_every_operator_and_command_takes_what_it_took(part):
    now = getattr(interface, part)()
    lost = {name: set(options) - set(now[name]) for name, options in PROMISED[part].items()}
    assert {name: options for name, options in lost.items() if options} == {}
