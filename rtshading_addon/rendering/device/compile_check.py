"""Tries a user's model. Blender only prints a shader's errors, so they are caught as printed."""

import re
import tempfile
from typing import NamedTuple

from ...core.errors import Error
from ...core.models.custom_models import OWN, FileModel
from ...core.models.models import Model
from ...core.streams import redirected
from .programs import Program

_SURFACE = frozenset({"ANISOTROPIC"})


class _Fault(NamedTuple):
    """The first error. Those after it mostly follow from it."""

    cause: str
    quoted: str  # the code that Blender printed with it, if any


def require_compiles(model: Model) -> None:
    fault = _first_fault(model, _SURFACE)
    if fault is None:
        return
    if not fault.quoted:
        # Mesa puts most errors into source 0, and Blender 4.5 quotes nothing unless there is such a source.
        again = _first_fault(model, _SURFACE | {"MODEL_IS_SOURCE_0"})
        fault = again if again and again.cause == fault.cause else fault
    raise Error(_explain(model, fault))


def _first_fault(model: Model, flags: frozenset[str]) -> _Fault | None:
    with tempfile.TemporaryFile() as log:
        try:
            with redirected(1, log.fileno()), redirected(2, log.fileno()):
                Program("surface", "surface", flags, model)
            return None
        except Exception:  # Blender raises nothing narrower
            log.seek(0)
            printed = re.sub(r"\x1b\[[\d;]*m", "", log.read().decode(errors="replace"))
    cause = re.search(r"\| .*?Error: (.+)", printed, re.IGNORECASE)
    if cause is None:
        return _Fault("it does not compile", "")
    quotes = re.findall(r"\d \| ( *\S.*)", printed[: cause.start()])  # any before the last are of warnings
    return _Fault(cause[1].strip().replace(OWN, ""), quotes[-1] if quotes else "")


def _explain(model: Model, fault: _Fault) -> str:
    lines = model.source.splitlines()
    written = model.written.split("\n") if isinstance(model, FileModel) else lines
    # Each of the user's lines was indented by its number, which survives every version's preprocessing.
    code = fault.quoted.lstrip()
    number = len(fault.quoted) - len(code)
    if 0 < number <= min(len(lines), len(written)) and lines[number - 1].strip().startswith(code[:3].strip()):
        return f'"{model.label}", line {number}: {fault.cause}. {written[number - 1].strip()}'
    return f'"{model.label}": {fault.cause}. Check the end of the text for a missing bracket.'
