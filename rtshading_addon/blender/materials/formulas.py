"""Arithmetic on a node tree's inputs, kept as a formula so that we or Cycles can work it out."""

from dataclasses import dataclass
from typing import Literal

from .graph import Place


@dataclass(frozen=True)
class Operation:
    """On three channels. Dividing by zero gives zero, CLAMP is to 0 and 1, and MEAN is of the channels."""

    name: Literal["ADD", "SUBTRACT", "MULTIPLY", "DIVIDE", "MIX", "CLAMP", "MEAN"]
    operands: tuple["Formula", ...]


@dataclass(frozen=True)
class Implicit:
    """The direction that a shader takes where its input is open."""

    name: Literal["Normal", "Tangent"]


Formula = float | Place | Implicit | Operation


def add(a: Formula, b: Formula) -> Formula:
    if isinstance(a, float) and isinstance(b, float):
        return a + b
    return b if a == 0 else a if b == 0 else Operation("ADD", (a, b))


def subtract(a: Formula, b: Formula) -> Formula:
    return a - b if isinstance(a, float) and isinstance(b, float) else Operation("SUBTRACT", (a, b))


def multiply(a: Formula, b: Formula) -> Formula:
    if a == 0 or b == 0:
        return 0.0
    return b if a == 1 else a if b == 1 else Operation("MULTIPLY", (a, b))


def divide(a: Formula, b: Formula) -> Formula:
    return a if a == 0 or b == 1 else 1.0 if a == b else Operation("DIVIDE", (a, b))


def mix(a: Formula, b: Formula, share: Formula) -> Formula:
    return a if a == b or share == 0 else b if share == 1 else Operation("MIX", (a, b, share))


def clamp(a: Formula) -> Formula:
    return min(max(a, 0.0), 1.0) if isinstance(a, float) else Operation("CLAMP", (a,))


def inlets_of(formula: Formula) -> set[Place]:
    inlets, waiting, seen = set(), [formula], set()
    while waiting:
        if isinstance(part := waiting.pop(), Place):
            inlets.add(part)
        elif isinstance(part, Operation) and id(part) not in seen:
            seen.add(id(part))
            waiting += part.operands
    return inlets
