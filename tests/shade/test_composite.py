"""Both ways of laying the picture into a viewport sort it against the depth that is there."""

import numpy as np
import pytest

from rtshading_addon import api
from rtshading_addon.blender import compat
from rtshading_addon.blender.draw.resources import resources
from rtshading_addon.core.scene.scene import View
from rtshading_addon.rendering.device.target import Target
from rtshading_addon.rendering.passes.composite import composite
from tests.helpers import from_above, matte
from tools import shapes


@pytest.mark.parametrize("with_points", [True, False][: 1 + compat.FRAGMENT_DEPTH])
def test_only_what_is_nearer_shows(scene, with_points):
    matte(shapes.sheet("Ramp", lambda x, y: 0.5 * y))
    shapes.world((1, 1, 1))
    from_above()
    api.render(scene, 1, 1)
    picture, screen = Target(32, 32, "RGBA16F"), Target(16, 16, "RGBA32F")
    state, view = resources(), View(np.eye(4), np.diag([1, 1, -1, 1.0]), sky=False)
    state.renderer.draw(state.still.plan.scene, view, state.still, picture, state.images())
    with screen.framebuffer.bind():
        screen.framebuffer.clear(color=(0, 0, 0, 1), depth=0.5)
        composite(state.renderer.programs, picture, with_points=with_points)
    reds = screen.read()[..., 0]
    assert reds[8:] == pytest.approx(1, abs=2e-3)
    assert not reds[:7].any()
