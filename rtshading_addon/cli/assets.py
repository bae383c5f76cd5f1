"""Finds what to bake: the files of each asset, and the pairs of objects in them."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import cast

import bpy

from ..baking.settings import Settings
from ..blender.bake.asset.finishes import looks_of
from ..blender.files.model_files import IMPORTERS, load_objects, material_files, start_empty
from ..blender.read.stand_ins import subdividers
from ..blender.types import Object
from ..core.errors import Error, some_of
from ..core.names import match_names, split_name

ObjectPair = tuple[Object, list[Object], Object | None]  # low, highs, cage


@dataclass(frozen=True)
class Asset:
    """One set of maps."""

    name: str
    low: Path
    highs: tuple[Path, ...] = ()  # empty where the one file holds both
    cage: Path | None = None

    @property
    def files(self) -> list[Path]:
        return [self.low, *self.highs, *filter(None, [self.cage])]


def assets_in(folder: Path) -> tuple[list[Asset], list[Path]]:
    """The assets in a folder, and the files that are named low or high and have no partner."""
    files = [path for path in sorted(folder.iterdir()) if path.suffix.lower() in IMPORTERS and path.is_file()]
    by_stem: dict[str, list[Path]] = {}
    for path in files:
        by_stem.setdefault(path.stem, []).append(path)
    matches, unmatched = match_names(by_stem)
    assets = [
        Asset(
            name=low.stem if len(by_stem[match.low]) == 1 else low.name,
            low=low,
            highs=tuple(path for stem in match.highs for path in by_stem[stem]),
            cage=by_stem[match.cage][0] if match.cage else None,
        )
        for match in matches
        for low in by_stem[match.low]
    ]
    return assets, [path for stem in unmatched for path in by_stem[stem]]


@dataclass(frozen=True)
class Loaded:
    pairs: list[ObjectPair]
    occluders: list[Object]
    companions: list[Path]  # the files that its own name, whether they are there or not
    warnings: list[str]


def load_asset(asset: Asset, occluders: Sequence[Path], settings: Settings, *, smooth: bool) -> Loaded:
    start_empty()
    lows, warnings = load_objects(asset.low), []
    if not asset.highs:
        pairs, unmatched = _by_name(lows)
        pairs = pairs or [(low, [], None) for low in lows if subdividers(low)]
        if not pairs:
            pairs = _alone(asset, lows, settings)
            names = some_of([f'"{low.name}"' for low, _, _ in pairs], 3)
            warnings.append(f"There is no high mesh, so the maps hold the own surface of {names}")
    else:
        highs = [high for path in asset.highs for high in load_objects(path)]
        pairs, unmatched = _by_name(lows + highs)
        # Names decide only between several lows, and only if they agree with the files.
        if len(lows) == 1 or not pairs or any(low not in lows for low, _, _ in pairs):
            pairs, unmatched = [(low, solid(highs), None) for low in lows], []
    if asset.cage:
        pairs = _with_cages(pairs, load_objects(asset.cage), asset.cage)
    prepare_highs([high for _, highs, _ in pairs for high in highs], smooth=smooth)
    warnings += [
        f'"{name}" has no partner' for name in unmatched if all(name != low.name for low, _, _ in pairs)
    ]
    if settings.material_inputs - {"alpha"} or "ALPHA" in settings.maps:
        warnings += [text for path in asset.highs or [asset.low] for text in lost_materials(path)]
    around = [member for path in occluders for member in load_objects(path)]
    return Loaded(pairs, around, [each for path in asset.files for each in material_files(path)], warnings)


def solid(members: list[Object]) -> list[Object]:
    """Not the cutters of booleans."""
    return [each for each in members if each.display_type not in ("WIRE", "BOUNDS")] or members


def prepare_highs(highs: Sequence[Object], *, smooth: bool) -> None:
    for mesh in (cast(bpy.types.Mesh, high.data) for high in highs if smooth and high.type == "MESH"):
        mesh.shade_smooth()


def lost_materials(path: Path) -> list[str]:
    return [
        f'"{path.name}" names "{lost.name}", which is missing, so its materials are plain grey. '
        f'Put it at "{lost}"'
        for lost in material_files(path)
        if not lost.is_file()
    ]


def _alone(asset: Asset, lows: list[Object], settings: Settings) -> list[ObjectPair]:
    meshes = solid([low for low in lows if low.type == "MESH"])
    has_bumps = settings.material_normals and any(look.normal is not None for look in looks_of(meshes))
    if not meshes or (set(settings.maps) <= {"NORMAL", "HEIGHT"} and not has_bumps):  # they would be flat
        raise Error(
            f'"{asset.low}" has no pairs. Name objects like door_low and door_high, or give a HIGH file.'
        )
    return [(low, [], None) for low in meshes]


def _by_name(objects: Sequence[Object]) -> tuple[list[ObjectPair], list[str]]:
    named = {each.name: each for each in objects}
    matches, unmatched = match_names(named)
    pairs = [(named[m.low], [named[high] for high in m.highs], named.get(m.cage or "")) for m in matches]
    return pairs, unmatched


def _with_cages(pairs: list[ObjectPair], cages: list[Object], path: Path) -> list[ObjectPair]:
    if len(pairs) == len(cages) == 1:
        return [(pairs[0][0], pairs[0][1], cages[0])]
    by_stem = {split_name(cage.name)[0]: cage for cage in cages}
    for low, _, _ in pairs:
        if split_name(low.name)[0] not in by_stem:
            raise Error(f'"{path}" has no cage for "{low.name}". Name cages like door_cage for door_low.')
    return [(low, highs, by_stem[split_name(low.name)[0]]) for low, highs, _ in pairs]
