"""The lab's panels: four steps in the order that one takes them, and the rest folded away."""

from pathlib import PureWindowsPath

import bpy

from ....core.models.custom_models import CUSTOM
from ....core.models.models import MODELS
from ...settings.custom_code import is_trusted
from ...settings.model_holders import has_model
from ...types import Context
from ...ui.layout import SidebarPanel, draw_props, message
from .steps import TARGETS


class RTSHADING_PT_lab(SidebarPanel, bpy.types.Panel):
    bl_label = "Lab"
    bl_options = {"DEFAULT_CLOSED"}

    def draw(self, context: Context) -> None:
        pass


class _Subpanel(SidebarPanel):
    bl_parent_id = "RTSHADING_PT_lab"


class RTSHADING_PT_open(_Subpanel, bpy.types.Panel):
    bl_label = "1. Open"

    def draw(self, context: Context) -> None:
        column = self.layout.column(align=True)
        column.operator("rtshading.load_brdf", text="BRDF File...", icon="FILEBROWSER")
        column.operator("rtshading.load_measured", text="Measured Material...", icon="VIEWZOOM")
        own = context.object.rtshading if has_model(context.object) else None
        if own and own.model == CUSTOM and own.custom_file and not own.custom_text:
            self.layout.label(text=PureWindowsPath("/", own.custom_file.lstrip("/")).name, icon="FILE")
            if not is_trusted(own):
                self.layout.operator("rtshading.trust_file", icon="UNLOCKED")
            elif context.scene.rtshading.environment_light == "AMBIENT":
                message(self.layout, context, "The ambient term knows nothing of the file's colours")
                self.layout.prop_enum(
                    context.scene.rtshading, "environment_light", "MODEL", text="Light Through the Model"
                )


class RTSHADING_PT_plots(_Subpanel, bpy.types.Panel):
    bl_label = "2. Look"

    def draw(self, context: Context) -> None:
        from ..findings import findings
        from ..overlays import lab

        layout, settings = self.layout, context.scene.rtshading
        row = layout.row(align=True)
        row.prop(settings, "show_plots", toggle=True)
        row.prop(settings, "show_lobe", toggle=True)
        if settings.show_lobe or settings.show_plots:
            row.operator("rtshading.save_plots", text="", icon="EXPORT")
            is_plot = settings.show_plots and settings.chart != "FIT"
            draw_props(
                layout,
                settings,
                chart=settings.show_plots,
                lobe_size=settings.show_lobe,
                log_plots=is_plot or settings.show_lobe,
                compress_plots=(is_plot or settings.show_lobe) and not settings.log_plots,
                plot_selected=is_plot,
            )
            if lab.subject(context) is None:
                message(layout, context, "Select an object that has a model")
            elif lab.warning and not findings.checks:
                message(layout, context, lab.warning, "ERROR")
        if findings.checks and findings.checked.find() == context.object:
            for each in (findings.checks.reciprocity, findings.checks.energy):
                message(layout, context, each.text, "CHECKMARK" if each.holds else "ERROR")
        else:
            layout.operator("rtshading.check_brdf")


class RTSHADING_PT_fit(_Subpanel, bpy.types.Panel):
    bl_label = "3. Fit"

    def draw(self, context: Context) -> None:
        from ..findings import findings

        self.layout.operator("rtshading.fit_models")
        if not findings.fitted or findings.fitted.find() != context.object:
            return
        column = self.layout.column(align=True)
        for rank, each in enumerate(findings.ranking):
            row, text = column.split(factor=0.8, align=True), f"{each.fitted.model.label}  {each.error:.1%}"
            row.operator("rtshading.choose_fit", text=text, depress=rank == findings.shown).rank = rank
            using = row.operator("rtshading.choose_fit", text="Use")
            using.rank, using.use = rank, True


class RTSHADING_PT_export(_Subpanel, bpy.types.Panel):
    bl_label = "4. Export"

    def draw(self, context: Context) -> None:
        grid = self.layout.grid_flow(row_major=True, columns=2, even_columns=True, align=True)
        for name, (label, *_) in TARGETS.items():
            grid.operator("rtshading.export_shader", text=label).target = name


class RTSHADING_PT_more(_Subpanel, bpy.types.Panel):
    bl_label = "More"
    bl_options = {"DEFAULT_CLOSED"}

    def draw(self, context: Context) -> None:
        layout, settings = self.layout, context.scene.rtshading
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
            if own.technique == "LOOKUP" and not (own.model in MODELS and MODELS[own.model].has_lookup):
                message(layout, context, "This model has no lookup textures, and is drawn exactly")
            elif own.technique == "LOOKUP":
                layout.operator("rtshading.save_lookup_tables", icon="EXPORT")


class _Extra(SidebarPanel):
    bl_parent_id = "RTSHADING_PT_more"


class RTSHADING_PT_compare(_Extra, bpy.types.Panel):
    bl_label = "Compare"

    def draw(self, context: Context) -> None:
        settings = context.scene.rtshading
        more = dict.fromkeys(("split_model", "split_technique", "split_position"), settings.split)
        draw_props(self.layout, settings, split=True, **more)
        self.layout.operator("rtshading.contact_sheet", icon="IMGDISPLAY")


class RTSHADING_PT_motion(_Extra, bpy.types.Panel):
    bl_label = "Motion"

    def draw(self, context: Context) -> None:
        settings = context.scene.rtshading
        moves = settings.turntable or settings.orbit_lights
        draw_props(
            self.layout, settings, turntable=True, orbit_lights=True, turn_seconds=moves, show_frame_time=True
        )


CLASSES = (
    *(RTSHADING_PT_lab, RTSHADING_PT_open, RTSHADING_PT_plots, RTSHADING_PT_fit, RTSHADING_PT_export),
    *(RTSHADING_PT_more, RTSHADING_PT_compare, RTSHADING_PT_motion),
)
