"""Turns written maps into the images of the .blend."""

import tempfile
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import cast

import bpy

from ...baking.files.encoding import Encoding
from ...baking.files.outputs import Output
from ...baking.steps import finish
from ..handles import is_linked
from ..settings.baked_maps import BLACK, CHANNELS, FILE, WHITE, find_map
from ..types import Material, Object
from .map_files import MapFile, staging, write_maps

Holder = Object | Material


def store_maps(
    outputs: Sequence[Output],
    asset: str,
    encoding: Encoding,
    owners: Sequence[Holder] = (),
    folder: Path | None = None,
) -> list[bpy.types.Image]:
    """Gives the images. With no folder they are packed."""
    with tempfile.TemporaryDirectory(prefix="rtshading-") as scratch:
        with staging(folder or Path(scratch)) as stage:
            files = finish(write_maps(outputs, asset, encoding, stage, folder or Path(scratch)))
        return [load_map(file, asset, owners, pack=folder is None) for file in files]


def load_map(file: MapFile, asset: str, holders: Sequence[Holder], *, pack: bool) -> bpy.types.Image:
    """Into the image that the last bake of these objects or materials made, if there is one."""
    image = _own_image(file.name, holders) or bpy.data.images.new(f"{asset}_{file.name.lower()}", 1, 1)
    if image.packed_files:
        image.unpack(method="REMOVE")
    image.source = "FILE"
    image.filepath_raw = str(file.path) if pack else _relative(str(file.path))
    if file.tiles:
        image.source = "TILED"
    _set_color_space(image, file)
    image.use_half_precision = False
    image.alpha_mode = "CHANNEL_PACKED" if file.channels else "STRAIGHT"
    image.reload()
    if pack:
        image.pack()
        # Where Unpack will put it, in place of a temporary folder.
        image.filepath_raw = f"//textures/{file.path.name}"
        for packed in image.packed_files:
            packed.filepath = f"//textures/{Path(packed.filepath).name}"
    image[FILE], image[CHANNELS] = file.name, ",".join(file.channels)
    for key, ends in zip((BLACK, WHITE), file.span or (None, None), strict=True):
        image[key] = ends
        if ends is None:
            del image[key]
    for holder in (each for each in holders if not is_linked(each)):
        _record(holder, image, {file.name, *file.channels} - {""})
    return image


def _record(holder: Holder, image: bpy.types.Image, names: set[str]) -> None:
    records = holder.rtshading.baked
    for stale in [record.name for record in records if record.image == image and record.name not in names]:
        records.remove(records.find(stale))
    for name in sorted(names):
        record = records.get(name) or records.add()
        record.name, record.image = name, image


def _own_image(name: str, holders: Sequence[Holder]) -> bpy.types.Image | None:
    """A duplicate inherits its original's maps, and baking one must not overwrite the other's."""
    everyone = cast(list[Holder], [*bpy.data.objects, *(each for each in bpy.data.materials if each.users)])
    others = {held.image for other in everyone if other not in holders and (held := find_map(name, other))}
    images = (held.image for holder in holders if (held := find_map(name, holder)))
    return next(
        (each for each in images if each not in others and not each.library and each.get(FILE, name) == name),
        None,
    )


def _relative(path: str) -> str:
    with suppress(ValueError):  # on another drive
        return bpy.path.relpath(path) if bpy.data.filepath else path
    return path


def _set_color_space(image: bpy.types.Image, file: MapFile) -> None:
    settings = image.colorspace_settings
    if not file.is_color:
        settings.is_data = True  # whatever the colour configuration calls that
        return
    with suppress(TypeError):  # a configuration without these names keeps its default
        settings.name = "sRGB" if file.is_srgb else "Linear Rec.709"
