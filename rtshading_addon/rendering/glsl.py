"""Reads the GLSL files."""

from pathlib import Path

_PACKAGE = Path(__file__).parents[1]
# An installed package carries the folder inside; a checkout has it alongside.
FOLDER = _PACKAGE / "glsl" if (_PACKAGE / "glsl").is_dir() else _PACKAGE.parent / "glsl"


def source(*names: str) -> str:
    """The named files, such as "lib/math", joined in order."""
    return "\n".join((FOLDER / f"{name}.glsl").read_text(encoding="utf-8") for name in names)
