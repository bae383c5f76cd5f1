"""Finds the add-on's own files."""

from pathlib import Path

_PACKAGE = Path(__file__).parents[1]


def bundled(name: str) -> Path:
    """An installed package carries it inside; a checkout has it alongside."""
    return _PACKAGE / name if (_PACKAGE / name).exists() else _PACKAGE.parent / name
