"""The lab's panels."""

from typing import Any

import bpy

from ...settings.model_holders import has_model
from ...ui.layout import SidebarPanel, draw_props, message


class RTSHADING_PT_lab(SidebarPanel, bpy.types.Panel):
    bl_label = "Lab"
    bl_options = {"DEFAULT_CLOSED"}

    def draw(self, context: Any) -> None:
        layout: Any = self.layout
        settings = context.scene.rtshading
        layout.menu("RTSHADING_MT_samples", icon="SCENE_DATA")
        draw_props(layout, settings, term=True, term_scale=settings.term != "FULL")
        if has_model(context.object):
            own = context.object.rtshading
            draw_props(
                layout,
                own,
                technique=True,
                lookup_size=own.technique == "LOOKUP",
                cube_size=own.technique == "CUBE_NORMALIZED",
            )
            if own.technique == "LOOKUP":
                layout.operator("rtshading.save_lookup_tables", icon="EXPORT")


class _Subpanel(SidebarPanel):
    bl_parent_id = "RTSHADING_PT_lab"


class RTSHADING_PT_compare(_Subpanel, bpy.types.Panel):
    bl_label = "Compare"

    def draw(self, context: Any) -> None:
        settings = context.scene.rtshading
        more = dict.fromkeys(("split_model", "split_technique", "split_position"), settings.split)
        draw_props(self.layout, settings, split=True, **more)
        self.layout.operator("rtshading.contact_sheet", icon="IMGDISPLAY")


class RTSHADING_PT_plots(_Subpanel, bpy.types.Panel):
    bl_label = "Plots"

    def draw(self, context: Any) -> None:
        from ..overlays import lab

        settings = context.scene.rtshading
        draw_props(
            self.layout,
            settings,
            show_lobe=True,
            lobe_size=settings.show_lobe,
            show_plots=True,
            compress_plots=True,
        )
        if settings.show_lobe or settings.show_plots:
            if lab.subject(context) is None:
                message(self.layout, context, "Select an object that has a model")
            elif lab.warning:
                message(self.layout, context, lab.warning, "ERROR")
        self.layout.operator("rtshading.save_plots", icon="EXPORT")


class RTSHADING_PT_motion(_Subpanel, bpy.types.Panel):
    bl_label = "Motion"

    def draw(self, context: Any) -> None:
        settings = context.scene.rtshading
        moves = settings.turntable or settings.orbit_lights
        draw_props(
            self.layout, settings, turntable=True, orbit_lights=True, turn_seconds=moves, show_frame_time=True
        )


CLASSES = (RTSHADING_PT_lab, RTSHADING_PT_compare, RTSHADING_PT_plots, RTSHADING_PT_motion)
