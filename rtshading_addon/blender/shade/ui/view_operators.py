"""Operators on the viewport: the drag that turns the studio light, and a picture of the view."""

import math

import bpy
from bpy.types import Event, Menu

from ...settings.usage import is_used
from ...types import Context, OperatorResult
from ...ui.drag_handle import add_drag_handle
from ...ui.redraw import redraw_viewports
from ...ui.refusing import RefusingOperator

_TURN_PER_PIXEL = math.radians(0.5)


class RTSHADING_OT_turn_studio(bpy.types.Operator):
    """Drag to turn the studio light"""

    bl_idname = "rtshading.turn_studio"
    bl_label = "Turn Studio Light"
    bl_options = {"BLOCKING", "GRAB_CURSOR", "INTERNAL"}

    def invoke(self, context: Context, event: Event) -> OperatorResult:
        self._start, self._pressed = context.scene.rtshading.studio_turn[:], (event.mouse_x, event.mouse_y)
        context.window_manager.modal_handler_add(self)
        return {"RUNNING_MODAL"}

    def modal(self, context: Context, event: Event) -> OperatorResult:
        is_cancelled = event.type in ("ESC", "RIGHTMOUSE")
        step = 0 if is_cancelled else _TURN_PER_PIXEL / context.preferences.system.ui_scale
        context.scene.rtshading.studio_turn = [
            start + step * (now - pressed)
            for start, now, pressed in zip(
                self._start, (event.mouse_x, event.mouse_y), self._pressed, strict=True
            )
        ]
        redraw_viewports()
        if is_cancelled:
            return {"CANCELLED"}
        return {"FINISHED"} if (event.type, event.value) == ("LEFTMOUSE", "RELEASE") else {"RUNNING_MODAL"}


class RTSHADING_GGT_studio(bpy.types.GizmoGroup):
    bl_label = "RT Shading Studio Light"
    bl_space_type = "VIEW_3D"
    bl_region_type = "WINDOW"
    bl_options = {"PERSISTENT", "SCALE"}

    @classmethod
    def poll(cls, context: Context) -> bool:
        settings, is_preview = (
            context.scene.rtshading,
            context.space_data.shading.type in ("SOLID", "MATERIAL"),
        )
        return settings.enabled and settings.viewport_light == "STUDIO" and is_preview and is_used()

    def setup(self, context: Context) -> None:
        add_drag_handle(self.gizmos, "LIGHT_SUN", RTSHADING_OT_turn_studio.bl_idname)

    def draw_prepare(self, context: Context) -> None:
        self.gizmos[0].matrix_basis.translation = (*studio_handle(context), 0)


def studio_handle(context: Context) -> tuple[float, float]:
    """Where it is in the region: at the bottom, beside the sidebar."""
    sidebar = max((each.width or 0 for each in context.area.regions if each.type == "UI"), default=0)
    inset = 36 * context.preferences.system.ui_scale
    return context.region.width - sidebar * context.preferences.system.use_region_overlap - inset, inset


class RTSHADING_OT_render_viewport(RefusingOperator, bpy.types.Operator):
    """Render this view with the lighting models, which Blender's own Viewport Render Image cannot show"""

    bl_idname = "rtshading.render_viewport"
    bl_label = "Viewport Render with Models"

    @classmethod
    def poll(cls, context: Context) -> bool:
        return context.area is not None and context.area.type == "VIEW_3D"

    def run(self, context: Context) -> None:
        from ..view_picture import render_view, show_image

        image, notices = render_view(context)
        for notice in notices:
            self.report({"WARNING"}, notice)
        show_image(context, image)

    @classmethod
    def register(cls) -> None:
        bpy.types.VIEW3D_MT_view.append(_offer_render)  # type: ignore[arg-type]

    @classmethod
    def unregister(cls) -> None:
        bpy.types.VIEW3D_MT_view.remove(_offer_render)  # type: ignore[arg-type]


def _offer_render(menu: Menu, context: bpy.types.Context) -> None:
    if is_used():
        menu.layout.separator()
        menu.layout.label(text="Blender's viewport renders leave out RT Shading", icon="INFO")
        menu.layout.operator(RTSHADING_OT_render_viewport.bl_idname, icon="RENDER_STILL")


CLASSES = (RTSHADING_OT_turn_studio, RTSHADING_GGT_studio, RTSHADING_OT_render_viewport)
