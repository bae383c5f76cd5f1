"""Studies lighting models."""

from collections.abc import Mapping, Sequence
from typing import Any

from ..blender.draw import stills as _render
from ..blender.draw.gpu_context import require_gpu_context
from ..blender.lab import contact_sheet as _contact_sheet
from ..blender.lab import plotting
from ..blender.read.material import material_of
from ..core.arrays import Floats
from ..core.drawings.plots import Plots

__all__ = ["Plots", "contact_sheet", "plots"]


def contact_sheet(
    scene: Any, subject: Any, across: Mapping[str, Sequence[Any]], *, size: int = 256, samples: int = 16
) -> Floats:
    """A labelled picture of one object across one or two settings, such as {"roughness": [0.1, 0.3]}."""
    _render.require_scene(scene)
    return _contact_sheet.contact_sheet(scene, subject, across, size, samples)


def plots(subject: Any, light: Sequence[float] = (0.6, 0.0, 0.8)) -> Plots:
    """The BRDF and the albedo of an object's model, from its GLSL. The normal is Z, and the tangent X."""
    require_gpu_context(getattr(subject, "name", ""))
    return plotting.plots_of(material_of(subject), tuple(light))
