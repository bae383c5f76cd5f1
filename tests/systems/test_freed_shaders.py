"""Blender knows the bound shader by its address, which a new shader may get once that one is freed."""

import numpy as np
import pytest

from rtshading_addon.blender.draw.gpu_context import require_gpu_context
from rtshading_addon.rendering.device.programs import Program, Programs
from rtshading_addon.rendering.device.state import gpu_state
from rtshading_addon.rendering.device.target import Target

pytestmark = pytest.mark.everywhere


def fill_with_new_shaders(target, value, others):
    """The others move the address that ours gets, and OpenGL is left with the first that was compiled."""
    programs = Programs()
    held = [Program("screen", "nothing", frozenset(), None) for _ in range(others)]
    with target.framebuffer.bind(), gpu_state(blend="NONE", depth_test="NONE", depth_write=False):
        programs.fill("constant", {"fill_value": (value,) * 4})
    del programs, held


def test_a_new_shader_draws_though_the_last_one_was_freed(scene):
    require_gpu_context(scene.name)
    target = Target(1, 1, "RGBA32F", depth=False)
    drawn = []
    for value, others in enumerate(np.random.default_rng(0).integers(1, 4, 60)):
        fill_with_new_shaders(target, value, others)
        drawn.append(target.read()[0, 0, 0])
    assert drawn == list(range(60))
