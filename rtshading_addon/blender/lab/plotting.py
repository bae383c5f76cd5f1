"""Plots of an object's model: measured, kept until something changes, and saved."""

import csv
import io
from functools import lru_cache, partial
from pathlib import Path
from typing import Any

import bpy
import numpy as np

from ...core.arrays import Floats, unit
from ...core.drawings import figures
from ...core.drawings.plots import ALBEDO_ANGLES, Plots, make_plots, measure_albedo
from ...core.drawings.sketches import Sketch
from ...core.scene.materials import Material
from ...rendering.passes.lettering import picture_of
from ...rendering.passes.measure import measure
from ..draw.gpu_context import require_gpu_context
from ..draw.resources import resources
from ..files.map_files import save_pictures, staging
from ..read.material import material_of

Direction = tuple[float, ...]
_WITHOUT_A_LIGHT = (0.5**0.5, 0.0, 0.5**0.5)


@lru_cache(maxsize=1)
def plots_of(material: Material, light: Direction) -> Plots:
    return make_plots(
        partial(measure, resources().renderer.programs, material), np.array(light), _albedo(material)
    )


@lru_cache(maxsize=1)
def drawings_of(plots: Plots, title: str, compressed: bool) -> tuple[figures.Figure, list[Sketch]]:
    return figures.chart(plots, title, compressed=compressed), figures.lobe_sketches(
        plots, compressed=compressed
    )


@lru_cache(maxsize=1)
def _albedo(material: Material) -> Floats:
    return measure_albedo(partial(measure, resources().renderer.programs, material))


def light_direction(context: Any) -> Direction:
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


def save_plots(context: Any, owner: Any, filepath: str) -> None:
    """A .csv holds the slice and the albedo; any other suffix is a picture."""
    require_gpu_context(context.scene.name)
    context.view_layer.update()
    material = material_of(owner)
    plots, path = plots_of(material, light_direction(context)), Path(bpy.path.abspath(filepath))
    if path.suffix.lower() != ".csv":
        save_pictures(
            filepath, {"": _picture(plots, material.model.label, context.scene.rtshading.compress_plots)}
        )
        return
    table = io.StringIO()
    writer = csv.writer(table)
    writer.writerow(("quantity", "light_degrees", "view_degrees", "red", "green", "blue"))
    writer.writerows(
        ("albedo", angle, "", *rgb) for angle, rgb in zip(ALBEDO_ANGLES, plots.albedo, strict=True)
    )
    incidence = round(float(np.degrees(np.arccos(plots.light[2]))), 4)
    writer.writerows(
        ("brdf", incidence, round(angle, 4), *rgb)
        for angle, rgb in zip(plots.slice_angles, plots.slice, strict=True)
    )
    with staging(path.parent) as stage:
        (stage / path.name).write_text(table.getvalue(), encoding="utf-8", newline="")


def _picture(plots: Plots, title: str, compressed: bool) -> Floats:
    """The chart, with the lobe beside it, seen from a little above."""
    chart, lobe = drawings_of(plots, title, compressed)
    painter, height = resources().painter, figures.CHART_SIZE[1]
    onward = -unit(plots.light * (1, 1, 0) + (1e-6, 0, 0))
    right = unit(onward + 0.5 * np.cross((0, 0, 1), onward))
    up = unit(np.array((0, 0, 1)) + 0.45 * np.cross((0, 0, 1), right))
    to_clip = np.eye(4)
    to_clip[:3, :3], to_clip[1, 3] = np.array([right, up, -0.4 * np.cross(right, up)]) / 1.02, -0.35
    flat = picture_of(painter, chart, figures.CHART_SIZE, zoom=2)
    return np.hstack([painter.picture(lobe, to_clip, 2 * height, tuple(flat[0, 0].tolist())), flat])
