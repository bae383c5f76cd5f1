"""Live Bake's operators, panel and draw handler. Its other modules load when it is first turned on."""

import sys
from typing import TYPE_CHECKING

import bpy
from bpy.props import EnumProperty

from ...settings.bake_settings import panel_settings
from ...types import Context, OperatorResult
from ...ui.layout import SidebarPanel, message
from ...ui.redraw import redraw_viewports
from ...ui.refusing import RefusingOperator
from ...ui.stepped_operator import SteppedOperator
from .asset_operators import bake_again

if TYPE_CHECKING:
    from ..live.session import Session

_PAINTED = (
    ("DISTANCE", "Distance", "Paint how far the rays search: 1 is all the way, and 0 not at all", 0),
    ("DESKEW", "Deskew", "Paint where the rays aim straight at the face: 1 fully, and 0 not at all", 1),
)


def running() -> "Session | None":
    module = sys.modules.get(__name__.replace(".ui.live", ".live.session"))
    return module.session if module and module.session.choice else None


class RTSHADING_OT_live_bake(RefusingOperator, bpy.types.Operator):
    """Show each change to the cage, distances, weights or meshes on the low mesh. It stores nothing"""

    bl_idname = "rtshading.live_bake"
    bl_label = "Live Bake"

    def run(self, context: Context) -> None:
        from ..live.session import session

        if running():
            session.stop()
        else:
            session.start(context)
        redraw_viewports()


class RTSHADING_OT_bake_live(RefusingOperator, bpy.types.Operator):
    """Bake all chosen maps from the objects that Live Bake follows, and turn it off"""

    bl_idname = "rtshading.bake_live"
    bl_label = "Bake"

    @classmethod
    def poll(cls, context: Context) -> bool:
        return running() is not None and SteppedOperator.running is None

    def invoke(self, context: Context, event: bpy.types.Event) -> OperatorResult:
        return self.execute(context)

    def run(self, context: Context) -> None:
        from ..live.session import session

        assert session.choice
        with session.choice.selected():
            if bake_again(self):
                session.stop()


class RTSHADING_OT_paint_bake_weights(RefusingOperator, bpy.types.Operator):
    """Paint on the low mesh, with Live Bake showing the result"""

    bl_idname = "rtshading.paint_bake_weights"
    bl_label = "Paint Bake Weights"
    bl_options = {"UNDO"}

    what: EnumProperty(name="Weights", description="What the weights control", items=_PAINTED)

    @classmethod
    def description(cls, context: Context, properties: "RTSHADING_OT_paint_bake_weights") -> str:
        return next(tooltip for name, _, tooltip, _ in _PAINTED if name == properties.what)

    def run(self, context: Context) -> None:
        from ..live.painting import start_painting

        start_painting(context, self.what)


class RTSHADING_PT_live_bake(SidebarPanel, bpy.types.Panel):
    bl_label = "Live Bake"
    bl_parent_id = "RTSHADING_PT_bake"

    @classmethod
    def poll(cls, context: Context) -> bool:
        return panel_settings(context) is not None or running() is not None

    def draw(self, context: Context) -> None:
        layout, session = self.layout, running()
        row = layout.row(align=True)
        row.operator("rtshading.live_bake", icon="PAUSE" if session else "PLAY", depress=bool(session))
        if session:
            row.operator("rtshading.bake_live", icon="RENDER_STILL")
        row = layout.row(align=True)
        for name, label, _, _ in _PAINTED:
            row.operator("rtshading.paint_bake_weights", text=f"Paint {label}").what = name
        if session is None:
            return
        if session.error:
            message(layout, context, session.error, "ERROR")
        elif progress := session.progress:
            layout.progress(factor=progress.fraction, text=progress.stage)
        else:
            layout.label(text="Up to date. Red: rays missed", icon="CHECKMARK")


def _draw_maps() -> None:
    if session := running():
        from ..live.display import draw

        draw(session.followers)


CLASSES = (
    RTSHADING_OT_live_bake,
    RTSHADING_OT_bake_live,
    RTSHADING_OT_paint_bake_weights,
    RTSHADING_PT_live_bake,
)
DRAWING = (("POST_VIEW", _draw_maps),)
