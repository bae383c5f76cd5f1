"""The operator that stores tangent frames."""

import bpy
from bpy.props import BoolProperty, EnumProperty, IntProperty

from ...handles import is_linked
from ...types import Context
from ...ui.layout import draw_props
from ...ui.refusing import RefusingOperator


class RTSHADING_OT_bake_tangents(RefusingOperator, bpy.types.Operator):
    """Store the active mesh's tangent, bitangent and sign as attributes, for anisotropy and export"""

    bl_idname = "rtshading.bake_tangents"
    bl_label = "Bake Tangents"
    bl_options = {"REGISTER", "UNDO"}

    method: EnumProperty(
        name="Method",
        items=(
            (
                "MIKKTSPACE",
                "MikkTSpace",
                "The frame that Blender, glTF and game engines read normal maps in",
                0,
            ),
            ("TEXTBOOK", "Textbook", "From each triangle's UVs, averaged at vertices and made orthogonal", 1),
            ("RADIAL", "Radial", "Circles around an axis of the object, as on turned metal", 2),
            ("AXIS", "Along Axis", "Straight along an axis of the object, as on brushed metal", 3),
        ),
    )
    axis: EnumProperty(
        name="Axis", items=[(name, name, f"The object's {name} axis") for name in "XYZ"], default="Z"
    )
    images: BoolProperty(name="Images", description="Also bake images, with the Bake panel's output settings")
    size: IntProperty(
        name="Size", description="Of the images", default=1024, min=1, max=8192, subtype="PIXEL"
    )

    @classmethod
    def poll(cls, context: Context) -> bool:
        active = context.active_object
        if active and active.type == "MESH" and active.mode == "OBJECT" and not is_linked(active.data):
            return True
        cls.poll_message_set("Select a local mesh, in Object Mode")
        return False

    def draw(self, context: Context) -> None:
        draw_props(
            self.layout,
            self,
            method=True,
            axis=self.method in ("RADIAL", "AXIS"),
            images=True,
            size=self.images,
        )

    def run(self, context: Context) -> None:
        from ..store_tangents import store_tangents

        owner, stored = context.active_object, context.scene.rtshading.bake
        store_tangents(owner, stored, self.method, self.axis, self.size * self.images)


CLASSES = (RTSHADING_OT_bake_tangents,)
