"""Bakes maps."""

import inspect
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import fields
from difflib import get_close_matches
from functools import wraps
from typing import Any, ParamSpec

from bpy.types import Collection, Object

from ..baking.baker import Result
from ..baking.files.encoding import Encoding
from ..baking.settings import Settings
from ..baking.steps import Progress, finish
from ..blender.bake.pairs import bake_sources
from ..blender.bake.source import make_source
from ..core.errors import Error
from ..core.memory import within_memory
from ..core.names import match_names

__all__ = ["Progress", "Result", "Settings", "bake", "bake_atlas", "match_names"]

_Options = ParamSpec("_Options")


class UnknownOption(Error, TypeError):
    pass


def _naming_unknown_options(function: Callable[_Options, Result]) -> Callable[_Options, Result]:
    known = list(inspect.signature(function).parameters)

    @wraps(function)
    def checked(*arguments: _Options.args, **options: _Options.kwargs) -> Result:
        for name in options:
            if name not in known:
                likely = get_close_matches(name, known) or known
                raise UnknownOption(f'{function.__name__} has no option "{name}". Try {", ".join(likely)}.')
        with within_memory():
            return function(*arguments, **options)

    return checked


@_naming_unknown_options
def bake(
    low: Object,
    highs: Iterable[Object],
    *,
    maps: Iterable[str] = ("NORMAL",),
    size: int | tuple[int, int] = 2048,
    samples: int = 4,
    space: str = "TANGENT",
    convention: str = "OPENGL",
    front: float | None = None,
    back: float | None = None,
    cage: Object | None = None,
    margin: int = 16,
    hit: str = "OUTERMOST",
    deskew: bool | None = None,
    deskew_group: str = "",
    distance_group: str = "",
    uv_map: str = "",
    udim: bool = True,
    texture_sets: bool = False,
    material_normals: bool = True,
    unlit_as_base: bool = True,
    modifiers: str = "VIEWPORT",
    rest_pose: bool = False,
    occluders: Iterable[Object] | Collection = (),
    ground: bool = False,
    parts_occlude: bool = False,
    occlusion_rays: int = 64,
    occlusion_distance: float | None = None,
    occlusion_filter: bool = True,
    threads: int | None = None,
    encoding: Encoding | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Result:
    """Bake the `highs` onto `low`, or with none, its own surface. Nothing in the file changes.

    `size` may be (width, height). `front` and `back` are the world distances searched outside and inside
    the low surface; None finds them. With `texture_sets`, `result.sets` has a result for each of the low
    mesh's materials. With an `encoding`, the report judges the normal map as that file would hold it.
    A bake that most rays miss gives `result.report.failure`. docs/baking.md explains the other options.
    """
    return _bake([(low, highs, cage)], locals())


@_naming_unknown_options
def bake_atlas(
    pairs: Iterable[Sequence[Object | Iterable[Object] | None]],
    *,
    maps: Iterable[str] = ("NORMAL",),
    size: int | tuple[int, int] = 2048,
    samples: int = 4,
    space: str = "TANGENT",
    convention: str = "OPENGL",
    front: float | None = None,
    back: float | None = None,
    margin: int = 16,
    hit: str = "OUTERMOST",
    deskew: bool | None = None,
    deskew_group: str = "",
    distance_group: str = "",
    uv_map: str = "",
    udim: bool = True,
    texture_sets: bool = False,
    material_normals: bool = True,
    unlit_as_base: bool = True,
    modifiers: str = "VIEWPORT",
    rest_pose: bool = False,
    occluders: Iterable[Object] | Collection = (),
    ground: bool = False,
    parts_occlude: bool = False,
    occlusion_rays: int = 64,
    occlusion_distance: float | None = None,
    occlusion_filter: bool = True,
    threads: int | None = None,
    encoding: Encoding | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Result:
    """Bake each (low, highs) or (low, highs, cage) into one set of maps, with the options of `bake`.

    A low sees only its own highs. With `parts_occlude`, the others' cast occlusion on it.
    """
    return _bake(pairs, locals())


def _bake(pairs: Iterable[Sequence[Any]], options: Mapping[str, Any]) -> Result:
    size, maps, deskew, encoding = (options[name] for name in ("size", "maps", "deskew", "encoding"))
    plain = {each.name: options[each.name] for each in fields(Settings) if each.name in options}
    plain["width"], plain["height"] = (
        size if isinstance(size, tuple | list) and len(size) == 2 else (size, size)
    )
    plain["maps"] = (maps,) if isinstance(maps, str) else tuple(dict.fromkeys(maps))
    plain["deskew"] = bool(options["deskew_group"]) if deskew is None else deskew
    settings = Settings(**plain)
    if encoding and encoding.two_channel and settings.space != "TANGENT":
        raise Error("Two-channel normals need tangent space, where blue keeps one sign. Keep all three.")
    named = {name: options[name] for name in ("uv_map", "distance_group", "deskew_group", "occluders")}
    sources = [make_source(*pair, **named) for pair in pairs]
    if not sources:
        raise Error("There is nothing to bake. Pass at least one (low, highs) pair.")
    return finish(bake_sources(sources, settings, encoding), options["progress"])
