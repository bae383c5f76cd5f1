"""The high mesh's colours for masks: its vertices', and one for each name."""

import colorsys
import hashlib
from functools import cached_property

import numpy as np

from ...core.arrays import Floats
from ...core.images.pixels import srgb_to_linear
from ..surfaces.high import HighPart
from ..surfaces.paints import Paints
from ..surfaces.tracer import Hits


def id_color(name: str) -> Floats:
    """Scene-linear. It depends on the name alone, so masks that pick it survive the next bake."""
    hue, saturation, value = hashlib.sha256(name.encode()).digest()[:3]
    display = np.array(colorsys.hsv_to_rgb(hue / 256, 1 - saturation / 512, 1 - value / 512))
    return srgb_to_linear(np.round(255 * display) / 255).astype(np.float32)


class Labels:
    def __init__(self, paints: Paints) -> None:
        self._paints, self._high = paints, paints.high

    def object_id(self, hits: Hits) -> Floats:
        return self._object_colors[self._high.part_at(hits)].T

    def material_id(self, hits: Hits) -> Floats:
        return self._material_colors[self._paints.of_triangles[hits.triangle]].T

    def vertex_color(self, hits: Hits) -> Floats:
        return self._high.corner_values_at(self._vertex_colors, hits)

    @cached_property
    def _object_colors(self) -> Floats:
        return np.array([id_color(part.name) for part in self._high.parts])

    @cached_property
    def _material_colors(self) -> Floats:
        return np.array([id_color(paint.look.name) for paint in self._paints.all])

    @cached_property
    def _vertex_colors(self) -> Floats:
        return self._high.join(_colors_or_white)


def _colors_or_white(part: HighPart) -> Floats:
    colors = part.vertex_colors
    return np.ones((len(part.mesh.normals), 3), np.float32) if colors is None else colors[:, :3].copy()
