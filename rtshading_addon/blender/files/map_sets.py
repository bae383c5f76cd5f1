"""Writes a bake's result as a target wants it: one set of files, or one for each material."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from ...baking.baker import Result
from ...baking.files.encoding import Encoding
from ...baking.files.outputs import arranged, as_opengl, idle_maps, outputs_of
from ...baking.files.sharpen import sharpened
from ...baking.files.targets import Target
from ...baking.kinds import Content
from ...baking.steps import Steps, within
from .map_files import MapFile, write_maps


@dataclass(frozen=True)
class MapSet:
    name: str
    material: str | None  # None where one set serves them all
    files: list[MapFile]
    idle: frozenset[str]  # the maps that change nothing


def set_names(asset: str, materials: Iterable[str]) -> dict[str, str]:
    """They differ in more than letter case, as the files' names must on Windows and macOS."""
    names: dict[str, str] = {}
    for material in materials:
        name = f"{asset}_{material or 'none'}"
        while name.casefold() in map(str.casefold, names.values()):
            name += "_"
        names[material] = name
    return names


def write_sets(
    result: Result,
    asset: str,
    encoding: Encoding,
    target: Target,
    stage: Path,
    folder: Path,
    *,
    for_nodes: bool = False,
) -> Steps[list[MapSet]]:
    """`for_nodes` adds a normal map that Blender's nodes can read, where that is another."""
    named = [(name, each, result.sets[each]) for each, name in set_names(asset, result.sets).items()]
    parts: list[tuple[str, str | None, Result]] = [*named] or [(asset, None, result)]
    convention, sets = result.settings.convention, []
    for index, (name, material, part) in enumerate(parts):
        maps = outputs_of(part.tiles)
        if encoding.sharpen:
            maps = [each if each.content == Content.LABEL else sharpened(each) for each in maps]
        outputs = arranged(maps, target, encoding)
        if for_nodes and (convention == "DIRECTX" or encoding.two_channel):
            outputs += [as_opengl(output, convention) for output in maps if output.name == "NORMAL"]
        steps = write_maps(outputs, name, encoding, stage, folder)
        files = yield from within(steps, index / len(parts), (index + 1) / len(parts))
        sets.append(MapSet(name, material, files, idle_maps(maps)))
    return sets
