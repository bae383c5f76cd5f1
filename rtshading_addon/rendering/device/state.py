"""Leaves the GPU's state as it was found."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import gpu


@contextmanager
def gpu_state(*, blend: Any, depth_test: Any, depth_write: bool) -> Iterator[None]:
    before: tuple[Any, Any, bool] = (
        gpu.state.blend_get(),
        gpu.state.depth_test_get(),
        gpu.state.depth_mask_get(),
    )
    _set(blend, depth_test, depth_write)
    try:
        yield
    finally:
        _set(*before)
        # These cannot be read, so they go back to Blender's defaults.
        gpu.state.face_culling_set("NONE")
        gpu.state.front_facing_set(False)
        gpu.state.program_point_size_set(False)
        # Blender knows the bound shader by its address, so it would not bind a new one that took the place
        # of ours. A built-in one is never freed, and gpu.shader.unbind() does nothing in some releases.
        gpu.shader.from_builtin("UNIFORM_COLOR").bind()


@contextmanager
def clipped_to(x: int, y: int, width: int, height: int) -> Iterator[None]:
    if (x, y, width, height) == tuple(gpu.state.viewport_get()):
        yield
        return
    before = gpu.state.scissor_get()
    gpu.state.scissor_set(x, y, width, height)
    gpu.state.scissor_test_set(True)
    try:
        yield
    finally:
        gpu.state.scissor_set(*before)
        gpu.state.scissor_test_set(False)


def _set(blend: Any, depth_test: Any, depth_write: bool) -> None:
    gpu.state.blend_set(blend)
    gpu.state.depth_test_set(depth_test)
    gpu.state.depth_mask_set(depth_write)
