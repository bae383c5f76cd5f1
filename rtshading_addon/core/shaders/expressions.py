"""Reads GLSL's expressions, and tells their types. Faults of meaning are left for a compiler to find."""

import re
from collections import ChainMap

from . import types
from .syntax import Declaration, Expression, Symbol
from .tokens import CodeError, Token

_ASSIGNMENTS = ("=", "+=", "-=", "*=", "/=", "%=", "<<=", ">>=", "&=", "|=", "^=")
_LOOSEST_FIRST = (
    *(",", " ".join(_ASSIGNMENTS), "?", "||", "^^", "&&", "|", "^", "&"),
    *("== !=", "< > <= >=", "<< >>", "+ -", "* / %"),
)
_RANKS = {operator: rank for rank, operators in enumerate(_LOOSEST_FIRST) for operator in operators.split()}
_TESTS = ("||", "^^", "&&", "==", "!=", "<", ">", "<=", ">=")


class ExpressionReader:
    def __init__(self, tokens: list[Token], known: list[Symbol]) -> None:
        self.tokens, self.at = tokens, 0
        self.scope: ChainMap[str, Symbol] = ChainMap({each.name: each for each in known})
        self.functions: list[Symbol] = []
        self.declaration = Declaration()

    def peek(self, ahead: int = 0) -> Token:
        return self.tokens[min(self.at + ahead, len(self.tokens) - 1)]

    def take(self, text: str = "") -> Token:
        token = self.peek()
        if not token.text or text not in ("", token.text):
            raise self.missing(f'"{text}"' if text else "something")
        self.at += 1
        return token

    def takes(self, *texts: str) -> bool:
        return self.peek().text in texts and bool(self.take())

    def missing(self, what: str) -> CodeError:
        before = f'before "{self.peek().text}"' if self.peek().text else "at the end"
        is_end = what in ('";"', '")"') or not self.peek().text
        return CodeError(self.tokens[max(self.at - is_end, 0)].line, f"{what} is missing {before}")

    def mention(self, symbol: Symbol | None, token: Token) -> Symbol | None:
        if symbol:
            symbol.mentions.append(token)
            self.declaration.uses.append(symbol)
        return symbol

    def is_type(self, name: str) -> bool:
        return types.is_built_in(name) or (name in self.scope and self.scope[name].kind == "struct")

    def read_type(self) -> str:
        if not self.is_type(name := self.peek().text):
            raise CodeError(self.peek().line, f'"{name}" is not a type')
        self.mention(self.scope.get(name), self.take())
        return name + self.read_brackets()

    def read_brackets(self) -> str:
        if not self.takes("["):
            return ""
        if self.peek().text != "]":
            self.expression()
        self.take("]")
        return "[]"

    def expression(self, loosest: str = ",") -> Expression:
        start, left = self.at, self._unary()
        while _RANKS.get(operator := self.peek().text, -1) >= _RANKS[loosest]:
            pivot = self.take()
            if operator == "?":
                first, _, second = self.expression(), self.take(":"), self.expression("=")
                left = self._made("?", _balanced([first, second])[0], start, pivot, [left, first, second])
                continue
            rank = _RANKS[operator] + (operator not in _ASSIGNMENTS)
            right = (
                self.expression(_LOOSEST_FIRST[rank].split()[0])
                if rank < len(_LOOSEST_FIRST)
                else self._unary()
            )
            left = self._made(operator, _combined(operator, left, right), start, pivot, [left, right])
        return left

    def initial_value(self, kind: str) -> Expression:
        start, pivot = self.at, self.peek()
        if not self.takes("{"):
            return convert(self.expression("="), kind)
        items = [convert(each, types.element_of(kind)) for each in self._items("}")]
        return self._made("list", kind, start, pivot, items)

    def _made(
        self,
        form: str,
        kind: str,
        start: int,
        pivot: Token,
        operands: list[Expression],
        symbol: Symbol | None = None,
    ) -> Expression:
        is_constant = all(each.is_constant for each in operands) and not (
            symbol and symbol.kind == "function"
        )
        if form == "name":
            is_constant = symbol is not None and symbol.is_constant
        made = Expression(form, kind, self.tokens[start : self.at], pivot, operands, symbol, is_constant)
        self.declaration.expressions.append(made)
        return made

    def _unary(self) -> Expression:
        start, pivot = self.at, self.peek()
        if self.takes("+", "-", "!", "~", "++", "--"):
            operand = self._unary()
            _note_writing(operand, pivot.text in ("++", "--"))
            return self._made("unary", operand.type, start, pivot, [operand])
        value = self._primary()
        while True:
            pivot = self.peek()
            if self.takes("++", "--"):
                _note_writing(value, True)
                value = self._made("unary", value.type, start, pivot, [value])
            elif self.takes("["):
                index, _ = self.expression(), self.take("]")
                value = self._made("index", types.element_of(value.type), start, pivot, [value, index])
            elif self.takes("."):
                value = self._member(value, start)
            else:
                return value

    def _member(self, whole: Expression, start: int) -> Expression:
        name, struct = self.take(), self.scope.get(whole.type)
        if self.takes("(") and self.take(")"):  # length(), the only method
            return self._made("member", "int", start, name, [whole])
        member = next((each for each in struct.parts if each.name == name.text), None) if struct else None
        kind = member.type if member else types.shaped(types.scalar_of(whole.type), len(name.text))
        return self._made("member", kind, start, name, [whole], self.mention(member, name))

    def _primary(self) -> Expression:
        start, token = self.at, self.peek()
        if self.takes("("):
            inner, _ = self.expression(), self.take(")")
            return self._made("group", inner.type, start, token, [inner])
        if self.takes("true", "false"):
            return self._made("literal", "bool", start, token, [])
        if re.match(r"\.?\d", token.text):
            whole = re.fullmatch(r"(?:\d+|0x[\da-f]+)(u?)", self.take().text.lower())
            return self._made("literal", f"{whole[1]}int" if whole else "float", start, token, [])
        if self.is_type(token.text):
            kind, _ = self.read_type(), self.take("(")
            arguments, struct = self._items(")"), self.scope.get(kind)
            for index, each in enumerate(arguments):
                if struct and index < len(struct.parts):
                    convert(each, struct.parts[index].type)
                elif kind != "float" and (len(arguments) > 1 or types.size_of(each.type) == 1):
                    convert(each, types.element_of(kind))
            return self._made("call", kind, start, token, arguments, struct)
        if not token.is_name:
            raise self.missing("a value")
        self.take()
        if self.takes("("):
            return self._call(token, start, self._items(")"))
        symbol = self.mention(self.scope.get(token.text), token)
        return self._made("name", symbol.type if symbol else "", start, token, [], symbol)

    def _items(self, end: str) -> list[Expression]:
        items = []
        while self.peek().text != end:
            items.append(self.expression("="))
            if not self.takes(","):
                break
        self.take(end)
        return items

    def _call(self, name: Token, start: int, arguments: list[Expression]) -> Expression:
        named = [each for each in self.functions[::-1] if each.name == name.text]
        fitting = [each for each in named if _conversions(each, arguments) is not None]
        function = min(fitting, key=lambda each: _conversions(each, arguments) or 0, default=None)
        if function is None and name.text in types.FUNCTIONS:
            if name.text in types.FLOAT_FUNCTIONS:
                arguments = [convert(each, "float") for each in arguments]
            kind = types.result_of(name.text, _balanced(arguments))
            return self._made("call", kind, start, name, arguments)
        function = self.mention(function or next(iter(named), None), name)
        for argument, parameter in zip(arguments, function.parts if function else (), strict=False):
            _note_writing(convert(argument, parameter.type), parameter.is_output)
        return self._made("call", function.type if function else "", start, name, arguments, function)


