"""Users' own models: where their code is, whether it may run, and their sliders."""

import sys
from collections.abc import Callable
from dataclasses import dataclass, field
from fnmatch import fnmatch
from pathlib import Path
from typing import Any
from weakref import WeakKeyDictionary

import bpy
from bpy.app.handlers import persistent

from ...core.errors import Error
from ...core.models.custom_models import CUSTOM, custom_model
from ...core.models.models import PARAMETERS, Model, Parameter, Value
from .model_holders import all_owners

Place = int | str  # a Text's id, or a file's path
_LARGEST_FILE = 1_000_000


@dataclass
class _Memory:
    """Of the open file."""

    trusts_all: bool = False
    trusted: set[Place] = field(default_factory=set)
    last_good: dict[Place, Model] = field(default_factory=dict)


_memory = _Memory()
_faults: WeakKeyDictionary[Model, str] = WeakKeyDictionary()  # empty for one that compiles


@persistent
def file_opened(*_: Any) -> None:
    vars(_memory).update(vars(_Memory(trusts_all=_blender_trusts_file())))


def trust_file() -> None:
    _memory.trusted.update(filter(None, map(_place, custom_settings(all_models=True))))


def code_chosen(settings: Any, context: Any) -> None:
    """Code that the user picks needs no second consent."""
    if place := _place(settings):
        _memory.trusted.add(place)
    add_sliders(settings)


def is_trusted(settings: Any) -> bool:
    return _memory.trusts_all or _place(settings) in (None, *_memory.trusted)


def custom_settings(*, all_models: bool = False) -> list[Any]:
    return [owner.rtshading for owner in all_owners() if all_models or owner.rtshading.model == CUSTOM]


def declared_model(settings: Any) -> Model:
    """As its text is now, compiled or not."""
    if text := settings.custom_text:
        return custom_model(text.name, text.original.as_string())
    if not settings.custom_file:
        raise Error(f'"{settings.id_data.name}" has no code for its own model. Choose a text or a file.')
    path = Path(str(_place(settings)))
    if not path.is_file() or path.stat().st_size > _LARGEST_FILE:
        raise Error(f'There is no GLSL file "{path}". Check the path.')
    raw = path.read_bytes()
    encoding = "utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
    return custom_model(path.name, raw.decode(encoding, errors="replace"))


def usable_model(settings: Any, require_compiles: Callable[[Model], None]) -> tuple[Model | None, str]:
    """The model, or else the last one that worked, and what is wrong."""
    place = _place(settings) or ""
    if not is_trusted(settings):
        name = settings.id_data.name
        return None, f'The shader code of "{name}" is not trusted yet. Read it, then press Trust This File.'
    try:
        model = declared_model(settings)
        if model not in _faults:
            _faults[model] = ""
            try:
                require_compiles(model)
            except Error as refusal:
                _faults[model] = str(refusal)
    except Error as refusal:
        return _memory.last_good.get(place), str(refusal)
    if not _faults[model]:
        _memory.last_good[place] = model
    return _memory.last_good.get(place), _faults[model]


def slider_name(parameter: Parameter) -> str | None:
    """The custom property of the object or material that holds it, or None for a built-in parameter."""
    return None if PARAMETERS.get(parameter.name) is parameter else f"rtshading_{parameter.name}"


def value_of(settings: Any, parameter: Parameter) -> Value:
    if (name := slider_name(parameter)) is None:
        value = getattr(settings, parameter.name)
    else:
        # A script's change reaches only the original, and a render's animation only the evaluated copy.
        owner = settings.id_data if settings.id_data.animation_data else settings.id_data.original
        value = getattr(settings, name, owner.get(name))
        if not _fits(value, parameter):
            return parameter.default
    kind: Any = type(parameter.default)
    return kind(value)


def add_sliders(settings: Any) -> None:
    owner = settings.id_data
    try:
        parameters = () if owner.library else declared_model(settings).parameters
    except Error:
        return
    for parameter in parameters:
        if name := slider_name(parameter):
            if not _fits(owner.get(name), parameter):
                owner[name] = parameter.default
            ranges = dict(
                zip(("min", "max", "soft_min", "soft_max"), parameter.limits + parameter.slider, strict=True)
            )
            look = {"subtype": "COLOR"} if isinstance(parameter.default, tuple) else {}
            if not isinstance(owner[name], int):
                owner.id_properties_ui(name).update(**ranges, **look, default=parameter.default)
            owner.id_properties_ui(name).update(description=parameter.tooltip)


def _fits(value: Any, parameter: Parameter) -> bool:
    if isinstance(parameter.default, tuple):
        return hasattr(value, "__len__") and not isinstance(value, str) and len(value) == 3
    return isinstance(value, int if isinstance(parameter.default, bool) else int | float)


def _place(settings: Any) -> Place | None:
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
