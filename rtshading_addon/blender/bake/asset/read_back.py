"""Reads baked maps back from their images, so that they can be packed for another target."""

import re
import tempfile
from collections.abc import Iterable
from pathlib import Path

import bpy
import numpy as np

from ....baking.files.outputs import Output, flipped_green
from ....baking.kinds import MAPS, Content
from ....baking.maps.tiles import FIRST_TILE
from ....core.arrays import Floats
from ....core.errors import Error
from ...files.map_images import Holder
from ...images import linear_pixels
from ...settings.baked_maps import BLACK, WHITE, Held, maps_of


def read_maps(holders: Iterable[Holder], names: Iterable[str], convention: str) -> list[Output]:
    """Each from the first holder that has it."""
    found = {
        name: (holder, held) for holder in reversed(list(holders)) for name, held in maps_of(holder).items()
    }
    pixels: dict[bpy.types.Image, dict[int, Floats]] = {}
    outputs = []
    for name in (name for name in names if name in found):
        holder, held = found[name]
        if held.image not in pixels:
            pixels[held.image] = _tiles_of(held.image)
        output = _output(name, held, pixels[held.image])
        outputs.append(_normals(output, holder, convention) if name == "NORMAL" else output)
    return outputs


def _output(name: str, held: Held, tiles: dict[int, Floats]) -> Output:
    kind, first = MAPS[name], held.channel or 0
    own = slice(first, first + len(kind.empty))
    if BLACK not in held.image:
        return Output(name, kind.content, {number: tile[..., own] for number, tile in tiles.items()})
    black, white = (np.array(held.image[key], np.float32)[own] for key in (BLACK, WHITE))
    values = {number: black + (white - black) * tile[..., own] for number, tile in tiles.items()}
    span = np.minimum(black, white), np.maximum(black, white)
    return Output(name, kind.content, values, span if kind.content == Content.MEASURE else None)


def _normals(output: Output, holder: Holder, convention: str) -> Output:
    shading = holder.rtshading
    if shading.normal_space != "TANGENT":
        raise Error(
            f'The normal map of "{holder.name}" is in {shading.normal_space.lower()} space, which glTF '
            "and FBX cannot hold. Set Space to Tangent, and bake again."
        )
    for tile in output.tiles.values() if shading.normal_two_channel else ():
        tile[..., 2] = 0.5 + np.sqrt(np.maximum(0.25 - ((tile[..., :2] - 0.5) ** 2).sum(axis=2), 0))
    return output if shading.normal_convention == convention else flipped_green(output)


def _tiles_of(image: bpy.types.Image) -> dict[int, Floats]:
    if image.source != "TILED":
        return {FIRST_TILE: _pixels(image, image)}
    # Blender gives Python the pixels of the first tile only.
    pattern = bpy.path.abspath(image.filepath_raw)
    packed = {each.tile_number: each.packed_file.data for each in image.packed_files}
    tiles = {}
    with tempfile.TemporaryDirectory(prefix="rtshading-") as scratch:
        for number in (tile.number for tile in image.tiles):
            path = Path(re.sub("<UDIM>", str(number), pattern))
            if number in packed:
                (path := Path(scratch, f"tile{path.suffix}")).write_bytes(packed[number])
            single = bpy.data.images.new(path.name, 1, 1)
            try:
                single.source, single.filepath_raw, single.alpha_mode = "FILE", str(path), image.alpha_mode
                single.colorspace_settings.name = image.colorspace_settings.name
                single.reload()
                tiles[number] = _pixels(single, image)
            finally:
                bpy.data.images.remove(single)
    return tiles


def _pixels(image: bpy.types.Image, named: bpy.types.Image) -> Floats:
    if not all(image.size):
        raise Error(f'The file of the map "{named.name}" is missing: "{image.filepath}". Bake again.')
    return linear_pixels(image)
