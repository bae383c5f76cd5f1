"""Users' own models: where their code is, whether it may run, and their sliders."""

import sys
from collections.abc import Callable, Sized
from dataclasses import dataclass, field
from fnmatch import fnmatch
from pathlib import Path
from typing import TYPE_CHECKING, cast
from weakref import WeakKeyDictionary

import bpy
from bpy.app.handlers import persistent

from ...core.brdfs.files import is_table, model_in_file, model_in_text
from ...core.errors import Error
from ...core.models.custom_models import CUSTOM, FileParameter
from ...core.models.models import PARAMETERS, Model, Parameter, Value
from .model_holders import all_owners

if TYPE_CHECKING:
    from .properties import ShadingSettings

Place = int | str  # a Text's id, or a file's path


@dataclass
class _Memory:
    """Of the open file."""

    trusts_all: bool = False
    trusted: set[Place] = field(default_factory=set)
    last_good: dict[Place, Model] = field(default_factory=dict)
    tables: dict[Path, tuple[object, Model | str]] = field(default_factory=dict)  # or the refusal


_memory = _Memory()
_faults: WeakKeyDictionary[Model, str] = WeakKeyDictionary()  # empty for one that compiles


@persistent
def file_opened(*_: object) -> None:
    vars(_memory).update(vars(_Memory(trusts_all=_blender_trusts_file())))


def trust_file() -> None:
    _memory.trusted.update(filter(None, map(_place, custom_settings(all_models=True))))


def code_chosen(settings: "ShadingSettings", context: object) -> None:
    """Code that the user picks needs no second consent."""
    if place := _place(settings):
        _memory.trusted.add(place)
    add_sliders(settings)


def is_trusted(settings: "ShadingSettings") -> bool:
    """A table is no code, and needs no trust."""
    place = _place(settings)
    is_code = not (isinstance(place, str) and is_table(Path(place)))
    return not is_code or _memory.trusts_all or place in (None, *_memory.trusted)


def custom_settings(*, all_models: bool = False) -> list["ShadingSettings"]:
    return [owner.rtshading for owner in all_owners() if all_models or owner.rtshading.model == CUSTOM]


def declared_model(settings: "ShadingSettings") -> Model:
    """As its text is now, compiled or not."""
    if text := settings.custom_text:
        return model_in_text(text.name, text.original.as_string())
    if not settings.custom_file:
        raise Error(f'"{settings.id_data.name}" has no code for its own model. Choose a text or a file.')
    return file_model(Path(str(_place(settings))))


def file_model(path: Path) -> Model:
    """A table is read again only once its file has changed."""
    if not is_table(path) or not path.is_file():
        return model_in_file(path)
    stamp = (path.stat().st_mtime_ns, path.stat().st_size)
    if _memory.tables.get(path, [None])[0] != stamp:
        _forget_unused_tables()
        try:
            _memory.tables[path] = stamp, model_in_file(path)
        except Error as refusal:
            _memory.tables[path] = stamp, str(refusal)
    if isinstance(found := _memory.tables[path][1], str):
        raise Error(found)
    return found


def _forget_unused_tables() -> None:
    used = {Path(str(_place(settings))) for settings in custom_settings()}
    for path in _memory.tables.keys() - used:
        del _memory.tables[path]
    for place in [each for each in _memory.last_good if is_table(Path(str(each)))]:
        if Path(str(place)) not in used:
            del _memory.last_good[place]


def usable_model(
    settings: "ShadingSettings", require_compiles: Callable[[Model], None]
) -> tuple[Model | None, str]:
    """The model, or else the last one that worked, and what is wrong."""
    place = _place(settings) or ""
    if not is_trusted(settings):
        name = settings.id_data.name
        return None, f'The shader code of "{name}" is not trusted yet. Read it, then press Trust This File.'
    try:
        model = declared_model(settings)
    except Error as refusal:
        return _memory.last_good.get(place), str(refusal)
    if not (fault := fault_of(model, require_compiles)):
        _memory.last_good[place] = model
    return _memory.last_good.get(place), fault


def fault_of(model: Model, require_compiles: Callable[[Model], None]) -> str:
    """Each is compiled once."""
    if model not in _faults:
        _faults[model] = ""
        try:
            require_compiles(model)
        except Error as refusal:
            _faults[model] = str(refusal)
    return _faults[model]


def slider_name(parameter: Parameter) -> str | None:
    """The custom property of the object or material that holds it, or None for a built-in parameter."""
    name = parameter.label if isinstance(parameter, FileParameter) else parameter.name
    return None if PARAMETERS.get(parameter.name) is parameter else f"rtshading_{name}"


def value_of(settings: "ShadingSettings", parameter: Parameter) -> Value:
    if (name := slider_name(parameter)) is None:
        value = getattr(settings, parameter.name)
    else:
        # A script's change reaches only the original, and a render's animation only the evaluated copy.
        owner = settings.id_data if settings.id_data.animation_data else settings.id_data.original
        value = getattr(settings, name, owner.get(name))
        if not _fits(value, parameter):
            return parameter.default
    return cast(Callable[[object], Value], type(parameter.default))(value)


def add_sliders(settings: "ShadingSettings", *, reset: bool = False) -> None:
    owner = settings.id_data
    try:
        parameters = () if owner.library else declared_model(settings).parameters
    except Error:
        return
    for parameter in parameters:
        if name := slider_name(parameter):
            if reset or not _fits(owner.get(name), parameter):
                owner[name] = parameter.default
            ranges = dict(
                zip(("min", "max", "soft_min", "soft_max"), parameter.limits + parameter.slider, strict=True)
            )
            look = {"subtype": "COLOR" if parameter.is_color else "NONE"}
            if not isinstance(owner[name], int):
                owner.id_properties_ui(name).update(**ranges, **look, default=parameter.default)
            owner.id_properties_ui(name).update(description=parameter.tooltip)


def _fits(value: object, parameter: Parameter) -> bool:
    if isinstance(parameter.default, tuple):
        return isinstance(value, Sized) and not isinstance(value, str) and len(value) == 3
    return isinstance(value, int if isinstance(parameter.default, bool) else int | float)


def _place(settings: "ShadingSettings") -> Place | None:
    if settings.custom_text:
        return settings.custom_text.original.session_uid
    return bpy.path.abspath(settings.custom_file, library=settings.id_data.original.library) or None


def _blender_trusts_file() -> bool:
    """Whether Blender would run the file's Python by itself."""
    if {"-Y", "--disable-autoexec"} & set(sys.argv):
        return False
    if bpy.app.binary_path and {"-y", "--enable-autoexec"} & set(sys.argv):
        return True
    preferences, path = bpy.context.preferences, bpy.data.filepath
    excluded = any(
        fnmatch(path, each.path) if each.use_glob else path.startswith(each.path)
        for each in preferences.autoexec_paths
        if each.path
    )
    return preferences.filepaths.use_scripts_auto_execute and not excluded