def convert(value: Expression, like: str) -> Expression:
    """Notes that whole numbers become floats where floats are wanted."""
    if types.scalar_of(like) == "float" and types.as_float(value.type) != value.type:
        value.wanted = types.as_float(value.type)
    return value


def _balanced(values: list[Expression]) -> list[str]:
    like = "float" if any(types.scalar_of(each.type) == "float" for each in values) else ""
    return [convert(each, like).wanted or each.type for each in values]


def _combined(operator: str, left: Expression, right: Expression) -> str:
    if operator == ",":
        return right.type
    if operator in _ASSIGNMENTS:
        _note_writing(left, True)
        convert(right, left.type)
        return left.type
    kinds = _balanced([left, right])
    return "bool" if operator in _TESTS else types.product(*kinds) if operator == "*" else types.widest(kinds)


def _conversions(function: Symbol, arguments: list[Expression]) -> int | None:
    """How many the call needs, if it fits."""
    pairs = [(given.type, taken.type) for given, taken in zip(arguments, function.parts, strict=False)]
    if len(arguments) != len(function.parts) or any(b not in (a, types.as_float(a)) for a, b in pairs if a):
        return None
    return sum(a != b for a, b in pairs)


def _note_writing(target: Expression, is_written: bool) -> None:
    while target.operands:
        target = target.operands[0]
    if is_written and target.symbol:
        target.symbol.is_written = True
