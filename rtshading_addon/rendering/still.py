"""A finished picture: the mean of several frames, each shifted within the pixel."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import gpu

from ..core.arrays import Floats
from ..core.memory import require_memory
from ..core.sampling import pixel_samples, spread_out
from ..core.scene.scene import View
from .device.programs import Programs
from .device.state import gpu_state
from .device.target import Target, sized

Draw = Callable[[View, Target], None]


def sample_of(view: View, index: int, samples: int, size: tuple[int, int]) -> View:
    x, y = (1 - 2 * pixel_samples(samples)[spread_out(index, samples)]) / size
    return replace(view, shift=(x, y), sample=index, samples=samples)


def render_still(
    draw: Draw,
    view: View,
    size: tuple[int, int],
    samples: int,
    goes_on: Callable[[float], bool] | None = None,
) -> Floats:
    """`goes_on` is told the progress, and can end the picture early."""
    require_memory(64 * size[0] * size[1], f"Rendering {size[0]} x {size[1]}", "Lower the size.")
    target = Target(*size, "RGBA32F")
    total = np.zeros((size[1], size[0], 4), np.float32)
    for index in range(samples):
        draw(sample_of(view, index, samples, size), target)
        total += target.read()
        if goes_on and not goes_on((index + 1) / samples):
            break
    total /= index + 1
    # The samples of an area light's full shadow cancel out only nearly.
    return total.clip(0, out=total) if index else total


class Refinement:
    """A viewport's picture: first the estimate of one sample, then the mean of more and more."""

    def __init__(self) -> None:
        self._steps = 0
        self._picture: Target | None = None
        self._sample: Target | None = None

    def restart(self) -> None:
        self._steps = 0

    def is_done(self, samples: int) -> bool:
        return self._steps > (samples if samples > 1 else 0)

    def step(self, programs: Programs, draw: Draw, view: View, size: tuple[int, int], samples: int) -> Target:
        """Draws one more frame, unless it is done. The picture keeps the depth of the estimate."""
        picture = sized(self._picture, size, "RGBA16F")
        if picture is not self._picture:
            self._picture, self._steps = picture, 0
        if self.is_done(samples):
            self._sample = None
            return picture
        if not self._steps:
            draw(view, picture)
        else:
            self._sample = sized(self._sample, size, "RGBA16F")
            draw(sample_of(view, self._steps - 1, samples, size), self._sample)
            share = 1 / self._steps
            with (
                picture.framebuffer.bind(),
                gpu_state(blend="MULTIPLY", depth_test="NONE", depth_write=False),
            ):
                if share == 1:  # the estimate may hold an infinity, which no factor removes
                    picture.framebuffer.clear(color=(0, 0, 0, 0))
                programs.fill("constant", {"fill_value": (1 - share,) * 4})
                gpu.state.blend_set("ADDITIVE_PREMULT")
                programs.fill("copy", {"source": self._sample.color, "copy_share": share}, ["SCALED"])
        self._steps += 1
        return picture
