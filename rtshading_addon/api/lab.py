"""Studies lighting models: opens, plots, checks, fits and exports them."""

import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Literal, cast

import bpy

from ..blender.draw import stills
from ..blender.lab import contact_sheet as _contact_sheet
from ..blender.lab import exporting, fits, opening, plotting
from ..blender.lab.fits import Fit
from ..blender.lab.measuring import measure_of, studied_material
from ..blender.lab.opening import FilePath
from ..blender.types import Material, Object, Scene
from ..core.arrays import Floats
from ..core.brdfs import checks
from ..core.brdfs.checks import Checks
from ..core.drawings.plots import Plots
from ..core.memory import within_memory

__all__ = [
    "Checks",
    "Fit",
    "Plots",
    "check_brdf",
    "contact_sheet",
    "export_shader",
    "fit",
    "fit_picture",
    "load_brdf",
    "load_measured",
    "plots",
    "rank_models",
]


@within_memory()
def load_brdf(subject: Object | Material, path: FilePath) -> None:
    """Makes a .brdf, a MERL .binary or a .glsl file the model. The file's code is trusted."""
    opening.load_brdf(subject, path)


@within_memory()
def load_measured(subject: Object, name: str) -> None:
    """Gives the object the published fit of one of MERL's materials, such as "gold-paint"."""
    if warning := opening.load_measured(subject, name):
        warnings.warn(warning, stacklevel=3)


@within_memory()
def contact_sheet(
    scene: Scene,
    subject: Object,
    across: Mapping[str, Sequence[object]],
    *,
    size: int = 256,
    samples: int = 16,
) -> Floats:
    """A labelled picture of one object across one or two settings, such as {"roughness": [0.1, 0.3]}."""
    stills.require_scene(scene)
    return _contact_sheet.contact_sheet(scene, subject, across, size, samples)


@within_memory()
def plots(subject: Object, light: Sequence[float] = (0.6, 0.0, 0.8)) -> Plots:
    """The BRDF and the albedo of an object's model, from its GLSL. The normal is Z, and the tangent X."""
    return plotting.plots_of(studied_material(subject), tuple(light))


@within_memory()
def check_brdf(subject: Object) -> Checks:
    """Whether the object's model is reciprocal and conserves energy, and where it does not."""
    return checks.check(measure_of(studied_material(subject)))


@within_memory()
def fit(subject: Object, model: str | Object) -> Fit:
    """The settings with which `model`, or another object's model, looks most like the subject's own."""
    return fits.fit(studied_material(subject), model)


@within_memory()
def rank_models(subject: Object) -> list[Fit]:
    """The fit of each built-in model, the best first."""
    return fits.rank(studied_material(subject))


@within_memory()
def fit_picture(shown: Fit, *others: Fit) -> Floats:
    """The original, the fit and their difference, above the errors of all the given fits."""
    return plotting.chart_picture(fits.comparison(shown, (shown, *others)))


@within_memory()
def export_shader(
    subject: Object, path: FilePath, target: Literal["GLSL", "HLSL", "GODOT", "WEB"]
) -> list[Path]:
    """Writes the object's model with its settings, and gives the files that it wrote."""
    written = exporting.export_shader(cast(Scene, bpy.context.scene), subject, path, target)
    if warning := exporting.left_out(subject):
        warnings.warn(warning, stacklevel=3)
    return written
