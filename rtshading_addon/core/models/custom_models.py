"""A lighting model from a user's GLSL, with the parameters that its comments declare."""

import math
import re
from functools import lru_cache

from ..errors import Error
from .models import MAX_PARAMETERS, TANGENT_ROTATION, Holds, Model, Parameter, Width

CUSTOM, CUSTOM_NUMBER = "CUSTOM", 100
_DECLARATION = re.compile(r"\s*//\s*parameter\s+(float|color|bool)\b(.*)")
_NUMBERS = {"float": 3, "color": 3, "bool": 1}
_WIDTHS = {"slope": Width.SLOPE, "exponent": Width.HALF_EXPONENT}
_BUILT_IN = ("ambient", "diffuse", "specular", TANGENT_ROTATION.name)
_FORMS = "float NAME DEFAULT LOWEST HIGHEST, color NAME RED GREEN BLUE, or bool NAME 0"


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
    if len(parameters) > MAX_PARAMETERS - len(_BUILT_IN):
        raise Error(f'"{label}" has too many parameters. The limit is {MAX_PARAMETERS - len(_BUILT_IN)}.')
    if not re.search(r"\bvec3\s+radiance\s*\(", source):
        raise Error(f'"{label}" lacks the function vec3 radiance(Parameters p, vec3 color, Directions d).')
    own = (*parameters.values(), TANGENT_ROTATION)
    return Model(
        CUSTOM, CUSTOM_NUMBER, label, "", own, Holds.NEVER, Holds.NEVER, tuple(widths), source=source
    )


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
        return Parameter(name, label, tooltip, (default, lowest, highest), (0.0, 1e6)), None
    if not lowest <= default <= highest:
        raise ValueError
    return Parameter(name, label, tooltip, default, (lowest, highest), (lowest, highest)), width
