"""The handle that drags the viewport's split."""

import bpy

from ...types import Context, OperatorResult
from ...ui.drag_handle import add_drag_handle


class RTSHADING_OT_drag_split(bpy.types.Operator):
    """Move the split"""

    bl_idname = "rtshading.drag_split"
    bl_label = "Drag Split"
    bl_options = {"INTERNAL"}

    def invoke(self, context: Context, event: bpy.types.Event) -> OperatorResult:
        self._start = context.scene.rtshading.split_position
        context.window_manager.modal_handler_add(self)
        return {"RUNNING_MODAL"}

    def modal(self, context: Context, event: bpy.types.Event) -> OperatorResult:
        settings, is_cancelled = context.scene.rtshading, event.type in ("ESC", "RIGHTMOUSE")
        settings.split_position = self._start if is_cancelled else event.mouse_region_x / context.region.width
        context.area.tag_redraw()
        return (
            {"CANCELLED"} if is_cancelled else {"FINISHED"} if event.value == "RELEASE" else {"RUNNING_MODAL"}
        )


class RTSHADING_GGT_split(bpy.types.GizmoGroup):
    bl_label = "RT Shading Split"
    bl_space_type = "VIEW_3D"
    bl_region_type = "WINDOW"
    bl_options = {"PERSISTENT", "SCALE"}

    @classmethod
    def poll(cls, context: Context) -> bool:
        return context.scene.rtshading.split and context.scene.rtshading.enabled

    def setup(self, context: Context) -> None:
        add_drag_handle(self.gizmos, "ARROW_LEFTRIGHT", RTSHADING_OT_drag_split.bl_idname)

    def draw_prepare(self, context: Context) -> None:
        matrix = self.gizmos[0].matrix_basis
        matrix[0][3], matrix[1][3] = (
            context.scene.rtshading.split_position * context.region.width,
            context.region.height / 4,
        )


CLASSES = (RTSHADING_OT_drag_split, RTSHADING_GGT_split)
