"""Makes one kind of map from another. Each adds a packed image, and leaves its source alone.

`settings` are those of the object that then wears it, or None.
"""

from pathlib import PurePath

from bpy.types import Image

from ...baking.files.encoding import Encoding
from ...baking.files.outputs import single_output
from ...baking.kinds import Content
from ...core.arrays import Floats
from ...core.errors import Error
from ...core.images import normal_maps
from ...core.scene.looks import Plain
from ..files.map_images import store_maps
from ..images import Images, linear_pixels, stored_pixels
from ..materials import read_look
from ..settings.properties import ShadingSettings
from ..types import Object


def require_convertible(source: Image) -> None:
    if not source.size[0]:
        raise Error(f'The file of "{source.name}" is missing. Find it: File > External Data.')
    if source.source == "TILED":
        raise Error(f'"{source.name}" has UDIM tiles. Open and convert them one at a time.')


def color_image_of(owner: Object) -> Image | None:
    color = read_look(owner.active_material).base_color
    return Images()[color.texture] if isinstance(color, Plain) and color.texture else None


def height_to_normal(source: Image, settings: ShadingSettings | None, strength: float, tiling: bool) -> None:
    _add_normals(
        source, settings, normal_maps.from_heights(stored_pixels(source)[..., 0], strength, tiling=tiling)
    )


def photo_to_maps(
    source: Image, settings: ShadingSettings | None, strength: float, tiling: bool, blur: float
) -> None:
    heights = normal_maps.heights_from_photo(linear_pixels(source)[..., :3], blur, tiling=tiling)
    image = _add(source, "HEIGHT", heights[..., None])
    _add_normals(source, settings, normal_maps.from_heights(heights, strength, tiling=tiling))
    if settings:
        settings.height_map = image


def flip_green(source: Image, settings: ShadingSettings | None) -> None:
    image = _add(source, "FLIPPED", stored_pixels(source)[..., :3] * (1, -1, 1) + (0, 1, 0))
    if settings and settings.normal_map == source:
        settings.normal_map = image
        settings.normal_convention = "DIRECTX" if settings.normal_convention == "OPENGL" else "OPENGL"


def _add_normals(source: Image, settings: ShadingSettings | None, normals: Floats) -> None:
    image = _add(source, "NORMAL", normals)
    if settings:
        settings.normal_map, settings.normal_two_channel = image, False
        settings.normal_space, settings.normal_convention = "TANGENT", "OPENGL"
        settings.detail = "NORMAL" if settings.detail in ("NONE", "BUMP") else settings.detail


def _add(source: Image, name: str, pixels: Floats) -> Image:
    output = single_output(name, Content.FRACTION, pixels)
    [image] = store_maps([output], PurePath(source.name).stem, Encoding())
    image.use_fake_user = True  # or it is lost on saving, if no object takes it
    return image
