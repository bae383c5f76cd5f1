"""Rewrites desktop GLSL as GLSL ES 3.0, Godot's shading language, or HLSL."""

import re

from . import types
from .linking import PREFIX
from .syntax import Declaration, Expression
from .tokens import CodeError, joined

MACROS = {  # for what a language lacks
    "fma": "(a, b, c) ((a) * (b) + (c))",
    "mod": "(x, y) ((x) - (y) * floor((x) / (y)))",
    "asinh": "(x) log((x) + sqrt((x) * (x) + 1.0))",
    "acosh": "(x) log((x) + sqrt((x) * (x) - 1.0))",
    "atanh": "(x) (0.5 * log((1.0 + (x)) / (1.0 - (x))))",
    "times": "(a, b) mul(b, a) /* the rows of these matrices are GLSL's columns */",
}
_HLSL_NAMES = {"mix": "lerp", "fract": "frac", "inversesqrt": "rsqrt", "roundEven": "round", "not": "!"}
_HLSL_NAMES |= {"dFdx": "ddx", "dFdy": "ddy"}
_HLSL_OPERATORS = types.COMPARISONS | {"matrixCompMult": "*"}


def to_glsl_es(declaration: Declaration) -> None:
    for each in declaration.expressions:
        _use_macro(each, "fma")
        if each.form == "list":
            each.tokens[0].text, each.tokens[-1].text = f"{_type_as_named(each, declaration)}(", ")"
            each.tokens[-2].text = each.tokens[-2].text.replace(",", "")
        each.spell_out_conversion()


def to_godot(declaration: Declaration) -> None:
    symbol = declaration.symbols[0]
    if symbol.kind == "global" and not symbol.is_constant:
        raise CodeError(declaration.tokens[0].line, "Godot has no global variables that change")
    for each in declaration.expressions:
        _spell_out_exclusive_or(each)
        if each.form == "," or re.fullmatch(r"mat(\d)x(?!\1)\d", each.type):
            raise CodeError(each.pivot.line, "Godot has no comma operator, and only square matrices")
        if _is_cast(each) and (size := types.size_of(each.type)) < types.size_of(each.operands[0].type):
            each.operands[0].wrap("(", f").{'xyzw'[:size]}")
    to_glsl_es(declaration)


def to_hlsl(declaration: Declaration) -> None:
    for each in declaration.expressions:
        _spell_out_exclusive_or(each)
        if each.form == "call" and (each.symbol is None or each.symbol.kind == "struct"):
            _hlsl_call(each, declaration)
        elif each.form == "member" and each.symbol is None:
            if each.pivot.text == "length":
                raise CodeError(each.pivot.line, "HLSL has no length() of an array")
            each.pivot.text = each.pivot.text.translate(str.maketrans("stpq", "xyzw"))
        elif each.is_operation:
            _hlsl_operation(each)
        each.spell_out_conversion()
    if declaration.symbols[0].kind == "global":
        declaration.tokens[0].opening = "static "
    structs = {each.name: each for each in declaration.uses if each.kind == "struct"}
    for local in (each for each in declaration.locals if each.type in structs):
        if (
            declaration.after(local.mentions[0]).text == ";"
        ):  # Direct3D refuses to return one that is half set
            local.mentions[0].closing = f" = ({structs[local.type].mentions[0].text})0"
    for token in declaration.tokens:
        token.text, token.opening = hlsl_types(token.text), hlsl_types(token.opening)


def hlsl_types(code: str) -> str:
    code = re.sub(r"\b[biu]?vec[234]\b", lambda found: types.scalar_of(found[0]) + found[0][-1], code)
    return re.sub(
        r"\bmat([234])(?:x([234]))?\b", lambda found: f"float{found[1]}x{found[2] or found[1]}", code
    )


def _hlsl_call(call: Expression, declaration: Declaration) -> None:
    name, operands = call.pivot.text, call.operands
    is_diagonal = types.is_matrix(name) and len(operands) == 1
    if call.symbol or call.type.endswith("[]"):
        if call not in declaration.initial.values():
            raise CodeError(call.pivot.line, "HLSL builds an array or a struct only where it is declared")
        for token in call.tokens[: next(at for at, each in enumerate(call.tokens) if each.text == "(") + 1]:
            token.text = ""
        call.tokens[0].text, call.tokens[-1].text = "{", "}"
    elif name in ("inverse", "outerProduct") or is_diagonal:
        raise CodeError(call.pivot.line, f"HLSL has no such {name}()")
    elif _is_cast(call) and types.size_of(call.type) > 1:
        call.pivot.text = f"({name})"
        if declaration.after(call.tokens[-1]).text in (".", "["):
            call.wrap("(")
    elif name in _HLSL_OPERATORS:
        call.pivot.text, declaration.after(operands[0].tokens[-1]).text = "", f" {_HLSL_OPERATORS[name]}"
        for each in operands:
            each.wrap("(")
    elif name == "texelFetch":
        call.pivot.text, call.tokens[1].text = "", ""
        declaration.after(operands[0].tokens[-1]).text = ".Load(int3("
        operands[1].tokens[0].gap, call.tokens[-1].closing = "", ")"
    elif name == "atan" and len(operands) == 2:
        call.pivot.text = "atan2"
    elif not _use_macro(call, *MACROS):
        call.pivot.text = _HLSL_NAMES.get(name, name)


def _hlsl_operation(operation: Expression) -> None:
    kinds = [each.type for each in operation.operands]
    is_product = any(map(types.is_matrix, kinds)) and min(map(types.size_of, kinds)) > 1
    if operation.form == "*" and is_product:
        operation.pivot.gap, operation.pivot.text = "", ","
        operation.wrap(f"{PREFIX}times(")
    elif operation.form == "*=" and is_product:
        operation.pivot.text = "="
        operation.operands[1].wrap(
            f"{PREFIX}times({joined(operation.operands[0].tokens).splitlines()[-1].strip()}, "
        )
    elif operation.form in ("==", "!=") and types.size_of(kinds[0]) > 1:
        operation.wrap("all(" if operation.form == "==" else "any(")


def _is_cast(call: Expression) -> bool:
    is_built = call.form == "call" and types.is_built_in(call.pivot.text) and not types.is_matrix(call.type)
    return is_built and len(call.operands) == 1 and not call.type.endswith("[]")


def _use_macro(call: Expression, *names: str) -> bool:
    if is_lacking := call.form == "call" and call.symbol is None and call.pivot.text in names:
        call.pivot.text = PREFIX + call.pivot.text
    return is_lacking


def _spell_out_exclusive_or(operation: Expression) -> None:
    if operation.form == "^^":
        operation.pivot.text = "!="
        for each in operation.operands:
            each.wrap("(")


def _type_as_named(value: Expression, declaration: Declaration) -> str:
    name = value.type.removesuffix("[]")
    struct = next((each for each in declaration.uses if (each.kind, each.name) == ("struct", name)), None)
    return value.type.replace(name, struct.mentions[0].text) if struct else value.type
