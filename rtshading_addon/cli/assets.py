"""Finds what to bake: the files of each asset, and the pairs of objects in them."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..blender.files.model_files import IMPORTERS, load_objects, start_empty
from ..blender.read.stand_ins import subdividers
from ..core.errors import Error
from ..core.names import match_names, split_name

ObjectPair = tuple[Any, list[Any], Any]  # low, highs, cage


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


def load_pairs(asset: Asset, *, smooth: bool) -> tuple[list[ObjectPair], list[str]]:
    """The asset's pairs, and the names of the objects that are in none."""
    start_empty()
    lows = load_objects(asset.low)
    if not asset.highs:
        pairs, unmatched = _by_name(lows)
        pairs = pairs or [(low, [], None) for low in lows if subdividers(low)]
        if not pairs:
            raise Error(
                f'"{asset.low}" has no pairs. Name objects like door_low and door_high, or give a HIGH file.'
            )
    else:
        highs = [high for path in asset.highs for high in load_objects(path)]
        pairs, unmatched = _by_name(lows + highs)
        # Names decide only between several lows, and only if they agree with the files.
        if len(lows) == 1 or not pairs or any(low not in lows for low, _, _ in pairs):
            solid = [
                high for high in highs if high.display_type not in ("WIRE", "BOUNDS")
            ]  # not boolean cutters
            pairs, unmatched = [(low, solid or highs, None) for low in lows], []
    if asset.cage:
        pairs = _with_cages(pairs, load_objects(asset.cage), asset.cage)
    for high in (high for _, highs, _ in pairs for high in highs if smooth and high.type == "MESH"):
        high.data.shade_smooth()
    return pairs, [name for name in unmatched if all(name != low.name for low, _, _ in pairs)]


def _by_name(objects: Sequence[Any]) -> tuple[list[ObjectPair], list[str]]:
    named = {each.name: each for each in objects}
    matches, unmatched = match_names(named)
    pairs = [(named[m.low], [named[high] for high in m.highs], named.get(m.cage)) for m in matches]
    return pairs, unmatched


def _with_cages(pairs: list[ObjectPair], cages: list[Any], path: Path) -> list[ObjectPair]:
    if len(pairs) == len(cages) == 1:
        return [(pairs[0][0], pairs[0][1], cages[0])]
    by_stem = {split_name(cage.name)[0]: cage for cage in cages}
    for low, _, _ in pairs:
        if split_name(low.name)[0] not in by_stem:
            raise Error(f'"{path}" has no cage for "{low.name}". Name cages like door_cage for door_low.')
    return [(low, highs, by_stem[split_name(low.name)[0]]) for low, highs, _ in pairs]
