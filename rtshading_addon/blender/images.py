"""Blender's images and image files, as textures and as arrays."""

import re
import tempfile
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import cached_property
from itertools import count
from pathlib import Path
from typing import cast
from weakref import WeakKeyDictionary, WeakValueDictionary
from zlib import crc32

import bpy
import numpy as np
from bpy.types import Image, ImageUser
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
_made_ids = count(-1, -1)  # Blender's own are positive

shown_frame: ContextVar[int | None] = ContextVar("shown_frame", default=None)  # None for the open scene's


@dataclass(frozen=True)
class Apart:
    """The revision of a texture that Blender cannot upload: UDIM tiles, a sequence's frame, or our own."""

    state: object
    file: Path | None = None
    pixels: Floats | None = field(default=None, compare=False, repr=False)


Uploads = WeakKeyDictionary[Apart, GPUTexture]
_aparts: WeakValueDictionary[object, Apart] = WeakValueDictionary()  # one of each, so that its upload lasts


def notice_unsaved_pixels() -> None:
    """Blender tells nobody when a script writes pixels. This reads them all, so it is not for every frame."""
    for image in bpy.data.images:
        if image.is_dirty and image.users and image.type != "RENDER_RESULT":
            _checksums[image.session_uid] = crc32(read_pixels(image).data)


def image_texture(image: Image | None, uv_map: str = "", user: ImageUser | None = None) -> Texture | None:
    """None for no image, and for one whose file is missing. With its node's `user`, a sequence plays."""
    if image is None or missing_file(image, user):
        return None
    image = image.original
    uid, space = image.session_uid, image.colorspace_settings.name
    if file := _frame_file(image, user):
        state = (uid, update_count(image), space, image.alpha_mode, file, file.stat().st_mtime_ns)
        return Texture(
            uid, _aparts.setdefault(state, Apart(state, file)), uv_map, tagged_srgb=space == "sRGB"
        )
    packed = [(each.packed_file.as_pointer(), each.packed_file.size) for each in image.packed_files]
    revision = (
        uid,
        update_count(image),
        _checksums.get(uid),
        image.size[:],
        image.filepath_raw,
        space,
        *packed,
    )
    if image.source != "TILED":
        return Texture(uid, revision, uv_map, tagged_srgb=space == "sRGB")
    rows, columns = np.divmod([tile.number - 1001 for tile in image.tiles], 10)
    tiles = (int(max(columns)) + 1, int(max(rows)) + 1)
    mosaic = _aparts.setdefault(revision, Apart(revision))
    return Texture(uid, mosaic, uv_map, tagged_srgb=space == "sRGB", tiles=tiles)


def made_texture(pixels: Floats, uv_map: str) -> Texture:
    """Of (height, width, 4) numbers that are in no image of the file."""
    uid = next(_made_ids)
    return Texture(uid, Apart(uid, pixels=pixels), uv_map)


def missing_file(image: Image, user: ImageUser | None = None) -> str:
    """The path that cannot be read, or else nothing."""
    image = image.original
    if file := _frame_file(image, user):
        return "" if file.is_file() else str(file)
    return "" if image.size[0] else image.filepath_raw or image.name


def _frame_file(image: Image, user: ImageUser | None) -> Path | None:
    if user is None or image.source != "SEQUENCE":
        return None
    frame, length = shown_frame.get(), user.frame_duration
    number = (bpy.context.scene.frame_current if frame is None else frame) - user.frame_start + 1
    number = (number - 1) % length + 1 if user.use_cyclic and length else min(max(number, 0), length)
    number += user.frame_offset if length else 0
    path = Path(bpy.path.abspath(image.filepath_raw, library=image.library))
    return path.with_stem(re.sub(r"\d+(?=\D*$)", lambda digits: f"{number:0{len(digits[0])}}", path.stem))


def read_pixels(image: Image) -> Floats:
    """(height, width, 4): a byte image as it is stored, and a float one made linear."""
    pixels: Floats = np.empty(len(image.pixels), np.float32)
    image.pixels.foreach_get(pixels)
    pixels = pixels.reshape(image.size[1], image.size[0], -1)
    if pixels.shape[2] == 4:
        return pixels
    return np.dstack(
        [pixels[..., [0, 1, 2] if pixels.shape[2] == 3 else [0, 0, 0]], np.ones_like(pixels[..., 0])]
    )


