"""Measures materials' models by running their GLSL."""

import math
from collections.abc import Sequence

import numpy as np

from ...core.arrays import Floats
from ...core.models.models import MAX_PARAMETERS, Value
from ...core.scene.materials import Material
from ..device import blocks, uploads
from ..device.programs import Programs
from ..device.state import gpu_state
from ..device.target import Target


class Gauge:
    """Holds (..., 3) directions to the light and to the eye, in which many materials can be measured."""

    def __init__(self, programs: Programs, lights: Floats, views: Floats) -> None:
        lights, views = np.broadcast_arrays(lights, views)
        self._programs, self._shape, self._count = programs, views.shape, views.size // 3
        self._side = math.isqrt(self._count - 1) + 1
        self._inputs = {
            name: uploads.float_texture(np.resize(directions.astype(np.float32), (self._side, self._side, 3)))
            for name, directions in (("to_lights", lights), ("to_eyes", views))
        }

    def read(self, materials: Sequence[Material]) -> Floats:
        """(materials, ..., 3): the RGB radiance from a light of irradiance 1."""
        side = self._side
        target = Target(side, side * len(materials), "RGBA32F", depth=False)
        held = [self._inputs | {"material": blocks.material_block(each)} for each in materials]
        with gpu_state(blend="NONE", depth_test="NONE", depth_write=False):
            for index, (material, inputs) in enumerate(zip(materials, held, strict=True)):
                with target.region(0, index * side, side, side):
                    self._programs.fill("measure", inputs, model=material.model)
        return target.read().reshape(len(materials), -1, 4)[:, : self._count, :3].reshape(-1, *self._shape)


def measure(programs: Programs, material: Material, lights: Floats, views: Floats) -> Floats:
    return Gauge(programs, lights, views).read([material])[0]


def followed_values(programs: Programs, material: Material) -> tuple[Value, ...]:
    """Of its model's parameters, with From Material. A map counts as the middle of its range."""
    target = Target(MAX_PARAMETERS, 1, "RGBA32F", depth=False)
    inputs = {"material": blocks.material_block(material)}
    with target.framebuffer.bind(), gpu_state(blend="NONE", depth_test="NONE", depth_write=False):
        programs.fill("followed", inputs, model=material.model)
    return tuple(
        (x, y, z) if isinstance(own, tuple) else type(own)(x)
        for own, (x, y, z, _) in zip(material.values, target.read()[0].tolist(), strict=False)
    )
