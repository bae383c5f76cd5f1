"""Draws figures and labels: into a viewport, or onto a picture."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import blf
import gpu

from ...core.arrays import Floats
from ...core.drawings.figures import Figure, Label
from ...core.images.pixels import shrink, srgb_to_linear
from ..device.target import Target
from .sketches import SketchPainter


def draw_figure(painter: SketchPainter, figure: Figure, corner: Sequence[float], scale: float) -> None:
    """Into the bound viewport, whose pixels `corner` is in."""
    width, height = gpu.state.viewport_get()[2:]
    to_clip = np.diag((2 * scale / width, 2 * scale / height, 1, 1))
    to_clip[:2, 3] = 2 * corner[0] / width - 1, 2 * corner[1] / height - 1
    for shape in figure.shapes:
        painter.draw_flat(shape, to_clip)
    for label in figure.labels:
        _draw_label(label, corner, scale)


def picture_of(painter: SketchPainter, figure: Figure, size: tuple[int, int], zoom: int = 1) -> Floats:
    """Scene-linear and premultiplied, over nothing."""
    scale = 2 * zoom
    target = Target(size[0] * scale, size[1] * scale, "RGBA16F", depth=False)
    matrices: Any = gpu.matrix
    with target.framebuffer.bind(), matrices.push_pop(), matrices.push_pop_projection():
        target.framebuffer.clear(color=(0, 0, 0, 0))
        matrices.load_identity()
        matrices.load_projection_matrix(matrices.get_model_view_matrix())
        matrices.translate((-1, -1))
        matrices.scale((2 / target.size[0], 2 / target.size[1]))
        # Blender decodes its text's colour only for an sRGB buffer, which this is not.
        labels = [replace(each, color=tuple(srgb_to_linear(np.array(each.color)))) for each in figure.labels]
        draw_figure(painter, Figure(figure.shapes, labels), (0, 0), scale)
    return shrink(target.read(), 2)


def _draw_label(label: Label, corner: Sequence[float], scale: float) -> None:
    blf.size(0, label.size * scale)
    blf.color(0, *label.color)
    x = corner[0] + label.x * scale - label.anchor * blf.dimensions(0, label.text)[0]
    blf.position(0, round(x), round(corner[1] + label.y * scale), 0)
    blf.draw(0, label.text)
