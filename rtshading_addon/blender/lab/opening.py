"""Gives an object or a material the model in a file, or a set of settings."""

import difflib
import os
from collections.abc import Mapping
from pathlib import Path

import bpy
import numpy as np

from ...core.brdfs.files import SUFFIXES
from ...core.brdfs.measured import MEASURED
from ...core.errors import Error
from ...core.models.custom_models import CUSTOM
from ...core.models.models import Value
from ...core.models.presets import WHITE
from ...rendering.device.compile_check import require_compiles
from ..draw.gpu_context import require_gpu_context
from ..handles import Handle
from ..settings import custom_code
from ..settings.model_holders import Holder, has_model, require_editable
from ..types import Object
from .measuring import evened, uneven_inputs, worn_material

FilePath = str | os.PathLike[str]


def absolute(path: FilePath) -> Path:
    if not isinstance(path, str | os.PathLike) or not os.fspath(path) or "\0" in os.fspath(path):
        raise Error(f"{path!r} is not a file's path.")
    return Path(bpy.path.abspath(os.fspath(path))).absolute()


def usable_file(filepath: FilePath) -> Path:
    """Refuses one that holds no model, or does not compile."""
    path = absolute(filepath)
    if path.suffix.lower() not in SUFFIXES:
        raise Error(f'Cannot open "{path.name}". Its name must end in one of {", ".join(SUFFIXES)}.')
    model = custom_code.file_model(path)
    require_gpu_context(path.name)
    if fault := custom_code.fault_of(model, require_compiles):
        raise Error(fault)
    return path


def load_brdf(holder: Holder, filepath: FilePath) -> None:
    """A file that is refused changes nothing."""
    require_editable(holder)
    path = usable_file(filepath)
    settings, given = holder.rtshading, os.fspath(filepath)
    # Setting either of the two trusts the code that then counts, which must be this file.
    settings.property_unset("custom_text")
    settings.custom_file = given if given.startswith("//") else str(path)
    settings.model = CUSTOM
    custom_code.add_sliders(settings, reset=True)


def load_measured(owner: Object, name: str) -> str:
    if not isinstance(name, str) or (preset := MEASURED.get(name.lower().replace(" ", "-"))) is None:
        close = difflib.get_close_matches(str(name).lower(), MEASURED, 4, 0.3)
        raise Error(f"There is no measured material {name!r}. Try {', '.join(close or ['gold-paint'])}.")
    return wear(owner, preset.settings())


def wear(owner: Object, values: Mapping[str, Value | str]) -> str:
    """Sets a look whose `color` is the surface's whole colour. Warns if the material will tint it."""
    Handle.of(owner)
    require_editable(holder := counting_holder(owner))
    for name, value in {"from_material": False, **values, "color": WHITE}.items():
        setattr(holder.rtshading, name, value)
    material = worn_material(owner)
    base = evened(material).color
    holder.rtshading.color = np.array(values["color"]) / np.maximum(base, 0.01)
    if "base color" in uneven_inputs(material) or min(base) < 0.01:
        return f'The material of "{owner.name}" tints this look. Make its colour white to see the look alone.'
    return ""


def counting_holder(owner: Object) -> Holder:
    """Its active material, if that overrides its model."""
    return owner.active_material if owner.active_material and has_model(owner.active_material) else owner
