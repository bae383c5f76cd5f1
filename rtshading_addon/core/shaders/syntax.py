"""What reading GLSL finds: its names, its expressions with their types, and its top-level declarations."""

import re
from dataclasses import dataclass, field
from typing import Literal

from .tokens import Token


@dataclass(eq=False)
class Symbol:
    name: str
    kind: Literal["global", "local", "function", "struct", "member"]
    type: str
    mentions: list[Token] = field(default_factory=list)
    parts: list["Symbol"] = field(default_factory=list)  # a function's parameters, or a struct's members
    is_constant: bool = False
    is_output: bool = False  # of a parameter
    is_written: bool = False

    def rename(self, name: str) -> None:
        for token in self.mentions:
            token.text = name


@dataclass(eq=False)
class Expression:
    form: str  # "literal", "name", "call", "member", "index", "group", "list", "unary", or an operator
    type: str
    tokens: list[Token]
    pivot: Token  # its name or its operator
    operands: list["Expression"] = field(default_factory=list)
    symbol: Symbol | None = None
    is_constant: bool = False
    wanted: str = ""  # the float type that desktop GLSL turns it into, unasked

    @property
    def is_operation(self) -> bool:
        return not self.form.isalpha()

    def wrap(self, opening: str, closing: str = ")") -> None:
        """Inner expressions must be wrapped before outer ones."""
        self.tokens[0].opening = opening + self.tokens[0].opening
        self.tokens[-1].closing += closing

    def spell_out_conversion(self) -> None:
        digits = self.operands[0] if self.form == "unary" and self.pivot.text == "-" else self
        if self.wanted and digits.form == "literal" and re.fullmatch(r"0|[1-9]\d*", digits.pivot.text):
            digits.pivot.text += ".0"
        elif self.wanted:
            self.wrap(f"{self.wanted}(")


@dataclass(eq=False)
class Declaration:
    """A function, a struct, or global variables."""

    tokens: list[Token] = field(default_factory=list)
    symbols: list[Symbol] = field(default_factory=list)
    locals: list[Symbol] = field(default_factory=list)
    uses: list[Symbol] = field(default_factory=list)
    expressions: list[Expression] = field(default_factory=list)  # inner ones first
    initial: dict[Symbol, Expression] = field(default_factory=dict)

    @property
    def is_prototype(self) -> bool:
        return self.symbols[0].kind == "function" and self.tokens[-1].text == ";"

    def after(self, token: Token, steps: int = 1) -> Token:
        return self.tokens[self.tokens.index(token) + steps]
