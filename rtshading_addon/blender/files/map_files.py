"""Writes maps into a folder. Files take their real names only once all of them are whole."""

import os
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import bpy
import numpy as np

from ...baking.files.encoding import Encoding
from ...baking.files.formats import FORMATS
from ...baking.files.outputs import Output, single_output
from ...baking.files.png import write_png
from ...baking.kinds import Content
from ...baking.maps.tiles import FIRST_TILE
from ...baking.steps import Progress, Steps, finish, within
from ...core.arrays import Floats
from ...core.errors import Error

_BLENDER_FORMATS = {"EXR": ("OPEN_EXR", "32"), "TGA": ("TARGA", "8"), "DPX10": ("DPX", "10")}


@dataclass(frozen=True)
class MapFile:
    name: str
    path: Path  # with <UDIM> for the tile's number, if it has tiles
    tiles: tuple[int, ...]  # empty for a plain image
    is_srgb: bool
    is_color: bool
    span: tuple[list[float], list[float]] | None  # the world units that 0 and 1 stand for

    @property
    def paths(self) -> list[Path]:
        return [self.path.with_name(self.path.name.replace("<UDIM>", str(tile))) for tile in self.tiles] or [
            self.path
        ]


@contextmanager
def staging(folder: Path) -> Iterator[Path]:
    """A folder to write in. What is in it moves to `folder` if all goes well, and is dropped if not."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".rtshading-", dir=folder) as name:
            yield Path(name)
            staged = sorted(Path(name).iterdir())
            if blocked := next((file for file in staged if (folder / file.name).is_dir()), None):
                raise Error(
                    f'"{folder / blocked.name}" is a folder. Move it, or choose another output folder.'
                )
            for file in staged:
                file.replace(folder / file.name)
    except OSError as failure:
        raise Error(
            f'Cannot write to "{folder}": {failure.strerror}. Choose another output folder.'
        ) from failure


def write_maps(
    outputs: Sequence[Output], asset: str, encoding: Encoding, stage: Path, folder: Path
) -> Steps[list[MapFile]]:
    """Writes into `stage`, and describes the files as they will be in `folder`."""
    jobs = [(output, tile) for output in outputs for tile in output.tiles]
    for index, (output, tile) in enumerate(jobs):
        steps = _write_tile(output, tile, encoding, stage / output.file_name(asset, encoding, tile))
        yield from within(steps, index / len(jobs), (index + 1) / len(jobs))
    return [
        MapFile(
            name=output.name,
            path=folder / output.file_name(asset, encoding, "<UDIM>"),
            tiles=tuple(output.tiles) if output.is_tiled else (),
            is_srgb=encoding.is_srgb(output.content),
            is_color=output.content.is_color,
            span=output.span and (output.span[0].tolist(), output.span[1].tolist()),
        )
        for output in outputs
    ]


def save_pictures(filepath: str, pictures: Mapping[str, Floats], content: Content = Content.COLOR) -> None:
    """Scene-linear pictures, by what is added to the file's stem. Its suffix chooses the format."""
    path = Path(bpy.path.abspath(filepath))
    name = next((name for name, each in FORMATS.items() if each.suffix == path.suffix.lower()), None)
    if name is None:
        suffixes = ", ".join(dict.fromkeys(each.suffix for each in FORMATS.values()))
        raise Error(f'Cannot write "{path.name}". End its name in one of {suffixes}.')
    with staging(path.parent) as stage:
        for ending, pixels in pictures.items():
            output = single_output(ending, content, pixels[..., :3])
            finish(
                _write_tile(output, FIRST_TILE, Encoding(name), stage / f"{path.stem}{ending}{path.suffix}")
            )


def _write_tile(output: Output, tile: int, encoding: Encoding, path: Path) -> Steps[None]:
    height, width, channels = output.tiles[tile].shape
    rows_between = partial(output.stored_rows, tile, encoding)
    if encoding.format not in _BLENDER_FORMATS:
        yield from write_png(
            path, (height, width, channels), FORMATS[encoding.format].bits or 16, rows_between
        )
        return

    pixels = np.ones((height, width, 4), np.float32)
    for bottom in range(0, height, 64):
        pixels[bottom : bottom + 64, :, :3] = rows_between(bottom, bottom + 64)
        yield Progress("Writing the maps", 0.5 * bottom / height)
    image: Any = bpy.data.images.new(path.name, width, height, float_buffer=True, is_data=True)
    # A scene of our own, so that the user's view transform and dither cannot reach the file.
    scene: Any = bpy.data.scenes.new("RT Shading Output")
    try:
        image.pixels.foreach_set(pixels.ravel())
        del pixels
        scene.render.dither_intensity = 0
        settings = scene.render.image_settings
        settings.file_format, depth = _BLENDER_FORMATS[encoding.format]
        settings.color_mode, settings.color_depth = "RGB", depth
        image.save_render(str(path), scene=scene)
        _require_room_after(path)
    except RuntimeError as failure:
        raise Error(
            f'Cannot write "{path.name}": {failure}. Check the free space, or choose PNG.'
        ) from failure
    finally:
        bpy.data.batch_remove((image, scene))


def _require_room_after(path: Path) -> None:
    """On a full disk Blender can cut a file short and say nothing. Then nothing more fits either."""
    size = path.stat().st_size
    with path.open("ab") as file:
        file.write(bytes(65536))
    os.truncate(path, size)
