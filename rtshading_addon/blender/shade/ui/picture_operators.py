"""Operators that draw one object's surroundings, or its lighting, into images."""

import bpy
from bpy.props import EnumProperty, IntProperty, StringProperty

from ...handles import is_linked
from ...types import Context
from ...ui.refusing import AskingOperator, OnObject, SavingOperator


class RTSHADING_OT_save_cubemap(OnObject, SavingOperator, bpy.types.Operator):
    """Save what the active object sees from its centre"""

    bl_idname = "rtshading.save_cubemap"
    bl_label = "Save Cubemap"
    default_name = "cubemap.exr"

    filepath: StringProperty(name="File", description="Ends in .exr, .png, .tga or .dpx", subtype="FILE_PATH")
    form: EnumProperty(
        name="Layout",
        items=(
            ("FACES", "Six Faces", "Files that end in _posx, _negx and so on"),
            ("CROSS", "Cross", "One horizontal cross"),
            ("EQUIRECTANGULAR", "Equirectangular", "As Blender's Environment Texture reads it"),
        ),
    )
    size: EnumProperty(
        name="Face Size", items=[(str(2**power),) * 3 for power in range(7, 12)], default="512"
    )

    def run(self, context: Context) -> None:
        from ..object_pictures import save_cubemap

        save_cubemap(context.scene, context.object, self.filepath, self.form, int(self.size))


class RTSHADING_OT_bake_lighting(AskingOperator, bpy.types.Operator):
    """Draw the active object's shading and shadows into its UV layout. Highlights follow the camera"""

    bl_idname = "rtshading.bake_lighting"
    bl_label = "Bake Lighting"
    bl_options = {"REGISTER", "UNDO"}

    size: IntProperty(name="Size", default=1024, min=1, max=8192, subtype="PIXEL")
    samples: IntProperty(name="Samples", default=4, min=1, max=256)

    @classmethod
    def poll(cls, context: Context) -> bool:
        return context.object is not None and context.object.type == "MESH" and not is_linked(context.object)

    def run(self, context: Context) -> None:
        from ..object_pictures import bake_lighting

        bake_lighting(context.scene, context.object, self.size, self.samples)


CLASSES = (RTSHADING_OT_save_cubemap, RTSHADING_OT_bake_lighting)
