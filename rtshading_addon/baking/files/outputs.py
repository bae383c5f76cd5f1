"""A map on its way into files."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats
from ...core.names import file_stem
from ..kinds import MAPS, Content
from ..maps.tiles import FIRST_TILE, Tile
from .encoding import Encoding, Range, value_range
from .formats import FORMATS


@dataclass(frozen=True, eq=False)
class Output:
    name: str
    content: Content
    tiles: dict[int, Floats]  # (height, width, channels)
    span: Range | None = None  # of a map in world units

    @property
    def is_tiled(self) -> bool:
        return list(self.tiles) != [FIRST_TILE]

    def file_name(self, asset: str, encoding: Encoding, tile: int | str) -> str:
        number = f".{tile}" if self.is_tiled else ""
        return f"{file_stem(asset)}_{self.name.lower()}{number}{FORMATS[encoding.format].suffix}"

    def stored_rows(self, tile: int, encoding: Encoding, bottom: int, top: int) -> Floats:
        rows = self.tiles[tile][bottom:top]
        height, width, channels = rows.shape
        texels = np.arange(bottom * width, (bottom + height) * width)
        return encoding.stored(self.content, rows.reshape(-1, channels), texels, self.span).reshape(
            rows.shape
        )


def single_output(name: str, content: Content, pixels: Floats) -> Output:
    return Output(name, content, {FIRST_TILE: pixels})


def outputs_of(tiles: Mapping[int, Tile]) -> list[Output]:
    return [
        Output(
            name,
            MAPS[name].content,
            {number: np.atleast_3d(tile.maps[name]) for number, tile in tiles.items()},
            value_range(name, tiles.values()) if MAPS[name].content == Content.MEASURE else None,
        )
        for name in tiles[min(tiles)].maps
    ]


def as_opengl(normals: Output, convention: str) -> Output:
    """The copy that Blender's nodes and glTF can read, of a DirectX or two-channel map."""
    flip = np.array((1, -1 if convention == "DIRECTX" else 1, 1), np.float32)
    tiles: dict[int, Floats] = {number: (image - 0.5) * flip + 0.5 for number, image in normals.tiles.items()}
    return Output("NORMAL_OPENGL", Content.FRACTION, tiles)
