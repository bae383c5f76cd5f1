"""Measures a material's model by running its GLSL."""

from typing import Any

import numpy as np

from ...core.arrays import Floats
from ...core.scene.materials import Material
from ..device import blocks, uploads
from ..device.programs import Programs
from ..device.state import gpu_state
from ..device.target import Target


def measure(programs: Programs, material: Material, lights: Floats, views: Floats) -> Floats:
    """The RGB radiance for (..., 3) directions, from a light of irradiance 1."""
    inputs: dict[str, Any] = {"material": blocks.material_block(material)}
    for name, directions in (("to_lights", np.broadcast_to(lights, views.shape)), ("to_eyes", views)):
        inputs[name] = texture = uploads.row_texture(np.pad(directions.reshape(-1, 3), ((0, 0), (0, 1))))
    target = Target(texture.width, texture.height, "RGBA32F", depth=False)
    with target.framebuffer.bind(), gpu_state(blend="NONE", depth_test="NONE", depth_write=False):
        programs.fill("measure", inputs, model=material.model)
    return target.read().reshape(-1, 4)[: views.size // 3, :3].reshape(views.shape)