def linear_pixels(image: Image) -> Floats:
    """As a shader gets them."""
    pixels = read_pixels(image)
    if not image.is_float and image.colorspace_settings.name == "sRGB":
        pixels[..., :3] = _DECODED.take((pixels[..., :3] * 255 + 0.5).astype(np.uint8))
    return pixels


_DECODED = srgb_to_linear(np.arange(256) / 255).astype(np.float32)


def stored_pixels(image: Image) -> Floats:
    """The numbers in the file."""
    pixels = read_pixels(image)
    if image.is_float and image.colorspace_settings.name == "sRGB":
        pixels[..., :3] = linear_to_srgb(pixels[..., :3])
    return pixels


@contextmanager
def loaded(path: Path) -> Iterator[Image]:
    """An image that is no part of the .blend."""
    if not path.is_file():
        raise Error(f'There is no file "{path}". Check the path.')
    with _scratch_data() as scratch:
        image = None
        with suppress(RuntimeError):
            image = scratch.images.load(str(path.resolve()))
        if image is None or not image.size[0]:
            raise Error(f'Cannot read "{path.name}" as an image. Save it again, as PNG, JPEG, HDR or EXR.')
        yield image


def file_colors(path: Path, longest: int) -> Floats:
    """(height, width, 3 or 4), scene-linear. It is halved while a side is longer than `longest`."""
    if path.suffix.lower() in (".ppm", ".pnm") and path.is_file():
        return srgb_to_linear(read_ppm(path))
    with loaded(path) as image:
        width, height = image.size
        while max(width, height) > longest and width % 2 == height % 2 == 0:
            width, height = width // 2, height // 2
        if width != image.size[0]:
            image.scale(width, height)
        return linear_pixels(image)


class Images:
    """Good for one frame or one read. Blender uploads an image again by itself when its pixels change."""

    def __init__(self, uploads: Uploads | None = None) -> None:
        self._uploads = Uploads() if uploads is None else uploads
        self._textures: dict[int, GPUTexture] = {}

    def texture(self, texture: Texture) -> GPUTexture:
        if isinstance(apart := texture.revision, Apart):
            if apart not in self._uploads:
                self._uploads[apart] = self._upload(texture, apart)
            return self._uploads[apart]
        if texture.image not in self._textures:
            self._textures[texture.image] = gpu.texture.from_image(self[texture])
        return self._textures[texture.image]

    def values(self, texture: Texture) -> Floats:
        return self._read(texture, stored_pixels)

    def colors(self, texture: Texture) -> Floats:
        return self._read(texture, linear_pixels)

    def __getitem__(self, texture: Texture) -> Image:
        return self._by_id[texture.image]

    @cached_property
    def _by_id(self) -> dict[int, Image]:
        return {image.session_uid: image for image in bpy.data.images}

    def _read(self, texture: Texture, read: Callable[[Image], Floats]) -> Floats:
        if not isinstance(apart := texture.revision, Apart):
            return read(self[texture])
        if apart.pixels is not None:
            return apart.pixels.astype(np.float32)
        if apart.file is None:
            return _mosaic(self[texture], texture, read)
        with _loaded_as(self[texture], apart.file) as frame:
            return read(frame)

    def _upload(self, texture: Texture, apart: Apart) -> GPUTexture:
        """By way of an image, because no other texture has mipmaps."""
        if apart.file:
            with _loaded_as(self[texture], apart.file) as frame:
                return gpu.texture.from_image(frame)
        pixels = self.colors(texture)
        with _scratch_data() as scratch:
            image = scratch.images.new("", *pixels.shape[1::-1], alpha=True, float_buffer=True, is_data=True)
            image.pixels.foreach_set(pixels.ravel())
            return gpu.texture.from_image(image)


@contextmanager
def _loaded_as(model: Image, path: Path) -> Iterator[Image]:
    with loaded(path) as image:
        image.colorspace_settings.name, image.alpha_mode = model.colorspace_settings.name, model.alpha_mode
        yield image


def _scratch_data() -> AbstractContextManager[bpy.types.BlendData]:
    return cast("AbstractContextManager[bpy.types.BlendData]", bpy.data.temp_data())


def _mosaic(image: Image, texture: Texture, read: Callable[[Image], Floats]) -> Floats:
    """UDIM tiles side by side, from their files: Blender shows a script the pixels of the first alone."""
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
            with suppress(Error), _loaded_as(image, path) as tile:  # a missing tile stays black
                tile.scale(width, height)
                mosaic[row, :, column] = read(tile)
    return mosaic.reshape(rows * height, columns * width, 4)
