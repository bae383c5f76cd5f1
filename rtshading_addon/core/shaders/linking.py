"""Cuts code down to what one function needs, and gives all of it names that are free in every language."""

import re
import unicodedata
from collections.abc import Iterable, Sequence

from ..models.custom_models import OWN
from . import types
from .syntax import Declaration, Symbol
from .tokens import joined

PREFIX = "rt_"
MARKS = ("as_D", "as_G", "as_F")  # of lib/marks.glsl: they only serve to show one term alone
_KEYWORDS = """
active asm attribute auto buffer cast catch cbuffer centroid char class column_major common compile
const_cast delete double dword enum explicit export extern external filter fixed flat friend global goto
group_uniforms groupshared half inline input instance interface invariant line lineadj linear long matrix
mutable namespace new nointerpolation noinline noperspective operator output packed packoffset partition
pass patch point private protected public register render_mode resource row_major sample sampler shader_type
shared short signed sizeof smooth snorm source_color static string struct superp technique template texture
this throw triangle try typedef union unorm unsigned using varying vector virtual volatile
"""
_FUNCTIONS_ELSEWHERE = "atan2 ddx ddy fmod frac fragment lerp light mul rsqrt saturate transpose vertex"
_RESERVED = {*_KEYWORDS.split(), *_FUNCTIONS_ELSEWHERE.split(), *types.FUNCTIONS}
# HLSL's types, and Godot's built-in variables, which are in capitals.
_RESERVED_FORMS = re.compile(
    r"(?:float|half|double|u?int|bool)\d(?:x\d)?|E|PI|UV|[A-Z][A-Z_\d]+[A-Z\d]|hint_\w+"
)


def needed_by(root: Declaration, declarations: Sequence[Declaration]) -> list[Declaration]:
    """Structs and globals in their order, then each function after those that it calls."""
    homes = {symbol: each for each in declarations if not each.is_prototype for symbol in each.symbols}
    seen: set[Declaration] = set()
    finished: list[Declaration] = []

    def visit(declaration: Declaration) -> None:
        if declaration not in seen:
            seen.add(declaration)
            for symbol in declaration.uses:
                if symbol in homes and symbol.name not in MARKS:
                    visit(homes[symbol])
            finished.append(declaration)

    visit(root)
    data = [each for each in declarations if each in seen and each.symbols[0].kind != "function"]
    return data + [each for each in finished if each not in data]


def drop_marks(declaration: Declaration) -> None:
    for call in declaration.expressions:
        if call.form == "call" and call.symbol and call.symbol.name in MARKS:
            is_whole = call in declaration.initial.values() or not call.operands[0].is_operation
            for token in (call.pivot, *[call.tokens[1], call.tokens[-1]] * is_whole):
                token.text = ""


def give_names(first: Sequence[Symbol], declarations: Sequence[Declaration]) -> dict[Symbol, str]:
    """Every global name gets the prefix, and no two share one. The `first` have the first choice."""
    names: dict[Symbol, str] = {}
    _name_apart([*first, *(symbol for each in declarations for symbol in each.symbols)], PREFIX, names, set())
    taken = set(names.values())
    for each in declarations:
        _name_apart(each.locals, "", names, set(taken))
        if each.symbols[0].kind == "struct":
            _name_apart(each.symbols[0].parts, "", names, set())
    return names


def text_of(declaration: Declaration) -> str:
    """With its comments, which are cut down to what every compiler takes as a comment."""
    first = declaration.tokens[0]
    indent = re.split(r"[^ \t]", first.gap)[-1]
    # What follows the last declaration on its line, and what speaks to the add-on, is left behind.
    first.gap = re.split(r"\n\s*\n", re.sub(r"(?m)^\s*//\s*(?:parameter|follows)\b.*", "\n", first.gap))[-1]
    if first.gap.count("*/") > first.gap.count("/*"):
        first.gap = ""
    text = joined(declaration.tokens).replace("\n" + indent, "\n").expandtabs(4).strip()
    return re.sub(r"\n{3,}", "\n\n", "\n".join(plain_text(line).rstrip() for line in text.split("\n")))


def plain_text(text: str) -> str:
    """One line of ASCII. A backslash would draw the next line into a comment."""
    text = re.sub("[α-ω]", lambda found: unicodedata.name(found[0]).split()[-1].lower(), text)
    return re.sub(r"[^ -~]|\\|\?\?/", " ", text)


def _name_apart(symbols: Iterable[Symbol], prefix: str, names: dict[Symbol, str], taken: set[str]) -> None:
    for symbol in (each for each in symbols if each not in names and each.name):
        stem = re.sub("_+", "_", prefix + symbol.name.removeprefix(OWN))
        if (
            not stem.isidentifier()
            or stem in _RESERVED
            or _RESERVED_FORMS.fullmatch(stem)
            or stem[:3] == "gl_"
        ):
            stem = f"my_{stem}"
        name, count = stem, 1
        while name in taken:
            count += 1
            name = f"{stem.rstrip('_')}_{count}"
        names[symbol] = name
        taken.add(name)
        symbol.rename(name)
