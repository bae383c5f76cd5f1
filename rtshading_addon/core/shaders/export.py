"""Writes a model and its settings as code for an engine, from the model's one GLSL function."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from ..errors import Error
from ..models.custom_models import COLOR, takes_color
from ..models.models import AMBIENT, TANGENT_ROTATION, Model, Parameter, Value
from . import dialects
from .linking import PREFIX, drop_marks, give_names, needed_by, plain_text, text_of
from .parser import parse
from .syntax import Declaration, Symbol
from .tokens import CodeError
from .types import OF_VALUES

_ABOUT = """// {label}, from RT Shading.
// rt_radiance() is the radiance from a light of irradiance 1, cosine included: multiply it by the light.
// It takes unit vectors in any one space: normal, tangent, bitangent, to the light and to the eye."""
_ENTRY = """vec3 entry(vec3 n, vec3 t, vec3 b, vec3 l, vec3 v)
{{
  Parameters p;
{filling}  Directions d = lit_from(seen_from(n, {grain}, v), l);
  return d.nl > 0.0 ? radiance(p, {color}, d) : vec3(0.0);
}}"""
_GRAIN = "cos(p.tangent_rotation) * t + sin(p.tangent_rotation) * b"
_GODOT = """varying vec3 surface_tangent;

void fragment()
{{
  // Only the ambient light sees these.
  ALBEDO = {ambient};
  SPECULAR = 0.0;
  ROUGHNESS = 1.0;
  surface_tangent = TANGENT;
}}

void light()
{{
  // A mesh with no UV map has no tangent, and then any will do.
  vec3 b = normalize(cross(NORMAL, surface_tangent + vec3(0.00001, 0.00002, 0.00003)));
  // LIGHT_COLOR holds a factor of PI, so it is the irradiance. ALBEDO would tint DIFFUSE_LIGHT.
  SPECULAR_LIGHT += ATTENUATION * LIGHT_COLOR * rt_radiance(NORMAL, cross(b, NORMAL), b, LIGHT, VIEW);
}}"""


@dataclass(frozen=True)
class Source:
    model: Model
    code: str  # its function
    library: str  # what that may call
    values: dict[Parameter, Value]  # of its parameters, and of COLOR


@dataclass(frozen=True)
class Setting:
    name: str  # in the code
    parameter: Parameter
    value: Value

    @property
    def type(self) -> str:
        return OF_VALUES[type(self.parameter.default)]

    @property
    def literal(self) -> str:
        if isinstance(self.value, tuple):
            return f"vec3({', '.join(map(_number, self.value))})"
        return str(self.value).lower() if isinstance(self.value, bool) else _number(self.value)

    @property
    def comment(self) -> str:
        return f"  // {plain_text(self.parameter.tooltip).strip()}" if self.parameter.tooltip.strip() else ""

    @property
    def span(self) -> tuple[float, ...]:
        """Its slider's, widened to hold it."""
        ends = (*self.parameter.slider, *(self.value if isinstance(self.value, tuple) else [self.value]))
        return min(ends), max(ends)


@dataclass(frozen=True)
class Linked:
    settings: list[Setting]
    code: str
    table: str  # the name of its texture, if it has one

    @property
    def ambient(self) -> str:
        """What multiplies the ambient light."""
        names = {each.parameter: each.name for each in self.settings}
        return f"{names[AMBIENT]} * {names[COLOR]}"


def glsl_code(source: Source, table_file: str) -> str:
    linked = link(source, dialects.to_glsl_es)
    table = linked.table and f"uniform highp sampler2D {linked.table};{_about_table(table_file)}"
    lines = [f"const {each.type} {each.name} = {each.literal};{each.comment}" for each in linked.settings]
    return _file(_about(source), "\n".join(lines), table, linked.code)


def hlsl_code(source: Source, table_file: str) -> str:
    linked = link(source, dialects.to_hlsl)
    table = linked.table and f"Texture2D<float4> {linked.table};{_about_table(table_file)}"
    lines = [
        dialects.hlsl_types(f"static const {each.type} {each.name} = {each.literal};") + each.comment
        for each in linked.settings
    ]
    return _file(_about(source), "\n".join(lines), table, linked.code)


