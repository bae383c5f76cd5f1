"""The one exception of the add-on."""

from collections.abc import Sequence
from numbers import Integral


class Error(Exception):
    """A refusal. The message names the object, the cause and the remedy."""


def require_whole(name: str, value: object, lowest: int, highest: int) -> None:
    if isinstance(value, bool) or not isinstance(value, Integral) or not lowest <= int(value) <= highest:
        raise Error(f"{name} is {value!r}. Use a whole number from {lowest} to {highest}.")


def require_one_of(name: str, value: object, choices: tuple[object, ...]) -> None:
    if value not in choices:
        raise Error(f"{name} is {value!r}. Use one of {', '.join(map(str, choices))}.")


def some_of(names: Sequence[str], most: int = 20) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")
