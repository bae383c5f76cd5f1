"""Models that users bring: their own GLSL with the parameters that its comments declare, or a file."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from ..errors import Error
from .models import AMBIENT, MAX_PARAMETERS, SPECULAR_COLOR, TANGENT_ROTATION, Holds, Model, Parameter, Width

CUSTOM, CUSTOM_NUMBER = "CUSTOM", 100
OWN = "own_"  # before the names in a user's code, which can then clash with none of ours or Blender's
COLOR = Parameter("color", "Color", "The surface's colour", (1.0, 1.0, 1.0), (0, 1e6), is_color=True)
_DECLARATION = re.compile(r"\s*//\s*parameter\s+(float|color|bool)\b(.*)")
_FOLLOWING = re.compile(r"\s*//\s*follows\s+(\w+)\s*=([\w\s.,+*()-/]+)$", re.ASCII)
_NUMBERS = {"float": 3, "color": 3, "bool": 1}
_WIDTHS = {"slope": Width.SLOPE, "exponent": Width.HALF_EXPONENT}
_BUILT_IN = ("ambient", "diffuse", "specular", TANGENT_ROTATION.name)
_FORMS = "float NAME DEFAULT LOWEST HIGHEST, color NAME RED GREEN BLUE, or bool NAME 0"


@dataclass(frozen=True)
class FileParameter(Parameter):
    """Of a .brdf file. Its label is its name there, and its name is the one in our GLSL."""


@dataclass(frozen=True, eq=False)
class FileModel(Model):
    """A .brdf file or a measured table. It is a whole BRDF, which takes no colour or strength from us."""

    written: str = ""  # the file's own text, line for line with `source`


def has_effect(model: Model, parameter: Parameter) -> bool:
    """Every model is given the same few parameters, which a user's code need not read."""
    return (
        not model.source or parameter in (AMBIENT, *model.own_parameters) or _reads(model.source, parameter)
    )


def takes_color(model: Model) -> bool:
    return not isinstance(model, FileModel)


def with_rotation(label: str, parameters: Sequence[Parameter]) -> tuple[Parameter, ...]:
    if len(parameters) > MAX_PARAMETERS - len(_BUILT_IN):
        raise Error(f'"{label}" has too many parameters. The limit is {MAX_PARAMETERS - len(_BUILT_IN)}.')
    return (*parameters, TANGENT_ROTATION)


@lru_cache(maxsize=32)
def custom_model(label: str, source: str) -> Model:
    parameters: dict[str, Parameter] = {}
    widths = []
    for number, line in enumerate(source.splitlines(), 1):
        if found := _DECLARATION.match(line):
            try:
                parameter, width = _parameter(found[1], found[2].split())
            except ValueError:
                raise Error(f'"{label}", line {number}: write a parameter as {_FORMS}.') from None
            if parameter.name in (*parameters, *_BUILT_IN):
                raise Error(f'"{label}", line {number}: there is a parameter "{parameter.name}" already.')
            parameters[parameter.name] = parameter
            widths += [(parameter, width)] if width else []
    if not re.search(r"\bvec3\s+radiance\s*\(", source):
        raise Error(f'"{label}" lacks the function vec3 radiance(Parameters p, vec3 color, Directions d).')
    if _reads(source, SPECULAR_COLOR):
        parameters = {SPECULAR_COLOR.name: SPECULAR_COLOR} | parameters
    own = with_rotation(label, list(parameters.values()))
    following = (found for found in map(_FOLLOWING.match, source.splitlines()) if found)
    follows = tuple((each[1], each[2].strip()) for each in following if each[1] in (*parameters, *_BUILT_IN))
    known = (Holds.NEVER, Holds.NEVER)
    return Model(CUSTOM, CUSTOM_NUMBER, label, "", own, *known, tuple(widths), source=source, follows=follows)


def _reads(source: str, parameter: Parameter) -> bool:
    return bool(re.search(rf"\.\s*{parameter.name}\b", source))


def _parameter(kind: str, words: list[str]) -> tuple[Parameter, Width | None]:
    name, *rest = words
    numbers = [float({"true": 1, "false": 0}.get(word, word)) for word in rest[: _NUMBERS[kind]]]
    rest = rest[_NUMBERS[kind] :]
    is_sound = len(numbers) == _NUMBERS[kind] and all(map(math.isfinite, numbers))
    if not is_sound or not re.fullmatch(r"[A-Za-z]\w{0,47}", name, re.ASCII):
        raise ValueError
    width = _WIDTHS.get(rest[0]) if kind == "float" and rest else None
    label, tooltip = name.replace("_", " ").title(), " ".join(rest[bool(width) :])
    if kind == "bool":
        return Parameter(name, label, tooltip, bool(numbers[0])), None
    default, lowest, highest = numbers
    if kind == "color":
        return Parameter(name, label, tooltip, (default, lowest, highest), (0.0, 1e6), is_color=True), None
    if not lowest <= default <= highest:
        raise ValueError
    return Parameter(name, label, tooltip, default, (lowest, highest), (lowest, highest)), width
