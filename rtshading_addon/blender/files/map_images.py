"""Turns written maps into the images of the .blend."""

import tempfile
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import bpy

from ...baking.files.encoding import Encoding
from ...baking.files.outputs import Output
from ...baking.steps import finish
from .map_files import MapFile, staging, write_maps


def store_maps(
    outputs: Sequence[Output],
    asset: str,
    encoding: Encoding,
    owners: Sequence[Any] = (),
    folder: Path | None = None,
) -> list[Any]:
    """Gives the images. With no folder they are packed."""
    with tempfile.TemporaryDirectory(prefix="rtshading-") as scratch:
        with staging(folder or Path(scratch)) as stage:
            files = finish(write_maps(outputs, asset, encoding, stage, folder or Path(scratch)))
        return [load_map(file, asset, owners, pack=folder is None) for file in files]


def load_map(file: MapFile, asset: str, lows: Sequence[Any], *, pack: bool) -> Any:
    """Into the image that the last bake of these objects made, if there is one."""
    image = _own_image(file.name, lows) or bpy.data.images.new(f"{asset}_{file.name.lower()}", 1, 1)
    if image.packed_files:
        image.unpack(method="REMOVE")
    image.source = "FILE"
    image.filepath_raw = str(file.path) if pack else _relative(str(file.path))
    if file.tiles:
        image.source = "TILED"
    _set_color_space(image, file)
    image.use_half_precision = False
    image.reload()
    if pack:
        image.pack()
        # Where Unpack will put it, in place of a temporary folder.
        image.filepath_raw = f"//textures/{file.path.name}"
        for packed in image.packed_files:
            packed.filepath = f"//textures/{Path(packed.filepath).name}"
    if file.span:
        image["rtshading_black"], image["rtshading_white"] = file.span

    for low in lows:
        record = low.rtshading.baked.get(file.name) or low.rtshading.baked.add()
        record.name, record.image = file.name, image
    return image


def _own_image(name: str, lows: Sequence[Any]) -> Any:
    """A duplicate of an object inherits its maps, and baking one must not overwrite the other's."""
    others = {_baked(other, name) for other in bpy.data.objects if other not in lows and other.type == "MESH"}
    images = (_baked(low, name) for low in lows)
    return next((image for image in images if image and image not in others and not image.library), None)


def _baked(owner: Any, name: str) -> Any:
    record = owner.rtshading.baked.get(name)
    return record.image if record else None


def _relative(path: str) -> str:
    with suppress(ValueError):  # on another drive
        return bpy.path.relpath(path) if bpy.data.filepath else path
    return path


def _set_color_space(image: Any, file: MapFile) -> None:
    settings = image.colorspace_settings
    if not file.is_color:
        settings.is_data = True  # whatever the colour configuration calls that
        return
    with suppress(TypeError):  # a configuration without these names keeps its default
        settings.name = "sRGB" if file.is_srgb else "Linear Rec.709"
