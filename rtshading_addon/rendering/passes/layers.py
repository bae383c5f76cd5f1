"""Lays what is see-through over the picture, pixel by pixel from the back to the front."""

from collections.abc import Callable

from ..device.programs import Inputs
from ..device.state import gpu_state
from ..device.target import Target, sized
from ..frame import Frame

MOST_LAYERS = 16  # any in front of these are blended in the order of their triangles


class Layers:
    def __init__(self) -> None:
        self._peels: list[Target | None] = [None, None]
        self._blocks: Target | None = None

    def draw(self, frame: Frame, picture: Target, draw_surfaces: Callable[[Inputs], None]) -> None:
        """Each round keeps the furthest surface that is nearer than the last round's."""
        previous = picture
        for count in range(MOST_LAYERS + 1):
            peel = self._peels[count % 2] = sized(self._peels[count % 2], picture.size, picture.color_format)
            is_sorted = count < MOST_LAYERS
            state = gpu_state(
                blend="NONE" if is_sorted else "ALPHA_PREMULT",
                depth_test="GREATER" if is_sorted else "ALWAYS",
                depth_write=True,
            )
            with peel.framebuffer.bind(), state:
                peel.framebuffer.clear(color=(0, 0, 0, 0), depth=0.0)
                behind = {"behind": picture.color, "behind_depth": picture.depth}
                draw_surfaces({"is_peeling": 1, "peeled_depth": previous.depth, **behind})
            if self._is_empty(frame, peel):
                return
            frame.work["layers"] += 1
            with (
                picture.framebuffer.bind(),
                gpu_state(blend="ALPHA_PREMULT", depth_test="NONE", depth_write=False),
            ):
                frame.programs.fill("copy", {"source": peel.color})
            previous = peel

    def _is_empty(self, frame: Frame, peel: Target) -> bool:
        width, height = (-(-side // 64) for side in peel.size)
        self._blocks = sized(self._blocks, (width, height), "RGBA32F", depth=False)
        with self._blocks.framebuffer.bind(), gpu_state(blend="NONE", depth_test="NONE", depth_write=False):
            frame.programs.fill("any_depth", {"source": peel.depth})
        return not self._blocks.read().any()
