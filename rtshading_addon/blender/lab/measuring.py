"""Runs an object's model on the GPU, for whatever studies it."""

from functools import lru_cache, partial

from ...core.brdfs.albedo import Measure
from ...core.models.models import Model, Value
from ...core.scene.looks import Look
from ...core.scene.materials import Color, Material
from ...core.scene.reading import Reading
from ...rendering.passes.measure import followed_values, measure
from .. import events
from ..draw.gpu_context import require_gpu_context
from ..draw.resources import resources
from ..handles import Handle
from ..read.material import material_of
from ..types import Object


def worn_material(subject: Object) -> Material:
    require_gpu_context(Handle.of(subject).name)
    return material_of(subject)


def studied_material(subject: Object) -> Material:
    return evened(worn_material(subject))


@lru_cache(maxsize=8)
def evened(material: Material) -> Material:
    """The same all over, with the values that From Material gives it. A colour's texture counts as white."""
    base, programs = Reading(material).inputs["base_color"], resources().renderer.programs
    red, green, blue = map(sum, zip(base.offset, base.scale, strict=True))
    values = followed_values(programs, material) if material.from_material else material.values
    return even_material(material.model, values, (red, green, blue))


def even_material(model: Model, values: tuple[Value, ...], color: Color) -> Material:
    return Material(model, values, look=Look(), color=color)


def uneven_inputs(material: Material) -> list[str]:
    """Those that vary over its surface, which `evened` loses."""
    reading = Reading(material)
    names = [each.name for each in reading.wiring] + reading.left_out
    names += [name for name in reading.look.evaluated if name in material.used_inputs]
    return [name.replace("_", " ") for name in names]


def measure_of(material: Material) -> Measure:
    return partial(measure, resources().renderer.programs, material)


events.on_file_close.append(evened.cache_clear)
