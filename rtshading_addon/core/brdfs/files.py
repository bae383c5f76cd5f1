"""Tells what kind of model a text or a file holds, and reads it."""

import re
from pathlib import Path

from ..errors import Error
from ..models.custom_models import custom_model
from ..models.models import Model

SUFFIXES = (".brdf", ".binary", ".glsl")
_LARGEST_CODE = 1_000_000


def is_table(path: Path) -> bool:
    """Such a file is only ever read as numbers."""
    return path.suffix.lower() == ".binary"


def model_in_text(label: str, text: str) -> Model:
    if label.lower().endswith(".brdf") or re.search(r"^[ \t]*::begin shader", text, re.MULTILINE):
        from .explorer import explorer_model

        return explorer_model(label, text)
    return custom_model(label, text)


def model_in_file(path: Path) -> Model:
    try:
        if not path.is_file():
            raise Error(f'There is no file "{path}". Check the path.')
        if is_table(path):
            from .merl import table_model  # enabling the add-on must not load NumPy

            return table_model(path)
        if path.stat().st_size > _LARGEST_CODE:
            raise Error(f'"{path.name}" is too large to be code. The name of a MERL table ends in .binary.')
        raw = path.read_bytes()
    except OSError as failure:
        raise Error(f'Cannot read "{path}": {failure.strerror}.') from failure
    encoding = "utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
    return model_in_text(path.name, raw.decode(encoding, errors="replace"))
