"""Draws the plots, the split's line and the frame time over the viewport."""

import numpy as np
from bpy.types import UILayout

from ...core.drawings.figures import INK, Figure, Label
from ...core.drawings.plots import Plots
from ...core.errors import Error
from ...core.models.models import MODELS
from ...rendering.passes.lettering import draw_figure
from ..draw.resources import resources
from ..draw.views import view_of
from ..handles import Handle
from ..settings.model_holders import shows_model
from ..types import Context, Object, Scene
from ..ui.redraw import redraw_panels_soon
from .plotting import chart_of, lobe_of, plotted


class LabOverlay:
    def __init__(self) -> None:
        self.warning = ""
        self._subject: Handle | None = None

    def subject(self, context: Context) -> Object | None:
        """The active object. While a light is being moved, the one before it."""
        active = context.object
        if shows_model(active):
            self._subject = Handle.of(active)
        return self._subject.find() if self._subject else None

    def draw_lobe(self, context: Context) -> None:
        settings = context.scene.rtshading
        if (
            settings.show_lobe
            and context.space_data.overlay.show_overlays
            and (found := self._plots(context))
        ):
            matrix = np.array(context.scene.cursor.matrix) @ np.diag((*[settings.lobe_size] * 3, 1))
            for sketch in lobe_of(context.scene, next(iter(found.values()))):
                resources().painter.draw(sketch, matrix, view_of(context), lift=0)

    def draw_charts(self, context: Context) -> None:
        settings, region = context.scene.rtshading, context.region
        if not (settings.show_plots or settings.split or settings.show_frame_time):
            return
        scale = context.preferences.system.ui_scale
        left = next((each.width for each in context.area.regions if each.type == "TOOLS"), 0) + 10 * scale
        figure, top = Figure(), region.height / scale
        if settings.split and settings.enabled:
            x = settings.split_position * region.width / scale
            figure.line([(x, 0), (x, top)], INK, 1.5)
            figure.labels += [
                Label("As set", x - 10, top - 100, 13, anchor=1),
                Label(_other_side(context.scene), x + 10, top - 100, 13, anchor=0),
            ]
        if settings.show_frame_time and resources().frame_seconds:
            figure.labels.append(
                Label(
                    f"RT Shading: {1000 * resources().frame_seconds:.1f} ms",
                    left / scale,
                    top - 130,
                    12,
                    anchor=0,
                )
            )
        draw_figure(resources().painter, figure, (0, 0), scale)
        if settings.show_plots and (found := self._plots(context)):
            draw_figure(resources().painter, chart_of(context.scene, found), (left, 12 * scale), scale)

    def _plots(self, context: Context) -> dict[str, Plots]:
        """Without them, the warning says why."""
        subject = self.subject(context)
        try:
            found = plotted(context, subject) if subject else {}
            warning = next((each.warning for each in found.values()), "")
        except Error as refusal:
            found, warning = {}, str(refusal)
        if warning != self.warning:
            self.warning = warning
            redraw_panels_soon()
        return found


def _other_side(scene: Scene) -> str:
    settings = scene.rtshading
    technique = UILayout.enum_item_name(settings, "split_technique", settings.split_technique)
    names = [MODELS[settings.split_model].label] if settings.split_model in MODELS else []
    return ", ".join(names + [technique] * (settings.split_technique != "SAME")) or "As set"


lab = LabOverlay()
