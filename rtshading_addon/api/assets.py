"""Turns meshes and bakes into files and game assets."""

import warnings
from collections.abc import Iterable
from os import PathLike
from pathlib import Path

import bpy

from ..baking.baker import Result
from ..baking.files.encoding import Encoding
from ..baking.files.targets import ENGINE_FORMAT, TARGETS, make_target
from ..baking.steps import finish
from ..blender.bake.asset import export as exporting
from ..blender.bake.asset import low_mesh
from ..blender.files.map_files import MapFile, staging
from ..blender.files.map_sets import write_sets
from ..blender.handles import Handle
from ..core.errors import Error
from ..core.memory import within_memory

__all__ = ["TARGETS", "Encoding", "MapFile", "export", "make_low", "save_maps"]

Objects = bpy.types.Object | Iterable[bpy.types.Object]


@within_memory()
def make_low(highs: Objects, triangles: int = 5000, *, size: int = 1024) -> bpy.types.Object:
    """A new object: the `highs` joined, welded, reduced and unwrapped. They do not change.

    `size` is that of the maps to come, and sets the gaps between the UV islands.
    """
    made = finish(low_mesh.make_low(_handles(highs), triangles, size))
    for warning in low_mesh.warnings_of(made, triangles):
        warnings.warn(warning, stacklevel=3)
    return made


@within_memory()
def save_maps(
    result: Result,
    folder: str | PathLike[str],
    name: str,
    encoding: Encoding | None = None,
    *,
    target: str | None = None,
    packs: Iterable[str] = (),
) -> list[MapFile]:
    """Write each map to `folder` as NAME_MAP, a 16-bit PNG by default. Either all are written, or none.

    A `target` packs and names them for an engine, in 8 bits by default. `packs` are more files, such as
    "mask=metallic,ao,0,1-roughness".
    """
    layout, settings = make_target(target, packs), result.settings
    if layout.number and "NORMAL" in settings.maps:
        layout.require_normals(settings.space, settings.convention)
    for pack in layout.packs if not layout.number else ():
        if missing := [each for each in pack.maps if each not in settings.maps]:
            raise Error(
                f'Packing "{pack.ending}" needs {", ".join(missing)}. Add that to the maps of the bake.'
            )
    encoding = encoding or (Encoding(ENGINE_FORMAT) if layout.number else Encoding())
    with staging(Path(folder)) as stage:
        sets = finish(write_sets(result, name, encoding, layout, stage, Path(folder)))
    return [file for each in sets for file in each.files]


@within_memory()
def export(
    lows: Objects, path: str | PathLike[str], *, target: str | None = None, packs: Iterable[str] = ()
) -> list[Path]:
    """Write low meshes that the Bake operator has given maps, as .glb or FBX. Gives the files' paths.

    An FBX has its maps beside it, packed for the `target`.
    """
    layout, encoding = make_target(target, packs), Encoding(ENGINE_FORMAT)
    done = finish(exporting.export(_handles(lows), Path(path).absolute(), layout, encoding))
    for warning in done.warnings:
        warnings.warn(warning, stacklevel=3)
    return done.paths


def _handles(objects: Objects) -> list[Handle]:
    several = objects if isinstance(objects, Iterable) and not isinstance(objects, str) else [objects]
    return list(dict.fromkeys(map(Handle.of, several)))
