"""Which images a bake makes, from the low meshes' UVs and materials: texture sets, and their UDIM tiles."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..core.arrays import Bools, Floats, Ints
from ..core.errors import Error
from .maps.tiles import FIRST_TILE, tile_numbers
from .settings import Settings
from .surfaces.low import LowPart
from .texels.raster import Raster, blocks, signed_areas

_MOST_ARE_COPIES = 0.9  # rounding hides a few


@dataclass(frozen=True, eq=False)
class Layout:
    """One texture set. Its arrays run over the triangles of all the low meshes, one mesh after another."""

    members: Bools
    uv: Floats  # (triangles, 3, 2); those of other sets have no area
    tiles: list[int]
    faces_outside: int
    faces_cut: int  # that reach into a tile which is not baked


def layouts_of(lows: Sequence[LowPart], settings: Settings) -> dict[str, Layout]:
    """By the material's name. Without texture sets there is one, with no name."""
    for low in lows:
        _require_usable(low, settings)
    uv, materials = _uv_of(lows), _materials_of(lows)
    firsts = np.cumsum([0, *(low.faces.max() + 1 for low in lows)])
    faces = np.concatenate([low.faces + first for low, first in zip(lows, firsts, strict=False)])
    if not settings.texture_sets:
        return {"": _layout(uv, np.ones(len(uv), bool), faces, settings)}
    layouts = {name: _layout(uv, members, faces, settings) for name, members in materials.items()}
    for name, layout in layouts.items():
        if not layout.tiles:
            raise Error(f'The faces with material "{name}" have no UVs from 0 to 1. Unwrap them.')
    return layouts


def do_materials_overlap(lows: Sequence[LowPart]) -> bool:
    materials, uv, size = _materials_of(lows), _uv_of(lows), 128
    if len(materials) < 2:
        return False
    claims = np.zeros(size * size, int)
    [block] = blocks(size, size, size * size)
    for members in materials.values():
        claims[np.unique(Raster(uv[members], size, size, 1).cover(block).texels)] += 1
    # Neighbours can share a texel along their border.
    return bool((claims > 1).sum() > 0.1 * (claims > 0).sum())


def _layout(uv: Floats, members: Bools, faces: Ints, settings: Settings) -> Layout:
    uv = uv * members[:, None, None]
    own, has_area = tile_numbers(uv), np.abs(signed_areas(uv)) > 0
    first = uv[has_area & (own == FIRST_TILE)]
    tiles, outside = [], np.zeros(len(uv), bool)
    for number in np.unique(own[has_area]).tolist():
        here = has_area & (own == number)
        is_tile = number == FIRST_TILE or (number > 0 and settings.udim)
        if number != FIRST_TILE and _are_copies(uv[here], first, must_mirror=number > 0):
            has_area &= ~here
        elif is_tile:
            tiles.append(number)
        else:
            outside |= here
    inside = has_area & ~outside
    corners = 0.98 * uv[inside] + 0.02 * uv[inside].mean(axis=1, keepdims=True)
    is_cut = ~np.isin(tile_numbers(corners.reshape(-1, 1, 2)), tiles).reshape(-1, 3).all(axis=1)
    return Layout(members, uv, tiles, len(np.unique(faces[outside])), len(np.unique(faces[inside][is_cut])))


def _are_copies(uv: Floats, originals: Floats, *, must_mirror: bool) -> bool:
    """Artists move a mirrored half by a whole tile, so that it shares the other's texels and is not baked."""

    def keys(corners: Floats, is_mirrored: Bools) -> Ints:
        u, v = np.round(corners.astype(np.float64) * 8191).astype(np.int64).transpose(2, 0, 1)
        return (u * 2**20 + v) * 2 + (is_mirrored & must_mirror)[:, None]

    moved = uv - np.floor(uv.mean(axis=1, keepdims=True))
    found = np.isin(keys(moved, signed_areas(uv) > 0), keys(originals, signed_areas(originals) < 0))
    return bool(found.all(axis=1).mean() >= _MOST_ARE_COPIES)


def _require_usable(low: LowPart, settings: Settings) -> None:
    uv = _uv_of([low])
    own = tile_numbers(uv)[np.abs(signed_areas(uv)) > 0]
    if not own.size:
        raise Error(
            f'The UV map of "{low.name}" has no area. Unwrap it: in Edit Mode, UV > Smart UV Project.'
        )
    if not (own > 0 if settings.udim else own == FIRST_TILE).any():
        raise Error(f'The UVs of "{low.name}" lie outside the image. Move them into the square from 0 to 1.')


def _uv_of(lows: Sequence[LowPart]) -> Floats:
    return np.concatenate([low.mesh.uv[low.mesh.triangles] for low in lows if low.mesh.uv is not None])


def _materials_of(lows: Sequence[LowPart]) -> dict[str, Bools]:
    """The triangles of each. Faces with no material go by their object's name."""
    numbers: dict[str, int] = {}
    own = [[numbers.setdefault(name or low.name, len(numbers)) for name in low.materials] for low in lows]
    joined = np.concatenate(
        [np.take(slots, low.mesh.slots, mode="clip") for slots, low in zip(own, lows, strict=True)]
    )
    return {name: members for name, number in numbers.items() if (members := joined == number).any()}
