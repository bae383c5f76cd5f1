"""A map, or several packed together, on its way into files."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...core.arrays import Floats
from ...core.names import file_stem
from ..kinds import MAPS, Content
from ..maps.tiles import FIRST_TILE, Tile
from .encoding import Encoding, Range, value_range
from .formats import FORMATS
from .packing import Channel, Pack, whole
from .targets import Target


@dataclass(frozen=True, eq=False)
class Output:
    name: str
    content: Content
    tiles: dict[int, Floats]  # (height, width, channels)
    span: Range | None = None  # where the file's 0 and 1 stand for other values
    channels: tuple[Channel, ...] = ()  # of a packed one
    pattern: str = ""  # of the file's name, with {} for the asset's

    @property
    def is_tiled(self) -> bool:
        return list(self.tiles) != [FIRST_TILE]

    def file_name(self, asset: str, encoding: Encoding, tile: int | str) -> str:
        stem = (self.pattern or f"{{}}_{self.name.lower()}").replace("{}", file_stem(asset))
        return f"{stem}{f'.{tile}' if self.is_tiled else ''}{FORMATS[encoding.format].suffix}"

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


def arranged(outputs: Sequence[Output], target: Target, encoding: Encoding) -> list[Output]:
    """The files that the target makes of these maps."""
    maps = {output.name: output for output in outputs}
    if "EMISSION" in maps and FORMATS[encoding.format].bits:
        maps["EMISSION"] = _within_one(maps["EMISSION"])
    files = [
        replace(_packed(pack, maps), pattern=f"{target.prefix}{{}}_{pack.ending}")
        for pack in target.packs
        if maps.keys() & pack.maps
    ]
    held = {file.name for file in files}
    held |= {name for name in maps for pack in target.packs if holds(pack.channels, name)}
    return files + [
        replace(output, pattern=f"{target.prefix}{{}}_{name.lower()}")
        for name, output in maps.items()
        if name not in held
    ]


def holds(channels: Sequence[Channel], name: str) -> bool:
    """Whether they hold all of a map, and where it can be read as it is: a colour in red, green and blue."""
    own = whole(name)
    return any(each.source == name for each in channels) if len(own) == 1 else tuple(channels[:3]) == own


def idle_maps(outputs: Iterable[Output]) -> frozenset[str]:
    """An alpha map that is opaque, and an emission map that is black."""
    idle = {"ALPHA": 1, "EMISSION": 0}
    return frozenset(
        output.name
        for output in outputs
        if output.name in idle
        and all(np.abs(tile - idle[output.name]).max() < 1e-3 for tile in output.tiles.values())
    )


def _within_one(output: Output) -> Output:
    peak = max(float(tile.max()) for tile in output.tiles.values())
    span = np.zeros(3, np.float32), np.full(3, peak, np.float32)
    return replace(output, span=span) if peak > 1.001 else output


def _packed(pack: Pack, maps: Mapping[str, Output]) -> Output:
    channels = pack.channels
    if channels[3:] == (Channel("ALPHA"),) and ("ALPHA" not in maps or idle_maps([maps["ALPHA"]])):
        channels = channels[:3]  # an engine would spend twice the memory, and may blend
    first = maps.get(channels[0].source)
    if first and channels == whole(first.name) and pack.name == first.name:
        return first

    sources = [maps[name] for name in pack.maps if name in maps]
    shape = max(tile.shape[:2] for source in sources for tile in source.tiles.values())
    numbers = sorted({number for source in sources for number in source.tiles})
    tiles: dict[int, Floats] = {number: np.empty((*shape, len(channels)), np.float32) for number in numbers}
    ends = np.tile(np.array([0, 1], np.float32), (len(channels), 1))
    for index, channel in enumerate(channels):
        source = maps.get(channel.source)
        for number, tile in tiles.items():
            own = source.tiles.get(number) if source else None
            tile[..., index] = (
                _stand_in(channel) if own is None else _stretched(own[..., channel.part], shape)
            )
        if source and source.span:
            ends[index] = source.span[0][channel.part], source.span[1][channel.part]
        if channel.inverted:
            ends[index] = ends[index, ::-1].copy()
    is_color = any(kind.content.is_color and holds(channels, name) for name, kind in MAPS.items())
    return Output(
        pack.name,
        Content.COLOR if is_color else Content.FRACTION,
        tiles,
        None if (ends == (0, 1)).all() else (ends[:, 0], ends[:, 1]),
        tuple(each if each.source in maps else Channel("0") for each in channels),
    )


def _stretched(values: Floats, shape: tuple[int, ...]) -> Floats:
    """Maps that were baked at different times can differ in size."""
    if values.shape == shape:
        return values
    return values[
        np.ix_(*(np.arange(new) * old // new for old, new in zip(values.shape, shape, strict=True)))
    ]


def _stand_in(channel: Channel) -> float:
    """A constant, or what stands for a map that was not baked."""
    if channel.source not in MAPS:
        return float(channel.source)
    return {"BASE_COLOR": 0.8, "ALPHA": 1.0}.get(channel.source, MAPS[channel.source].empty[channel.part])


def flipped_green(normals: Output) -> Output:
    flip = np.array((1, -1, 1), np.float32)
    return replace(
        normals, tiles={number: (tile - 0.5) * flip + 0.5 for number, tile in normals.tiles.items()}
    )


def as_opengl(normals: Output, convention: str) -> Output:
    """The copy that Blender's nodes can read, of a DirectX or two-channel map."""
    tiles = (flipped_green(normals) if convention == "DIRECTX" else normals).tiles
    return Output("NORMAL_OPENGL", Content.FRACTION, tiles)
