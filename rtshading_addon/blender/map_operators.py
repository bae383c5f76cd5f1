"""Operators that make one kind of map from another. Each adds a packed image, and leaves its source alone."""

from pathlib import PurePath
from typing import Any

import bpy
from bpy.props import BoolProperty, FloatProperty, StringProperty

from ..baking.encoding import Encoding
from ..baking.maps import Content
from ..baking.outputs import single_output
from ..core import normal_maps
from ..core.arrays import Floats
from ..core.errors import Error
from .images import linear_pixels, stored_pixels
from .map_images import store_maps
from .read_nodes import read_look
from .refusing import AskingOperator
from .shading_operators import can_shade


class _Conversion(AskingOperator):
    bl_options: Any = {"REGISTER", "UNDO"}
    layout: Any
    properties: Any

    image: StringProperty(name="Image", description="Empty for the active object's", options={"SKIP_SAVE"})

    def own_image(self, owner: Any) -> Any:
        raise NotImplementedError

    def convert(self, source: Any, settings: Any) -> None:
        """`settings` are the active object's, or None."""
        raise NotImplementedError

    def draw(self, context: Any) -> None:
        self.layout.use_property_split = True
        self.layout.prop_search(self, "image", bpy.data, "images")
        for name in ("strength", "blur", "tiling"):
            if hasattr(self, name):
                self.layout.prop(self, name)

    def invoke(self, context: Any, event: Any) -> Any:
        self.image = getattr(self._source(context), "name", "")
        return super().invoke(context, event)

    def run(self, context: Any) -> None:
        source = self._source(context)
        if source is None:
            raise Error(f'There is no image "{self.image}". Choose one.'.replace(' ""', " to convert"))
        if not source.size[0]:
            raise Error(f'The file of "{source.name}" is missing. Find it: File > External Data.')
        if source.source == "TILED":
            raise Error(f'"{source.name}" has UDIM tiles. Open and convert them one at a time.')
        self.convert(source, context.object.rtshading if can_shade(context.object) else None)

    def _source(self, context: Any) -> Any:
        if self.image:
            return bpy.data.images.get(self.image)
        return self.own_image(context.object) if can_shade(context.object) else None


class _FromHeights(_Conversion):
    strength: FloatProperty(
        name="Strength",
        description="The depth from white to black, as a share of the image's width",
        default=0.03,
        min=0,
        soft_max=0.25,
        precision=3,
    )
    tiling: BoolProperty(name="Tiling", description="The image repeats: opposite edges meet", default=True)

    def add_normals(self, heights: Floats, source: Any, settings: Any) -> None:
        image = _add(source, "NORMAL", normal_maps.from_heights(heights, self.strength, tiling=self.tiling))
        if settings:
            settings.normal_map, settings.normal_space, settings.normal_convention = (
                image,
                "TANGENT",
                "OPENGL",
            )
            settings.normal_two_channel = False
            settings.detail = "NORMAL" if settings.detail in ("NONE", "BUMP") else settings.detail


class RTSHADING_OT_height_to_normal(_FromHeights, bpy.types.Operator):
    """Make a normal map from a height map, and put it on the active object"""

    bl_idname = "rtshading.height_to_normal"
    bl_label = "Height to Normal Map"

    def own_image(self, owner: Any) -> Any:
        return owner.rtshading.height_map

    def convert(self, source: Any, settings: Any) -> None:
        self.add_normals(stored_pixels(source)[..., 0], source, settings)


class RTSHADING_OT_photo_to_maps(_FromHeights, bpy.types.Operator):
    """Guess a height map and a normal map from a colour photo, and put them on the active object"""

    bl_idname = "rtshading.photo_to_maps"
    bl_label = "Photo to Height and Normal Map"

    blur: FloatProperty(
        name="Blur", description="In texels: more drops finer grain", default=1.5, min=0, max=256
    )

    def own_image(self, owner: Any) -> Any:
        texture = read_look(owner.active_material).base.texture
        return texture and next(image for image in bpy.data.images if image.session_uid == texture.image)

    def convert(self, source: Any, settings: Any) -> None:
        heights = normal_maps.heights_from_photo(
            linear_pixels(source)[..., :3], self.blur, tiling=self.tiling
        )
        image = _add(source, "HEIGHT", heights[..., None])
        self.add_normals(heights, source, settings)
        if settings:
            settings.height_map = image


class RTSHADING_OT_flip_normal_map(_Conversion, bpy.types.Operator):
    """Make a copy of a normal map in the other convention: OpenGL to DirectX, or back"""

    bl_idname = "rtshading.flip_normal_map"
    bl_label = "OpenGL to DirectX and Back"

    def own_image(self, owner: Any) -> Any:
        return owner.rtshading.normal_map

    def convert(self, source: Any, settings: Any) -> None:
        image = _add(source, "FLIPPED", stored_pixels(source)[..., :3] * (1, -1, 1) + (0, 1, 0))
        if settings and settings.normal_map == source:
            settings.normal_map = image
            settings.normal_convention = "DIRECTX" if settings.normal_convention == "OPENGL" else "OPENGL"


def _add(source: Any, name: str, pixels: Floats) -> Any:
    [image] = store_maps(
        [single_output(name, Content.FRACTION, pixels)], PurePath(source.name).stem, Encoding()
    )
    image.use_fake_user = True  # or it is lost on saving, if no object takes it
    return image


CLASSES = (RTSHADING_OT_height_to_normal, RTSHADING_OT_photo_to_maps, RTSHADING_OT_flip_normal_map)
