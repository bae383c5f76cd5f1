"""The GLSL that follows from a model's declaration."""

import re

from ...core.models.models import NORMALIZED, OPTIONAL, Model
from . import glsl
from .look_source import look_sources

_TYPES = {bool: ("bool", ".x > 0.0"), float: ("float", ".x"), tuple: ("vec3", ".xyz")}


def model_sources(model: Model) -> dict[str, str]:
    """What lib/model.glsl and look/parameters.glsl include, for a look of constants."""
    sources = {"parameters": _parameters(model) + _widths(model), "made/followed": _followed(model)}
    sources |= look_sources(())
    if model.source:
        return sources | {"model": _kept_apart(model.source)}
    name = model.name.lower()
    sources["model"] = glsl.source(f"models/{name}")
    return sources | ({"lookup": glsl.source(f"lookup/{name}")} if model.has_lookup else {})


def _kept_apart(source: str) -> str:
    """A user's code. Its own names cannot clash with ours, and each line is indented by its number."""
    code = re.sub(
        r"//[^\n]*|/\*.*?\*/",
        lambda found: "\n" * found[0].count("\n"),
        "\n".join(source.splitlines()),
        flags=re.DOTALL,
    )
    declared = re.findall(
        r"^(?:const\s+)?(?:float|int|bool|void|[bi]?vec[234]|mat[234])\s+(\w+)", code, re.MULTILINE
    )
    for name in set(declared) - {"radiance"}:
        code = re.sub(rf"(?<![\w.]){name}\b", f"own_{name}", code)
    return "".join(f"{' ' * number}{line.strip()}\n" for number, line in enumerate(code.split("\n"), 1))


def _parameters(model: Model) -> str:
    members, assignments, packed, turn = "", "", "", "p.tangent_rotation" if model.is_anisotropic else "0.0"
    for index, parameter in enumerate(model.parameters):
        kind, part = _TYPES[type(parameter.default)]
        members += f"  {kind} {parameter.name};\n"
        assignments += f"  p.{parameter.name} = material.parameters[{index}]{part};\n"
        value = f"p.{parameter.name}" if kind == "vec3" else f"float(p.{parameter.name}), 0.0, 0.0"
        packed += f"  result = index == {index} ? vec4({value}, 0.0) : result;\n"
    return (
        f"struct Parameters {{\n{members}}};\n"
        f"Parameters unpack_parameters()\n{{\n  Parameters p;\n{assignments}  return p;\n}}\n"
        "vec4 packed_parameter(Parameters p, int index)\n"
        f"{{\n  vec4 result = vec4(0.0);\n{packed}  return result;\n}}\n"
        f"float tangent_turn(Parameters p)\n{{\n  return {turn};\n}}\n"
    )


def _widths(model: Model) -> str:
    """The variance of the highlight's slopes, and the parameters with more of it, and at least so much."""
    variances = [width.value[0].format(f"p.{each.name}") for each, width in model.widths]
    mean = f"pow({' * '.join(variances)}, 1.0 / {len(variances)}.0)" if variances else "0.0"
    steps = ""
    for each, width in (*model.widths, *model.coat_widths):
        variance = width.value[0].format(f"p.{each.name}")
        # A coat lies over the bumps that widen the rest.
        more = " + more" * ((each, width) in model.widths)
        steps += f"  p.{each.name} = {width.value[1].format(f'max({variance}{more}, least)')};\n"
    if model.peak_dimensions:  # the same light, over a wider lobe
        factor = f"pow(before / max(before + more, least), {model.peak_dimensions / 2})"
        steps += (
            f"  p.specular *= {'p.normalized ? 1.0 : ' if NORMALIZED in model.parameters else ''}{factor};\n"
        )
    return (
        f"float slope_variance(Parameters p)\n{{\n  return {mean};\n}}\n"
        "Parameters widened(Parameters p, float more, float least)\n"
        f"{{\n  float before = slope_variance(p);\n{steps}  return p;\n}}\n"
    )


def _followed(model: Model) -> str:
    """Every expression sees the sliders' own values."""
    follows = "".join(f"  result.{name} = {value};\n" for name, value in model.follows)
    optional = OPTIONAL if model.is_principled else ()
    unused = "".join(f"#ifdef NO_{name.upper()}\n  p.{name} = 0.0;\n#endif\n" for name in optional)
    bare = "  p.coat = 0.0;\n" * model.is_principled
    return (
        "Parameters followed(Parameters p, Look m)\n"
        f"{{\n  Parameters result = p;\n{follows}  return result;\n}}\n"
        f"Parameters trimmed(Parameters p)\n{{\n{unused}  return p;\n}}\n"
        f"Parameters without_coat(Parameters p)\n{{\n{bare}  return p;\n}}\n"
    )
