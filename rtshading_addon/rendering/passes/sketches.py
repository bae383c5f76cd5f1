"""Draws sketches into a viewport's overlay."""

from weakref import WeakKeyDictionary

import numpy as np
from gpu.types import GPUBatch

from ...core.arrays import Floats
from ...core.drawings.sketches import Sketch
from ...core.images.pixels import shrink, srgb_to_linear
from ...core.scene.scene import View
from ..device.programs import Programs
from ..device.state import gpu_state
from ..device.target import Target
from ..device.uploads import vertex_buffer


class SketchPainter:
    def __init__(self, programs: Programs) -> None:
        self._batches: WeakKeyDictionary[Sketch, GPUBatch] = WeakKeyDictionary()
        self._program = programs.get("sketch", "flat_color")

    def draw(self, sketch: Sketch, matrix: Floats, view: View, *, lift: float) -> None:
        """`lift` is how far it moves towards the eye, in depth only, to stay clear of the surface."""
        is_solid = sketch.primitive == "TRIS" and sketch.colors[0, 3] == 1
        with gpu_state(blend="ALPHA", depth_test="LESS_EQUAL", depth_write=bool(is_solid)):
            self._submit(sketch, view.lifted(matrix, lift, np.zeros(3), 0.01))

    def draw_flat(self, sketch: Sketch, to_clip: Floats) -> None:
        with gpu_state(blend="ALPHA", depth_test="NONE", depth_write=False):
            self._submit(sketch, to_clip)

    def picture(self, sketches: list[Sketch], to_clip: Floats, size: int, paper: tuple[float, ...]) -> Floats:
        target = Target(2 * size, 2 * size, "RGBA16F")
        with target.framebuffer.bind(), gpu_state(blend="NONE", depth_test="LESS_EQUAL", depth_write=True):
            target.framebuffer.clear(color=paper, depth=1.0)
            for sketch in sketches:
                self._submit(sketch, to_clip)
        return shrink(target.read(), 2)

    def _submit(self, sketch: Sketch, to_clip: Floats) -> None:
        if sketch not in self._batches:
            colors = np.column_stack([srgb_to_linear(sketch.colors[:, :3]), sketch.colors[:, 3]])
            vertices = vertex_buffer({"position": sketch.positions, "color": colors})
            self._batches[sketch] = GPUBatch(type=sketch.primitive, buf=vertices)
        self._program.bind({"to_clip": to_clip})
        self._batches[sketch].draw(self._program.shader)
