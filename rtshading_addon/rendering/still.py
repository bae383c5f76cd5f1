"""A finished picture: the mean of several frames, each shifted within the pixel."""

from dataclasses import replace

import numpy as np

from ..core.arrays import Floats
from ..core.sampling import pixel_samples
from ..core.scene import Scene, View
from .renderer import FindTexture, Renderer
from .target import Target


def render_still(
    renderer: Renderer,
    scene: Scene,
    view: View,
    find_texture: FindTexture,
    *,
    size: tuple[int, int],
    samples: int,
    transparent: bool,
) -> Floats:
    target = Target(*size, "RGBA32F")
    background = (0.0, 0.0, 0.0, 0.0) if transparent else (*scene.world_color, 1.0)
    total = np.zeros((size[1], size[0], 4), np.float32)
    for offset in pixel_samples(samples):
        shift = np.eye(4)
        shift[:2, 3] = (1 - 2 * offset) / size
        renderer.draw(
            scene, replace(view, projection=shift @ view.projection), target, find_texture, background
        )
        total += target.read()
    total /= samples
    return total
