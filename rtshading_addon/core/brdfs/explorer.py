"""Turns a .brdf file of Disney's BRDF Explorer into a model. Each line of its shader stays on its line."""

import math
import re
from functools import lru_cache

from ..errors import Error
from ..models.custom_models import CUSTOM, CUSTOM_NUMBER, OWN, FileModel, FileParameter, with_rotation
from ..models.models import Holds
from ..shaders.parser import parse
from ..shaders.syntax import Declaration, Expression, Symbol
from ..shaders.tokens import CodeError, Token, joined
from ..shaders.types import OF_VALUES

_ODD_POWER = "float odd_power(float x, float n) { return sign(x) * pow(abs(x), n); }"
_FORMS = "float NAME LOWEST HIGHEST DEFAULT, bool NAME 0, or color NAME RED GREEN BLUE"
_SECTION = re.compile(r"\s*::\s*(begin|end)\s+(\w+)", re.IGNORECASE)
_DIRECTIVE = re.compile(
    r"\s*#(?:(?:if|include|error)\b|\s*(?:define\s|elif\b|(?:(?:undef|ifn?def)\s+\w+|else|endif)\s*(?:$|/[/*]))"
    r"|\s*if\s+(?:[\d(!]|defined|[A-Z_]{2}))"
)
_RADIANCE = """

vec3 radiance(Parameters p, vec3 color, Directions d)
{{
{starts}  /* A smooth normal can face away from the eye. */
  vec3 v = dot(d.n, d.v) < 0.0 ? reflect(d.v, d.n) : d.v;
  vec3 l = d.l;
  /* Many formulas are 0/0 at their very peak, and are then read just beside it. */
  for (int attempt = 0; attempt < 2; attempt++) {{
    vec3 f = {call}l, v, d.n, d.t, d.b);
    if (abs(f.r + f.g + f.b) < 1e30) {{
      return max(f, vec3(0.0)) * d.nl;
    }}
    l = normalize(l + 0.002 * (d.t + d.b + d.n));
  }}
  return vec3(0.0);
}}
"""


@lru_cache(maxsize=64)
def explorer_model(label: str, text: str) -> FileModel:
    lines = re.split(r"\r\n|\r|\n", text.lstrip("\ufeff"))
    try:
        parameters, shader = _sections(lines)
        source = _translated(shader, parameters)
    except CodeError as fault:
        shown = "".join(lines[fault.line - 1 : fault.line]).strip()[:120]
        raise Error(f'"{label}", line {fault.line}: {fault}. {shown}'.strip()) from None
    own, known = with_rotation(label, parameters), (Holds.NEVER, Holds.NEVER)
    return FileModel(CUSTOM, CUSTOM_NUMBER, label, "", own, *known, source=source, written="\n".join(lines))


def _sections(lines: list[str]) -> tuple[list[FileParameter], str]:
    parameters: dict[str, FileParameter] = {}
    shader, section, has_header = [""] * len(lines), "", False
    for number, line in enumerate(lines, 1):
        words = re.split("#|//", line)[0].split()
        if words and not has_header:
            if words[0].lower() != "analytic":
                raise CodeError(number, 'a .brdf file starts with "analytic"')
            has_header = True
        elif found := _SECTION.match(line):
            section = found[2].lower() if found[1].lower() == "begin" else ""
        elif section == "shader" and (not line.lstrip().startswith("#") or _DIRECTIVE.match(line)):
            shader[number - 1] = line
        elif section == "parameters" and words:
            parameter = _parameter(number, words, "".join(re.split("#|//", line, maxsplit=1)[1:]).strip())
            if parameters.setdefault(parameter.name, parameter) is not parameter:
                raise CodeError(number, f'there is a parameter "{parameter.label}" already')
    if not any(shader):
        raise CodeError(len(lines), 'there is no code after a line "::begin shader"')
    return list(parameters.values()), "\n".join(shader).rstrip()


def _parameter(number: int, words: list[str], tooltip: str) -> FileParameter:
    kind, name, count = words[0], "".join(words[1:2]), 1 if words[0] == "bool" else 3
    try:
        spelled = [{"true": "1", "false": "0"}.get(word.lower(), word) for word in words[2 : 2 + count]]
        numbers = [float(word.rstrip("fF;")) for word in spelled]
    except ValueError:
        numbers = []
    is_sound = len(numbers) == count and all(math.isfinite(each) and abs(each) < 1e38 for each in numbers)
    if (
        kind not in ("float", "bool", "color")
        or not is_sound
        or not re.fullmatch(r"[A-Za-z_]\w{0,47}", name, re.A)
    ):
        raise CodeError(number, f"write a parameter as {_FORMS}")
    if kind == "bool":
        return FileParameter(_own(name), name, tooltip, bool(numbers[0]))
    if kind == "color":
        limits = (min(0.0, *numbers), max(1e6, *numbers))
        return FileParameter(
            _own(name), name, tooltip, (numbers[0], numbers[1], numbers[2]), limits, is_color=True
        )
    span = (min(numbers), max(numbers))
    return FileParameter(_own(name), name, tooltip, numbers[2], span, span)


