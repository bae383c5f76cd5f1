"""Blender's images and image files, as textures and as arrays."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cached_property
from pathlib import Path
from typing import Any
from zlib import crc32

import bpy
import numpy as np
import gpu
from gpu.types import GPUTexture

from ..core.arrays import Floats
from ..core.errors import Error
from ..core.images.cube_files import read_ppm
from ..core.images.pixels import linear_to_srgb, srgb_to_linear
from ..core.scene.materials import Texture
from .revisions import update_count

_LARGEST_MOSAIC = 8192
_checksums: dict[int, int] = {}


def notice_unsaved_pixels() -> None:
    """Blender tells nobody when a script writes pixels. This reads them all, so it is not for every frame."""
    image: Any
    for image in bpy.data.images:
        if image.is_dirty and image.users and image.type != "RENDER_RESULT":
            _checksums[image.session_uid] = crc32(read_pixels(image).data)


def image_texture(image: Any, uv_map: str = "") -> Texture | None:
    """None for no image, and for one whose file is missing."""
    if image is None or not image.original.size[0]:
        return None
    image = image.original
    uid, space = image.session_uid, image.colorspace_settings.name
    packed = [(each.packed_file.as_pointer(), each.packed_file.size) for each in image.packed_files]
    revision = (update_count(image), _checksums.get(uid), image.size[:], image.filepath_raw, space, *packed)
    rows, columns = (
        np.divmod([tile.number - 1001 for tile in image.tiles], 10) if image.source == "TILED" else [[0]] * 2
    )
    return Texture(
        uid, revision, uv_map, tagged_srgb=space == "sRGB", tiles=(int(max(columns)) + 1, int(max(rows)) + 1)
    )


def read_pixels(image: Any) -> Floats:
    """(height, width, 4): a byte image as it is stored, and a float one made linear."""
    pixels: Floats = np.empty(len(image.pixels), np.float32)
    image.pixels.foreach_get(pixels)
    pixels = pixels.reshape(image.size[1], image.size[0], -1)
    if pixels.shape[2] == 4:
        return pixels
    return np.dstack(
        [pixels[..., [0, 1, 2] if pixels.shape[2] == 3 else [0, 0, 0]], np.ones_like(pixels[..., 0])]
    )


def linear_pixels(image: Any) -> Floats:
    """As a shader gets them."""
    pixels = read_pixels(image)
    if not image.is_float and image.colorspace_settings.name == "sRGB":
        pixels[..., :3] = _DECODED.take((pixels[..., :3] * 255 + 0.5).astype(np.uint8))
    return pixels


_DECODED = srgb_to_linear(np.arange(256) / 255).astype(np.float32)


def stored_pixels(image: Any) -> Floats:
    """The numbers in the file."""
    pixels = read_pixels(image)
    if image.is_float and image.colorspace_settings.name == "sRGB":
        pixels[..., :3] = linear_to_srgb(pixels[..., :3])
    return pixels


@contextmanager
def loaded(path: Path) -> Iterator[Any]:
    """An image that is no part of the .blend."""
    if not path.is_file():
        raise Error(f'There is no file "{path}". Check the path.')
    scratch: Any
    with bpy.data.temp_data() as scratch:
        image = None
        with suppress(RuntimeError):
            image = scratch.images.load(str(path.resolve()))
        if image is None or not image.size[0]:
            raise Error(f'Cannot read "{path.name}" as an image. Save it again, as PNG, JPEG, HDR or EXR.')
        yield image


def file_colors(path: Path, longest: int) -> Floats:
    """(height, width, 3), scene-linear. It is halved while a side is longer than `longest`."""
    if path.suffix.lower() in (".ppm", ".pnm") and path.is_file():
        return srgb_to_linear(read_ppm(path))
    with loaded(path) as image:
        width, height = image.size
        while max(width, height) > longest and width % 2 == height % 2 == 0:
            width, height = width // 2, height // 2
        if width != image.size[0]:
            image.scale(width, height)
        return linear_pixels(image)[..., :3]


class Images:
    """Good for one frame or one read. Blender uploads an image again by itself when its pixels change."""

    def __init__(self, mosaics: dict[int, tuple[object, GPUTexture]] | None = None) -> None:
        self._mosaics = {} if mosaics is None else mosaics
        self._textures: dict[int, GPUTexture] = {}

    def texture(self, texture: Texture) -> GPUTexture:
        if texture.image not in self._textures:
            is_tiled = self[texture].source == "TILED"
            self._textures[texture.image] = (
                self._mosaic(texture) if is_tiled else gpu.texture.from_image(self[texture])
            )
        return self._textures[texture.image]

    def values(self, texture: Texture) -> Floats:
        return _whole(self[texture], texture, stored_pixels)

    def colors(self, texture: Texture) -> Floats:
        return _whole(self[texture], texture, linear_pixels)

    def __getitem__(self, texture: Texture) -> Any:
        return self._by_id[texture.image]

    @cached_property
    def _by_id(self) -> dict[int, Any]:
        return {image.session_uid: image for image in bpy.data.images}

    def _mosaic(self, texture: Texture) -> GPUTexture:
        if self._mosaics.get(texture.image, (None,))[0] != texture.revision:
            for gone in self._mosaics.keys() - self._by_id.keys():
                del self._mosaics[gone]
            pixels = self.colors(texture)
            scratch: Any
            # By way of an image, because no other texture has mipmaps.
            with bpy.data.temp_data() as scratch:
                image = scratch.images.new(
                    "", *pixels.shape[1::-1], alpha=True, float_buffer=True, is_data=True
                )
                image.pixels.foreach_set(pixels.ravel())
                self._mosaics[texture.image] = (texture.revision, gpu.texture.from_image(image))
        return self._mosaics[texture.image][1]


def _whole(image: Any, texture: Texture, read: Any) -> Floats:
    """UDIM tiles side by side, from their files: Blender shows a script the pixels of the first alone."""
    if image.source != "TILED":
        return read(image)
    columns, rows = texture.tiles
    width, height = (
        min(side, _LARGEST_MOSAIC // count) for side, count in zip(image.size, texture.tiles, strict=True)
    )
    mosaic = np.zeros((rows, height, columns, width, 4), np.float32)
    packed = {each.tile_number: each.packed_file for each in image.packed_files}
    pattern = bpy.path.abspath(image.filepath_raw, library=image.library)
    with tempfile.TemporaryDirectory(prefix="rtshading-") as folder:
        for number in (tile.number for tile in image.tiles):
            row, column = divmod(number - 1001, 10)
            path = Path(
                pattern.replace("<UDIM>", str(number)).replace("<UVTILE>", f"u{column + 1}_v{row + 1}")
            )
            if number in packed:
                path = Path(folder, "tile")
                path.write_bytes(packed[number].data)
            with suppress(Error), loaded(path) as tile:  # a missing tile stays black
                tile.colorspace_settings.name = image.colorspace_settings.name
                tile.scale(width, height)
                mosaic[row, :, column] = read(tile)
    return mosaic.reshape(rows * height, columns * width, 4)
