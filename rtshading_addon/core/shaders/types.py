"""GLSL's types, by their names, and what its operators and own functions make of them.

An array is such as "float[]". A type that cannot be told is "".
"""

import re

OF_VALUES = {bool: "bool", float: "float", tuple: "vec3"}  # those of a model's parameters
_SHAPED = re.compile(r"([biu]?)vec([234])|mat([234])(?:x([234]))?")
_SCALARS = {"": "float", "i": "int", "u": "uint", "b": "bool"}
_FLOATS_ONLY = """
radians degrees sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh pow exp log exp2 log2 sqrt
inversesqrt floor ceil trunc round roundEven fract mod modf mix step smoothstep normalize cross reflect
refract faceforward dFdx dFdy fwidth transpose inverse matrixCompMult outerProduct fma length distance dot
determinant isnan isinf
"""
COMPARISONS = {
    **{"lessThan": "<", "lessThanEqual": "<=", "greaterThan": ">", "greaterThanEqual": ">="},
    **{"equal": "==", "notEqual": "!="},
}
FLOAT_FUNCTIONS = frozenset(_FLOATS_ONLY.split())
FUNCTIONS = FLOAT_FUNCTIONS | {
    "abs",
    "sign",
    "min",
    "max",
    "clamp",
    "any",
    "all",
    "not",
    "texelFetch",
    *COMPARISONS,
}


def is_built_in(name: str) -> bool:
    return name in (*_SCALARS.values(), "void", "sampler2D") or bool(_SHAPED.fullmatch(name))


def is_matrix(name: str) -> bool:
    return name.startswith("mat") and is_built_in(name)


def scalar_of(name: str) -> str:
    found = _SHAPED.fullmatch(name)
    return _SCALARS[found[1] or ""] if found else name


def size_of(name: str) -> int:
    """A vector's components, or a matrix's rows."""
    return int(name[-1]) if _SHAPED.fullmatch(name) else 1


def shaped(scalar: str, size: int) -> str:
    prefix = next((prefix for prefix, name in _SCALARS.items() if name == scalar), None)
    return "" if prefix is None else scalar if size == 1 else f"{prefix}vec{size}"


def as_float(name: str) -> str:
    return shaped("float", size_of(name)) if scalar_of(name) in ("int", "uint") else name


def element_of(name: str) -> str:
    if name.endswith("[]"):
        return name[:-2]
    return shaped("float", size_of(name)) if is_matrix(name) else scalar_of(name)


def widest(names: list[str]) -> str:
    """What comes of combining these, component by component."""
    return max(names, key=lambda name: size_of(name) + 4 * is_matrix(name)) if names and all(names) else ""


def product(left: str, right: str) -> str:
    if is_matrix(left) != is_matrix(right) and min(size_of(left), size_of(right)) > 1:
        return shaped("float", size_of(left) if is_matrix(left) else int(right[3]))
    return widest([left, right])


def result_of(function: str, arguments: list[str]) -> str:
    if function in ("length", "distance", "dot", "determinant"):
        return "float"
    if function in ("isnan", "isinf", *COMPARISONS):
        return shaped("bool", size_of(widest(arguments)))
    if function == "outerProduct":
        return f"mat{size_of(widest(arguments))}"
    return {"any": "bool", "all": "bool", "texelFetch": "vec4"}.get(function) or widest(arguments)
