"""Splits GLSL into tokens that keep their comments and lines, and does the preprocessor's work."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

_TOKEN = re.compile(
    r"(?P<gap>(?:\s|//[^\n]*|/\*.*?\*/)*)"
    r"(?P<text>\#(?:\\\n|/\*.*?\*/|[^\n])*|0[xX][\da-fA-F]+[uU]?|(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?[fFuU]?|\w+"
    r"|<<=?|>>=?|\+\+|--|&&|\|\||\^\^|[-+*/%&|^<>=!]=|.|\Z)",
    re.DOTALL | re.ASCII,
)
_CONDITION = re.compile(r"(!?)(\d+)(?:(==|!=|<=|>=|<|>)(\d+))?")
_MOST_TOKENS = 200_000  # macros that call macros can grow without bound


class CodeError(Exception):
    def __init__(self, line: int, cause: str) -> None:
        super().__init__(cause)
        self.line = line


@dataclass(eq=False)
class Token:
    """Code is rewritten by changing its tokens, which keeps the author's layout."""

    gap: str  # the space and the comments before it
    text: str  # empty for the last token
    line: int
    opening: str = ""
    closing: str = ""

    @property
    def is_name(self) -> bool:
        return self.text.isascii() and self.text.isidentifier()


@dataclass(frozen=True)
class _Macro:
    parameters: list[str] | None
    body: list[Token]


def joined(tokens: Iterable[Token]) -> str:
    return "".join(each.gap + each.opening + each.text + each.closing for each in tokens)


def tokens_of(code: str) -> list[Token]:
    """With macros expanded and dead branches dropped. Joined again, each is on its own line."""
    macros: dict[str, _Macro] = {}
    branches: list[list[bool]] = []  # whether one is being read, and whether one has been
    done: list[Token] = []
    waiting: list[Token] = []
    for token in _split(code, 1):
        is_read = all(branch[0] for branch in branches)
        if token.text[:1] not in ("#", ""):
            waiting += [token] * is_read
            continue
        done += _expanded(waiting, macros)
        waiting = []
        if token.text:
            _obey(token, macros, branches)
        elif branches:
            raise CodeError(token.line, "an #endif is missing")
    done.append(token)
    line = 1
    for token in done:
        line += token.gap.count("\n")
        token.gap, line = "\n" * (token.line - line) + token.gap, max(line, token.line)
    return done


def _split(code: str, line: int) -> Iterator[Token]:
    for found in _TOKEN.finditer(code):
        line += found["gap"].count("\n")
        yield Token(found["gap"], found["text"], line)
        line += found["text"].count("\n")
        if not found["text"]:
            return


def _obey(directive: Token, macros: dict[str, _Macro], branches: list[list[bool]]) -> None:
    words = list(_split(directive.text[1:].replace("\\\n", " "), directive.line))
    word, name, rest = words[0].text, words[1].text if len(words) > 1 else "", words[2:-1]
    is_read = all(branch[0] for branch in branches)
    if word in ("ifdef", "ifndef", "if"):
        holds = is_read and (_holds(words, macros) if word == "if" else (name in macros) == (word == "ifdef"))
        branches.append([holds, holds or not is_read])
    elif word in ("elif", "else", "endif") and not branches:
        raise CodeError(directive.line, f"this #{word} has no #if")
    elif word in ("elif", "else"):
        holds = not branches[-1][1] and (word == "else" or _holds(words, macros))
        branches[-1] = [holds, holds or branches[-1][1]]
    elif word == "endif":
        branches.pop()
    elif not is_read or word in ("version", "extension", "pragma", "line", ""):
        return
    elif word == "undef":
        macros.pop(name, None)
    elif word != "define":
        raise CodeError(directive.line, f"#{word} cannot be used here")
    elif rest and rest[0].text == "(" and not rest[0].gap:
        end = next((index for index, each in enumerate(rest) if each.text == ")"), len(rest))
        macros[name] = _Macro([each.text for each in rest[1:end:2]], rest[end + 1 :])
    else:
        macros[name] = _Macro(None, rest)


def _holds(words: list[Token], macros: dict[str, _Macro]) -> bool:
    condition = re.sub(
        r"\bdefined (?:\( (\w+) \)|(\w+))",
        lambda found: str(int((found[1] or found[2]) in macros)),
        " ".join(each.text for each in words[1:]),
    )
    terms = _expanded(list(_split(condition, words[0].line)), macros)
    condition = "".join("0" if each.is_name else each.text for each in terms)
    while (simpler := re.sub(r"\(([^()]*)\)", lambda found: _truth(found[1], words), condition)) != condition:
        condition = simpler
    return _truth(condition, words) != "0"


def _truth(condition: str, words: list[Token]) -> str:
    def holds(term: str) -> bool:
        if not (found := _CONDITION.fullmatch(term)):
            raise CodeError(words[0].line, "an #if can only compare whole numbers")
        left, right = int(not int(found[2])) if found[1] else int(found[2]), int(found[4] or 0)
        relation = found[3] or "!="
        return left != right if relation == "!=" else "=><"[(left > right) - (left < right)] in relation

    if condition.isdigit():
        return condition
    return str(int(any(all(map(holds, either.split("&&"))) for either in condition.split("||"))))


def _expanded(tokens: list[Token], macros: dict[str, _Macro]) -> list[Token]:
    done: list[Token] = []
    left = tokens[::-1]
    while left:
        token = left.pop()
        macro = macros.get(token.text)
        if macro is None or (macro.parameters is not None and (not left or left[-1].text != "(")):
            done.append(token)
            continue
        given = {} if macro.parameters is None else _arguments(token, macro.parameters, left)
        body = [
            replace(part, gap=" " * bool(part.gap if index else each.gap), line=token.line)
            for each in macro.body
            for index, part in enumerate(
                _expanded(given[each.text], macros) if each.text in given else [each]
            )
        ]
        body = _expanded(body, {name: other for name, other in macros.items() if other is not macro})
        if body:
            # A space keeps a minus that it starts with apart from a minus before it.
            body[0].gap = token.gap or " " * (body[0].text in "+-")
        done += body
        if len(done) > _MOST_TOKENS:
            raise CodeError(token.line, "its macros grow too large")
    return done


def _arguments(name: Token, parameters: list[str], left: list[Token]) -> dict[str, list[Token]]:
    """Takes them from `left`, which is in reverse."""
    arguments: list[list[Token]] = [[]]
    depth = 0
    left.pop()
    while left:
        token = left.pop()
        depth += (token.text == "(") - (token.text == ")")
        if depth < 0 and len(arguments) == max(len(parameters), 1):
            return dict(zip(parameters, arguments, strict=False))
        if depth == 0 and token.text == ",":
            arguments.append([])
        else:
            arguments[-1].append(token)
    raise CodeError(name.line, f"{name.text} takes {len(parameters)} arguments")
