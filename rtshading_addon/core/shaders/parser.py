"""Reads GLSL's declarations and statements."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Literal

from .expressions import ExpressionReader, convert
from .syntax import Declaration, Symbol
from .tokens import CodeError, Token, tokens_of

_QUALIFIERS = ("const", "uniform", "in", "out", "inout", "highp", "mediump", "lowp", "precise")
_PRECISIONS = _QUALIFIERS[5:]


def parse(*codes: str, known: Sequence[Symbol] = ()) -> list[Declaration]:
    """A later name hides an earlier one. Raises `CodeError`, with a line of the code that is at fault."""
    each_code = [tokens_of(code) for code in codes]
    reader = _Reader(
        [token for tokens in each_code for token in tokens[:-1]] + each_code[-1][-1:], list(known)
    )
    try:
        return list(reader.declarations())
    except RecursionError:
        raise CodeError(reader.peek().line, "it is nested too deeply") from None


class _Reader(ExpressionReader):
    _result = ""  # of the function that is being read

    def declarations(self) -> Iterator[Declaration]:
        announced: list[Symbol] = []
        while self.peek().text:
            start, self.declaration = self.at, Declaration()
            if self.takes("precision"):
                while self.take().text != ";":
                    pass
            elif self.takes("struct"):
                self._struct()
            elif not self.takes(";"):
                qualifiers, kind = self._qualifiers(), self.read_type()
                if self.peek(1).text == "(":
                    self._function(kind, announced)
                else:
                    self.declaration.symbols = self._variables("global", qualifiers, kind)
            if self.declaration.symbols:
                self.declaration.tokens = self.tokens[start : self.at]
                yield self.declaration

    @contextmanager
    def _inner_scope(self) -> Iterator[None]:
        self.scope = self.scope.new_child()
        yield
        self.scope = self.scope.parents

    def _name(self) -> Token:
        if not self.peek().is_name:
            raise self.missing("a name")
        return self.take()

    def _qualifiers(self) -> dict[str, Token]:
        found = {}
        while (word := self.peek().text) in _QUALIFIERS:
            found[word] = self.take()
            if word in _PRECISIONS:  # all is worked out in full precision
                found[word].text = ""
        return found

    def _declare(self, symbol: Symbol) -> None:
        if symbol.kind == "local":
            self.declaration.locals.append(symbol)
        if symbol.kind != "member":
            self.scope[symbol.name] = symbol

    def _struct(self) -> None:
        name, _ = self._name(), self.take("{")
        struct = Symbol(name.text, "struct", name.text, [name])
        while not self.takes("}"):
            struct.parts += self._variables("member", self._qualifiers(), self.read_type())
        self.take(";")
        self._declare(struct)
        self.declaration.symbols = [struct]

    def _variables(
        self, place: Literal["global", "local", "member"], qualifiers: dict[str, Token], kind: str
    ) -> list[Symbol]:
        symbols: list[Symbol] = []
        while not symbols or self.takes(","):
            name = self._name()
            symbols.append(symbol := Symbol(name.text, place, kind + self.read_brackets(), [name]))
            if self.takes("="):
                value = self.declaration.initial[symbol] = self.initial_value(symbol.type)
                symbol.is_constant = "const" in qualifiers and value.is_constant
            self._declare(symbol)
        self.take(";")
        if "const" in qualifiers and not all(each.is_constant for each in symbols):
            qualifiers["const"].text = ""  # only desktop GLSL has constants that are worked out as it runs
            for each in symbols:
                each.is_constant = False
        return symbols

    def _function(self, result: str, announced: list[Symbol]) -> None:
        name, _, self._result = self._name(), self.take("("), result
        with self._inner_scope():
            parameters = self._parameters()
            signature = (name.text, [each.type for each in parameters])
            same = (
                each for each in announced if (each.name, [part.type for part in each.parts]) == signature
            )
            function = next(same, None) or Symbol(name.text, "function", result, parts=parameters)
            function.mentions.append(name)
            self.functions.append(function)
            self.declaration.symbols = [function]
            if self.takes(";"):
                announced.append(function)
            else:
                self._block()

    def _parameters(self) -> list[Symbol]:
        parameters: list[Symbol] = []
        if (self.peek().text, self.peek(1).text) == ("void", ")"):
            self.take().text = ""
        while self.peek().text != ")" and (not parameters or self.takes(",")):
            is_output, kind = bool({"out", "inout"} & set(self._qualifiers())), self.read_type()
            names = [self.take()] if self.peek().is_name else []
            name = names[0].text if names else ""
            parameters.append(Symbol(name, "local", kind + self.read_brackets(), names, is_output=is_output))
            self._declare(parameters[-1])
        self.take(")")
        return parameters

    def _block(self) -> None:
        self.take("{")
        with self._inner_scope():
            while not self.takes("}"):
                if not self.peek().text:
                    raise self.missing('"}"')
                self._statement()

    def _statement(self) -> None:
        word = self.peek().text
        if word == "{":
            self._block()
        elif self.takes("if", "while", "switch"):
            self.take("(")
            self.expression()
            self.take(")")
            self._statement()
            if word == "if" and self.takes("else"):
                self._statement()
        elif self.takes("for"):
            with self._inner_scope():
                self.take("(")
                self._statement()
                self._up_to(";")
                self._up_to(")")
                self._statement()
        elif self.takes("do"):  # its condition then reads as a loop with no body
            self._statement()
            self._statement()
        elif self.takes("case", "default"):
            self._up_to(":")
        elif self.takes("return", "break", "continue", "discard"):
            self._up_to(";", self._result)
        elif word in _QUALIFIERS or (self.is_type(word) and self.peek(1).text != "(") or self._is_two_names():
            self._variables("local", self._qualifiers(), self.read_type())
        else:
            self._up_to(";")

    def _is_two_names(self) -> bool:
        return self.peek().is_name and self.peek(1).is_name

    def _up_to(self, end: str, kind: str = "") -> None:
        if self.peek().text != end:
            convert(self.expression(), kind)
        self.take(end)
