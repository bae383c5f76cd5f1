"""Fits models to an object's own, and draws the two side by side."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ...core.arrays import Floats
from ...core.brdfs.fitting import Goal, Samples, Values, fit_values, samples_for
from ...core.brdfs.merl import cell_values
from ...core.drawings.charts import fit_chart
from ...core.drawings.figures import Figure
from ...core.drawings.plots import image_slice, lit_ball
from ...core.errors import Error, require_one_of
from ...core.models.custom_models import COLOR, has_effect, takes_color
from ...core.models.models import (
    AMBIENT,
    ANISOTROPY,
    DIFFUSE,
    IOR,
    MODELS,
    TANGENT_ROTATION,
    TRANSMISSION,
    Parameter,
)
from ...core.models.presets import WHITE
from ...core.scene.materials import Material
from ...rendering.passes.measure import Gauge
from ..draw.resources import resources
from ..settings.custom_code import slider_name
from ..types import Object
from .measuring import even_material, measure_of, studied_material

_EXTRAS: Values = {"metallic": 0.5, "specular_color": WHITE, "anisotropy": 0.3, "coat": 0.3, "sheen": 0.3}


@dataclass(frozen=True, eq=False)
class Fit:
    model: str
    settings: Values  # by the name of the property, or of the custom property for a file's own slider
    error: float  # the RMS difference of the radiance's cube root, over that of the original
    original: Material = field(repr=False)
    fitted: Material = field(repr=False)


def fit(original: Material, model: str | Object) -> Fit:
    """An object stands for its model, which starts from its settings and keeps its switches."""
    start = _defaults(model, original) if isinstance(model, str) else studied_material(model)
    declared = start.model
    parameters = [each for each in declared.parameters if each is not AMBIENT and has_effect(declared, each)]
    parameters += [COLOR] * takes_color(declared)
    switches = [each.name for each in parameters if isinstance(each.default, bool) and isinstance(model, str)]

    samples = samples_for(original.model.table)
    if len(samples.cells) < 100:
        raise Error(f'"{original.model.label}" has too few measured cells to fit a model to.')
    gauge = Gauge(resources().renderer.programs, samples.lights, samples.views)
    if original.model.table is None:
        wanted = gauge.read([original])[0]
    else:
        wanted = cell_values(original.model.table, samples.cells) * samples.lights[:, 2:]

    def evaluate(sets: Sequence[Values]) -> Floats:
        return gauge.read([_with_values(start, each) for each in sets])

    goal = Goal(evaluate, wanted, samples.weights)
    sought, extras = (_as_in_blender(parameters), _EXTRAS) if declared.is_principled else (parameters, {})
    if not _has_grain(original, samples):
        sought = [each for each in sought if each not in (TANGENT_ROTATION, ANISOTROPY)]
    values, error = fit_values(goal, sought, _values_of(start), switches, extras)
    settings = {
        (each is not COLOR and slider_name(each)) or each.name: values[each.name] for each in parameters
    }
    return Fit(declared.name, settings, error, original, _with_values(start, values))


def rank(original: Material) -> list[Fit]:
    return sorted((fit(original, name) for name in MODELS), key=lambda each: each.error)


def comparison(shown: Fit, ranking: Sequence[Fit]) -> Figure:
    both = (shown.original, shown.fitted)
    return fit_chart(
        [each.model.label for each in both],
        [lit_ball(measure_of(each)) for each in both],
        [image_slice(measure_of(each)) for each in both],
        {each.fitted.model.label: each.error for each in ranking},
    )


def _has_grain(material: Material, samples: Samples) -> bool:
    """Whether it changes as the directions turn about the normal."""
    turn, measure = np.array([(0.8, 0.6, 0), (-0.6, 0.8, 0), (0, 0, 1)]), measure_of(material)
    both = measure(samples.lights, samples.views), measure(samples.lights @ turn, samples.views @ turn)
    return bool(np.isclose(*both, rtol=0.005, atol=1e-6).mean() < 0.95)


def _as_in_blender(parameters: list[Parameter]) -> list[Parameter]:
    """Principled's, with no colour above 1. Its IOR and Transmission only do what Specular and Diffuse do."""
    return [
        replace(each, limits=(0, 1)) if each.is_color or each is DIFFUSE else each
        for each in parameters
        if each not in (IOR, TRANSMISSION)
    ]


def _defaults(name: str, original: Material) -> Material:
    """But for the grain, which runs as the original's does: half a turn more would fit as well."""
    require_one_of("The model", name, tuple(MODELS))
    grain = _values_of(original).get(TANGENT_ROTATION.name, 0.0)
    model = MODELS[name]
    values = tuple(grain if each is TANGENT_ROTATION else each.default for each in model.parameters)
    return even_material(model, values, WHITE)


def _values_of(material: Material) -> Values:
    names = (each.name for each in material.model.parameters)
    return {COLOR.name: material.color, **dict(zip(names, material.values, strict=True))}


def _with_values(material: Material, values: Values) -> Material:
    red, green, blue = np.ravel(values[COLOR.name]).tolist()
    own = tuple(values[each.name] for each in material.model.parameters)
    return even_material(material.model, own, (red, green, blue))
