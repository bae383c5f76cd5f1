"""Tries a user's model. Blender only prints a shader's errors, so they are caught as printed."""

import re
import tempfile

from ...core.errors import Error
from ...core.models.custom_models import OWN, FileModel
from ...core.models.models import Model
from ...core.streams import redirected
from .programs import Program

_SURFACE = frozenset({"ANISOTROPIC"})


def require_compiles(model: Model) -> None:
    with tempfile.TemporaryFile() as log:
        try:
            with redirected(1, log.fileno()), redirected(2, log.fileno()):
                Program("surface", "surface", _SURFACE, model)
            return
        except Exception:  # Blender raises nothing narrower
            log.seek(0)
            printed = re.sub(r"\x1b\[[\d;]*m", "", log.read().decode(errors="replace"))
    raise Error(_explain(model, printed))


def _explain(model: Model, printed: str) -> str:
    lines = model.source.splitlines()
    written = model.written.split("\n") if isinstance(model, FileModel) else lines
    cause = re.search(r"\| .*?Error: (.+)", printed, re.IGNORECASE)
    what = cause[1].strip().replace(OWN, "") if cause else "it does not compile"
    # Each of the user's lines was indented by its number, which survives every version's preprocessing.
    for indent, text in re.findall(r"\d \| ( +)(\S.*)", printed):
        if len(indent) <= min(len(lines), len(written)) and lines[len(indent) - 1].strip().startswith(
            text[:3]
        ):
            return f'"{model.label}", line {len(indent)}: {what}. {written[len(indent) - 1].strip()}'
    return f'"{model.label}": {what}. Check the end of the text for a missing bracket.'
