"""Plots of objects' models: measured, kept until something changes, and saved."""

import csv
import io
from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from ...core.arrays import Floats, unit
from ...core.brdfs.albedo import ALBEDO_ANGLES, measure_albedo
from ...core.brdfs.angles import from_normal, light_and_view
from ...core.drawings.charts import CHART_SIZE, CHARTS, MOST_MODELS
from ...core.drawings.figures import Figure
from ...core.drawings.lobes import lobe_sketches
from ...core.drawings.plots import Plots, make_plots
from ...core.drawings.scales import Kind
from ...core.drawings.sketches import Sketch
from ...core.errors import Error
from ...core.scene.materials import Material
from ...rendering.passes.lettering import picture_of
from .. import events
from ..draw.resources import resources
from ..files.map_files import save_pictures, staging
from ..read.material import material_of
from ..settings.model_holders import shows_model
from ..types import Context, Object, Scene
from .findings import findings
from .measuring import evened, measure_of, worn_material
from .opening import absolute

Direction = tuple[float, ...]
_WITHOUT_A_LIGHT = (0.5**0.5, 0.0, 0.5**0.5)
_COLUMNS = ("quantity", "light_degrees", "view_degrees", "red", "green", "blue")
_MORE_COLUMNS = ("half_degrees", "difference_degrees", "object")


@lru_cache(maxsize=MOST_MODELS)
def plots_of(material: Material, light: Direction) -> Plots:
    return make_plots(measure_of(material), np.array(light), _albedo(material))


@lru_cache(maxsize=MOST_MODELS)
def _albedo(material: Material) -> Floats:
    return measure_albedo(measure_of(material))


def plotted(context: Context, subject: Object) -> dict[str, Plots]:
    """The subject's plots, and on request those of the other selected objects, by their names in a chart."""
    selected = context.selected_objects if context.scene.rtshading.plot_selected else []
    others = [each for each in selected if each != subject and shows_model(each)][: MOST_MODELS - 1]
    materials = {each.name: evened(material_of(each)) for each in (subject, *others)}
    light = light_direction(context)
    return {
        f"{name}: {each.model.label}" if others else each.model.label: plots_of(each, light)
        for name, each in materials.items()
    }


def chart_of(scene: Scene, models: dict[str, Plots]) -> Figure:
    """That of the last fit, while it is chosen and there is one."""
    chart = scene.rtshading.chart
    if chart == "FIT" and (figure := findings.comparison()):
        return figure
    return _chart(chart if chart in CHARTS else "POLAR", tuple(models.items()), _scale(scene))


def lobe_of(scene: Scene, plots: Plots) -> list[Sketch]:
    return _lobe(plots, _scale(scene))


@lru_cache(maxsize=1)
def _chart(name: str, models: tuple[tuple[str, Plots], ...], scale: Kind) -> Figure:
    return CHARTS[name](dict(models), scale)


_lobe = lru_cache(maxsize=1)(lobe_sketches)


def _scale(scene: Scene) -> Kind:
    settings = scene.rtshading
    return "logarithmic" if settings.log_plots else "cube root" if settings.compress_plots else "linear"


def light_direction(context: Context) -> Direction:
    """In the cursor's axes: to the active light, or else a selected one, or else the strongest."""
    lights = [each for each in context.view_layer.objects if each.type == "LIGHT" and each.visible_get()]
    if not lights:
        return _WITHOUT_A_LIGHT
    light = max(
        lights,
        key=lambda each: (
            each == context.object,
            each.select_get(),
            each.data.type == "SUN",
            each.data.energy,
        ),
    )
    matrix, cursor = np.array(light.matrix_world), np.array(context.scene.cursor.matrix)
    towards = matrix[:3, 2] if light.data.type == "SUN" else matrix[:3, 3] - cursor[:3, 3]
    return tuple(unit(towards @ cursor[:3, :3]).tolist())


def save_plots(context: Context, subject: Object | None, filepath: str) -> None:
    """A .csv holds the numbers; any other suffix is a picture of the chart, with the lobe beside it."""
    if subject is None:
        raise Error("There is nothing to plot. Select an object that has a model.")
    context.view_layer.update()
    worn_material(subject)
    models, path = plotted(context, subject), absolute(filepath)
    if path.suffix.lower() != ".csv":
        chart, plots = chart_picture(chart_of(context.scene, models)), next(iter(models.values()))
        lobe = _lobe_picture(lobe_of(context.scene, plots), plots.light, chart)
        save_pictures(filepath, {"": np.hstack([lobe, chart])})
        return
    table = io.StringIO()
    writer = csv.writer(table)
    writer.writerow(_COLUMNS + _MORE_COLUMNS)
    writer.writerows((*row, name) for name, plots in models.items() for row in _rows(plots))
    with staging(path.parent) as stage:
        (stage / path.name).write_text(table.getvalue(), encoding="utf-8", newline="")


def chart_picture(chart: Figure) -> Floats:
    return picture_of(resources().painter, chart, CHART_SIZE, zoom=2)


def _rows(plots: Plots) -> Iterator[tuple[object, ...]]:
    incidence = round(from_normal(plots.light), 4)
    for quantity, curve, angles in (
        ("half_curve", plots.half_curve, (plots.half_angles, incidence)),
        ("difference_curve", plots.difference_curve, (0.0, plots.difference_angles)),
    ):
        for rgb, light, *pair in zip(
            curve, light_and_view(*angles)[0], *np.broadcast_arrays(*angles), strict=True
        ):
            yield (quantity, *[round(from_normal(light), 4)] * 2, *rgb, *np.round(pair, 4))
    for angle, rgb in zip(ALBEDO_ANGLES, plots.albedo, strict=True):
        yield ("albedo", angle, "", *rgb, "", "")
    for angle, rgb in zip(plots.slice_angles, plots.slice, strict=True):
        yield ("brdf", incidence, round(angle, 4), *rgb, "", "")


def _lobe_picture(lobe: list[Sketch], light: Floats, chart: Floats) -> Floats:
    """Seen from a little above, as high as the chart and on its paper."""
    onward = -unit(light * (1, 1, 0) + (1e-6, 0, 0))
    right = unit(onward + 0.5 * np.cross((0, 0, 1), onward))
    up = unit(np.array((0, 0, 1)) + 0.45 * np.cross((0, 0, 1), right))
    to_clip = np.eye(4)
    to_clip[:3, :3], to_clip[1, 3] = np.array([right, up, -0.4 * np.cross(right, up)]) / 1.02, -0.35
    return resources().painter.picture(lobe, to_clip, len(chart), tuple(chart[0, 0].tolist()))


events.on_file_close.extend(each.cache_clear for each in (plots_of, _albedo, _chart, _lobe))
