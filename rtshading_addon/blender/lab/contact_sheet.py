"""One object, drawn side by side across models or parameters."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import product

import numpy as np
from numpy.typing import ArrayLike

from ...core.arrays import Floats
from ...core.drawings.figures import Figure, Label
from ...core.errors import Error, require_whole
from ...core.models.custom_models import CUSTOM, has_effect
from ...core.models.models import MODELS, Parameter
from ...core.scene import bounds
from ...core.scene.scene import View
from ...rendering.passes.lettering import picture_of
from ..draw.resources import resources
from ..draw.stills import draw_still, read_apart
from ..files.map_files import save_pictures
from ..settings import custom_code
from ..settings.model_holders import require_model
from ..settings.properties import ShadingSettings
from ..types import Context, Object, Scene

MAX_CELLS = 144
_CAPTION = 0.16  # of a cell's width
_PAPER = (0.014, 0.015, 0.018, 1.0)


def contact_sheet(
    scene: Scene,
    owner: Object,
    across: Mapping[str, Sequence[object]],
    size: int,
    samples: int,
    rotation: ArrayLike | None = None,
) -> Floats:
    """`across` has the columns' setting, and perhaps the rows'. The `rotation` is the camera's by default."""
    require_whole("size", size, 32, 1024)
    require_whole("samples", samples, 1, 1024)
    names, values = list(across), [list(each) for each in across.values()]
    cells = [dict(zip(names[::-1], each, strict=True)) for each in product(*values[::-1])]
    if not 1 <= len(names) <= 2 or not 1 <= len(cells) <= MAX_CELLS:
        raise Error(f"A contact sheet takes one or two settings, and 1 to {MAX_CELLS} pictures.")
    labels = {name: _label_of(owner, name) for name in names}
    if "model" not in names:
        require_model(owner)
    if rotation is None:
        rotation = (
            scene.camera.matrix_world.to_quaternion().to_matrix()
            if scene.camera
            else ((1, 0, 0), (0, 0, -1), (0, 1, 0))
        )

    columns, rows, tall = len(values[0]), len(cells) // len(values[0]), size + round(_CAPTION * size)
    sheet, figure = np.zeros((rows * tall, columns * size, 4), np.float32), Figure()
    for index, cell in enumerate(cells):
        x, y = index % columns * size, (rows - 1 - index // columns) * tall
        sheet[y + tall - size : y + tall, x : x + size] = _cell(
            scene, owner, cell, np.array(rotation), size, samples
        )
        text = ", ".join(_caption(labels[name], cell[name]) for name in names)
        figure.labels.append(Label(text, x + size / 2, y + 0.07 * size, min(0.07, 1.7 / len(text)) * size))
    sheet += (1 - sheet[..., 3:]) * np.array(_PAPER, np.float32)
    words = picture_of(resources().painter, figure, (columns * size, rows * tall))
    return words + (1 - words[..., 3:]) * sheet


def save_contact_sheet(
    context: Context,
    filepath: str,
    ranges: Mapping[str, Sequence[float]],
    steps: int,
    size: int,
    rotation: ArrayLike | None,
) -> None:
    """Of the active object. A range of 0 to 0 is the slider's."""
    across = {name: _steps(context.object, name, ends, steps) for name, ends in ranges.items()}
    save_pictures(filepath, {"": contact_sheet(context.scene, context.object, across, size, 16, rotation)})


def _steps(owner: Object, name: str, ends: Sequence[float], count: int) -> list[str] | list[float]:
    if name == "model":
        return [*MODELS, *[CUSTOM] * (owner.rtshading.model == CUSTOM)]
    parameters = numeric_parameters(owner.rtshading)
    if name not in parameters:
        raise Error(
            f'The model of "{owner.name}" has no "{name}". Choose from: model, {", ".join(parameters)}.'
        )
    first, last = np.clip(ends if any(ends) else parameters[name].slider, *parameters[name].limits)
    spaced = np.geomspace if first > 0 and last / first >= 20 else np.linspace
    return [float(f"{each:.3g}") for each in spaced(first, last, count)]


def numeric_parameters(settings: ShadingSettings) -> dict[str, Parameter]:
    """Of the chosen model, by the name that overrides each."""
    try:
        model = (
            custom_code.declared_model(settings) if settings.model == CUSTOM else MODELS.get(settings.model)
        )
    except Error:
        return {}
    own = (
        [each for each in model.parameters if type(each.default) is float and has_effect(model, each)]
        if model
        else []
    )
    return {custom_code.slider_name(each) or each.name: each for each in own}


def _label_of(owner: Object, name: str) -> str:
    if parameter := numeric_parameters(owner.rtshading).get(name):
        return parameter.label
    if name not in owner.rtshading.bl_rna.properties:
        raise Error(f'"{owner.name}" has no setting "{name}". Use such as model, roughness or shininess.')
    return owner.rtshading.bl_rna.properties[name].name


def _caption(label: str, value: object) -> str:
    if isinstance(value, str):
        return MODELS[value].label if value in MODELS else value.replace("_", " ").title()
    return f"{label} {value:.4g}" if isinstance(value, int | float) else f"{label} {value}"


def _cell(
    scene: Scene, owner: Object, changes: dict[str, object], rotation: Floats, size: int, samples: int
) -> Floats:
    if changes.get("model", CUSTOM) not in (*MODELS, CUSTOM):
        raise Error(f"There is no model {changes['model']!r}. Use one of {', '.join(MODELS)}.")
    plain, own, _ = read_apart(scene, owner, changes=changes)
    points = np.concatenate(
        [each.mesh.positions @ each.matrices[0, :3, :3].T + each.matrices[0, :3, 3] for each in own]
    )
    box = bounds.enclosing(np.stack([points @ rotation] * 2, axis=1))
    reach, to_view = 0.55 * max(np.ptp(box[0], axis=0)[:2].max(), 1e-9), np.eye(4)
    to_view[:3] = np.column_stack([rotation.T, -box[0].mean(axis=0)])
    projection = np.diag((1 / reach, 1 / reach, -1 / (bounds.diagonals(box)[0] + reach), 1))
    view = View(to_view, projection, headlight=True, sky=False)
    return draw_still(resources(), replace(plain, instances=own), view, (size, size), samples)