def _own(name: str) -> str:
    return OWN + re.sub(r"(?<![^_])_", "u_", name)  # GLSL reserves two underscores in a row


def _translated(shader: str, parameters: list[FileParameter]) -> str:
    sliders = [Symbol(each.label, "global", OF_VALUES[type(each.default)]) for each in parameters]
    declarations = parse(shader, known=sliders)
    brdf = _entry(declarations, shader.count("\n") + 1)
    for each in declarations:
        for expression in each.expressions:
            expression.spell_out_conversion()
            _allow_negative_base(expression)
        for symbol in (*each.symbols, *each.locals, *each.symbols[0].parts):
            symbol.rename(_own(symbol.name))
    for symbol in sliders:
        symbol.rename(f"p.{_own(symbol.name)}")
    takers = _hand_down_parameters(declarations, sliders)
    starts = "".join(_start_of_globals(each) for each in declarations if each.symbols[0].kind == "global")

    code = _ODD_POWER  # on the line of "analytic"
    for each in declarations:
        text = joined(each.tokens)
        lead = each.tokens[0].line - 1 - each.tokens[0].gap.count("\n")
        code += "\n" * (lead - code.count("\n")) + text
    code += _RADIANCE.format(starts=starts, call=f"{_own('BRDF')}({'p, ' * (brdf in takers)}")
    return code.replace("\n", "\n ")  # the renderer renames what starts a line


def _allow_negative_base(call: Expression) -> None:
    """Files square and cube with pow(), which GLSL leaves undefined below 0."""
    if (call.form, call.pivot.text, call.symbol, len(call.operands)) == ("call", "pow", None, 2):
        base, exponent = call.operands
        whole = re.fullmatch(r"-?(\d+)(?:\.0*f?)?", "".join(each.text for each in exponent.tokens))
        if whole and int(whole[1]) % 2 == 0:
            base.wrap("abs(")
        elif whole and call.type == "float":
            call.pivot.text = "odd_power"


def _entry(declarations: list[Declaration], last_line: int) -> Symbol:
    for each in declarations:
        if each.tokens[0].text == "uniform":
            raise CodeError(each.tokens[0].line, "declare this among the parameters, and not as a uniform")
    for symbol in (each.symbols[0] for each in declarations if not each.is_prototype):
        if (symbol.name, symbol.type, [each.type for each in symbol.parts]) == ("BRDF", "vec3", ["vec3"] * 5):
            return symbol
    raise CodeError(last_line, "the function vec3 BRDF(vec3 L, vec3 V, vec3 N, vec3 X, vec3 Y) is missing")


def _hand_down_parameters(declarations: list[Declaration], sliders: list[Symbol]) -> set[Symbol]:
    """In the file they are globals. Here each function that needs them takes `p` first."""
    functions = [each for each in declarations if each.symbols[0].kind == "function"]
    takers: set[Symbol] = set()
    while more := {each.symbols[0] for each in functions if {*sliders, *takers} & set(each.uses)} - takers:
        takers |= more
    mentions: dict[Token, Symbol] = {token: function for function in takers for token in function.mentions}
    for each in declarations:
        calls = {expression.pivot for expression in each.expressions}
        for token in (token for token in each.tokens if token in mentions):
            first = "p" if token in calls else "Parameters p"
            each.after(token).closing += first + ", " * bool(mentions[token].parts)
            each.after(token, 2).gap = each.after(token, 2).gap.lstrip(" ")
    return takers


def _start_of_globals(declaration: Declaration) -> str:
    """Those that never change become constants. The others get their values at the start of each call."""
    symbols, initial = declaration.symbols, declaration.initial
    if symbols[0].is_constant:
        return ""
    if all(each in initial and initial[each].is_constant and not each.is_written for each in symbols):
        declaration.tokens[0].opening = "const "
        return ""
    starts = ""
    for symbol, value in initial.items():
        starts += f"  {_own(symbol.name)} = {joined(value.tokens).strip()};\n"
        for token in (declaration.after(value.tokens[0], -1), *value.tokens):
            token.gap, token.opening, token.text, token.closing = "\n" * token.gap.count("\n"), "", "", ""
    return starts
