"""Operators that make one kind of map from another."""

import bpy
from bpy.props import BoolProperty, FloatProperty, StringProperty
from bpy.types import Event, Image, UILayout

from ....core.errors import Error
from ...settings.model_holders import can_shade
from ...settings.properties import ShadingSettings
from ...types import Context, Object, OperatorResult
from ...ui.refusing import AskingOperator


class _Conversion(AskingOperator):
    bl_options = {"REGISTER", "UNDO"}
    layout: UILayout

    image: StringProperty(name="Image", description="Empty for the active object's", options={"SKIP_SAVE"})

    def own_image(self, owner: Object) -> Image | None:
        raise NotImplementedError

    def convert(self, source: Image, settings: ShadingSettings | None) -> None:
        """`settings` are the active object's, or None."""
        raise NotImplementedError

    def draw(self, context: Context) -> None:
        self.layout.use_property_split = True
        self.layout.prop_search(self, "image", bpy.data, "images")
        for name in ("strength", "blur", "tiling"):
            if hasattr(self, name):
                self.layout.prop(self, name)

    def invoke(self, context: Context, event: Event) -> OperatorResult:
        self.image = getattr(self._source(context), "name", "")
        return super().invoke(context, event)

    def run(self, context: Context) -> None:
        from ..map_conversions import require_convertible

        source = self._source(context)
        if source is None:
            name = f'"{self.image}"' if self.image else "to convert"
            raise Error(f"There is no image {name}. Choose one.")
        require_convertible(source)
        owner = context.object if can_shade(context.object) else None
        if owner and owner.library:
            self.report(
                {"WARNING"}, f'"{owner.name}" is linked, and cannot take the new image. Make it local'
            )
        self.convert(source, owner.rtshading if owner and not owner.library else None)

    def _source(self, context: Context) -> Image | None:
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


class RTSHADING_OT_height_to_normal(_FromHeights, bpy.types.Operator):
    """Make a normal map from a height map, and put it on the active object"""

    bl_idname = "rtshading.height_to_normal"
    bl_label = "Height to Normal Map"

    def own_image(self, owner: Object) -> Image | None:
        return owner.rtshading.height_map

    def convert(self, source: Image, settings: ShadingSettings | None) -> None:
        from ..map_conversions import height_to_normal

        height_to_normal(source, settings, self.strength, self.tiling)


class RTSHADING_OT_photo_to_maps(_FromHeights, bpy.types.Operator):
    """Guess a height map and a normal map from a colour photo, and put them on the active object"""

    bl_idname = "rtshading.photo_to_maps"
    bl_label = "Photo to Height and Normal Map"

    blur: FloatProperty(
        name="Blur", description="In texels: more drops finer grain", default=1.5, min=0, max=256
    )

    def own_image(self, owner: Object) -> Image | None:
        from ..map_conversions import color_image_of

        return color_image_of(owner)

    def convert(self, source: Image, settings: ShadingSettings | None) -> None:
        from ..map_conversions import photo_to_maps

        photo_to_maps(source, settings, self.strength, self.tiling, self.blur)


class RTSHADING_OT_flip_normal_map(_Conversion, bpy.types.Operator):
    """Make a copy of a normal map in the other convention: OpenGL to DirectX, or back"""

    bl_idname = "rtshading.flip_normal_map"
    bl_label = "OpenGL to DirectX and Back"

    def own_image(self, owner: Object) -> Image | None:
        return owner.rtshading.normal_map

    def convert(self, source: Image, settings: ShadingSettings | None) -> None:
        from ..map_conversions import flip_green

        flip_green(source, settings)


CLASSES = (RTSHADING_OT_height_to_normal, RTSHADING_OT_photo_to_maps, RTSHADING_OT_flip_normal_map)
