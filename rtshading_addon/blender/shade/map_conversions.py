"""Makes one kind of map from another. Each adds a packed image, and leaves its source alone.

`settings` are those of the object that then wears it, or None.
"""

from pathlib import PurePath
from typing import Any

from ...baking.files.encoding import Encoding
from ...baking.files.outputs import single_output
from ...baking.kinds import Content
from ...core.arrays import Floats
from ...core.errors import Error
from ...core.images import normal_maps
from ..files.map_images import store_maps
from ..images import Images, linear_pixels, stored_pixels
from ..materials.nodes import read_look


def require_convertible(source: Any) -> None:
    if not source.size[0]:
        raise Error(f'The file of "{source.name}" is missing. Find it: File > External Data.')
    if source.source == "TILED":
        raise Error(f'"{source.name}" has UDIM tiles. Open and convert them one at a time.')


def color_image_of(owner: Any) -> Any:
    texture = read_look(owner.active_material).base.texture
    return texture and Images()[texture]


def height_to_normal(source: Any, settings: Any, strength: float, tiling: bool) -> None:
    _add_normals(
        source, settings, normal_maps.from_heights(stored_pixels(source)[..., 0], strength, tiling=tiling)
    )


def photo_to_maps(source: Any, settings: Any, strength: float, tiling: bool, blur: float) -> None:
    heights = normal_maps.heights_from_photo(linear_pixels(source)[..., :3], blur, tiling=tiling)
    image = _add(source, "HEIGHT", heights[..., None])
    _add_normals(source, settings, normal_maps.from_heights(heights, strength, tiling=tiling))
    if settings:
        settings.height_map = image


def flip_green(source: Any, settings: Any) -> None:
    image = _add(source, "FLIPPED", stored_pixels(source)[..., :3] * (1, -1, 1) + (0, 1, 0))
    if settings and settings.normal_map == source:
        settings.normal_map = image
        settings.normal_convention = "DIRECTX" if settings.normal_convention == "OPENGL" else "OPENGL"


def _add_normals(source: Any, settings: Any, normals: Floats) -> None:
    image = _add(source, "NORMAL", normals)
    if settings:
        settings.normal_map, settings.normal_two_channel = image, False
        settings.normal_space, settings.normal_convention = "TANGENT", "OPENGL"
        settings.detail = "NORMAL" if settings.detail in ("NONE", "BUMP") else settings.detail


def _add(source: Any, name: str, pixels: Floats) -> Any:
    output = single_output(name, Content.FRACTION, pixels)
    [image] = store_maps([output], PurePath(source.name).stem, Encoding())
    image.use_fake_user = True  # or it is lost on saving, if no object takes it
    return image