def godot_code(source: Source, table_file: str) -> str:
    linked = link(source, dialects.to_godot, has_ambient=True)
    table = (
        linked.table and f"uniform highp sampler2D {linked.table} : filter_nearest;{_about_table(table_file)}"
    )
    lines = []
    for each in linked.settings:
        hint = f" : hint_range({', '.join(map(_number, each.span))})" if each.type == "float" else ""
        lines.append(f"uniform {each.type} {each.name}{hint} = {each.literal};{each.comment}")
    passes = _GODOT.format(ambient=linked.ambient)
    return _file(_about(source), "shader_type spatial;", "\n".join(lines), table, linked.code, passes)


def link(source: Source, translate: Callable[[Declaration], None], *, has_ambient: bool = False) -> Linked:
    try:
        return _link(source, translate, has_ambient)
    except CodeError as fault:
        raise Error(f'Cannot export "{source.model.label}", line {fault.line}: {fault}.') from None


def _link(source: Source, translate: Callable[[Declaration], None], has_ambient: bool) -> Linked:
    members = _parameters_read(source)
    shown = dict.fromkeys(
        [*[COLOR] * (has_ambient or takes_color(source.model)), *[AMBIENT] * has_ambient, *members]
    )
    settings = {
        each: Symbol(f"setting_{at}", "global", OF_VALUES[type(each.default)])
        for at, each in enumerate(shown)
    }
    table = Symbol("model_table", "global", "sampler2D")
    declarations = _parsed(source, members, settings, table)
    declarations = needed_by(declarations[-1], declarations)

    entry = declarations[-1].symbols[0]
    for each in declarations:
        drop_marks(each)
        if each.symbols[0].name == "radiance":
            each.symbols[0].name = "model"
    entry.name, table.name = "radiance", "table"
    for parameter, symbol in settings.items():
        symbol.name = parameter.name
    names = give_names([entry, table, *settings.values()], declarations)
    for each in declarations:
        translate(each)
    code = "\n\n".join(map(text_of, declarations))
    macros = [
        f"#define {PREFIX}{name}{body}"
        for name, body in dialects.MACROS.items()
        if f"{PREFIX}{name}(" in code and PREFIX + name not in names.values()
    ]
    values = [Setting(names[symbol], each, source.values[each]) for each, symbol in settings.items()]
    return Linked(values, _file("\n".join(macros), code).strip(), names[table] if table.mentions else "")


def _parameters_read(source: Source) -> list[Parameter]:
    """A struct cannot be empty, so there is always one."""
    declarations = parse(_struct(source.model.parameters), source.library, _lines(source.code))
    root = [each for each in declarations if each.symbols[0].name == "radiance"][-1]
    used = {symbol for each in needed_by(root, declarations) for symbol in each.uses}
    names = {each.name for each in declarations[0].symbols[0].parts if each in used} | {TANGENT_ROTATION.name}
    return [each for each in source.model.parameters if each.name in names] or [AMBIENT]


def _parsed(
    source: Source, members: list[Parameter], settings: dict[Parameter, Symbol], table: Symbol
) -> list[Declaration]:
    filling = "".join(f"  p.{each.name} = {settings[each].name};\n" for each in members)
    grain = _GRAIN if TANGENT_ROTATION in members else "t"
    entry = _ENTRY.format(
        filling=filling, grain=grain, color=settings[COLOR].name if COLOR in settings else "vec3(1.0)"
    )
    return parse(
        _struct(members), source.library, _lines(source.code), entry, known=[table, *settings.values()]
    )


def _struct(members: Sequence[Parameter]) -> str:
    lines = "".join(f"  {OF_VALUES[type(each.default)]} {each.name};\n" for each in members)
    return f"struct Parameters {{\n{lines}}};"


def _lines(code: str) -> str:
    return "\n".join(code.splitlines())


def _number(value: float) -> str:
    text = f"{value:.6g}"
    return text if re.search("[.e]", text) else f"{text}.0"


def _about(source: Source) -> str:
    return _ABOUT.format(label=plain_text(source.model.label))


def _about_table(name: str) -> str:
    return f"  // {plain_text(name)}: linear floats, uncompressed, its top row first"


def _file(*parts: str) -> str:
    return "\n\n".join(filter(None, parts)) + "\n"
