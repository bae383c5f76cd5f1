"""Runs an object's model on the GPU, for whatever studies it."""

from dataclasses import replace
from functools import partial

from ...core.brdfs.albedo import Measure
from ...core.models.models import Value
from ...core.scene.materials import BaseColor, Color, Material
from ...rendering.passes.measure import measure
from ..draw.gpu_context import require_gpu_context
from ..draw.resources import resources
from ..handles import Handle
from ..read.material import material_of
from ..types import Object


def studied_material(subject: Object) -> Material:
    require_gpu_context(Handle.of(subject).name)
    return material_of(subject)


def measure_of(material: Material) -> Measure:
    return partial(measure, resources().renderer.programs, material)


def color_of(material: Material) -> Color:
    """The colour that its model is given, textures aside."""
    return material.base.color


def with_values(material: Material, values: tuple[Value, ...], color: Color) -> Material:
    return replace(material, values=values, base=BaseColor(color))
