"""The high mesh's colours: its materials', its vertices', and one for each name."""

import colorsys
import hashlib
from functools import cached_property

import numpy as np

from ...core.arrays import Floats, Ints
from ...core.images.pixels import sample_bilinear, srgb_to_linear
from ...core.scene.materials import Wrap
from ..surfaces.high import HighSurface, Paint
from ..surfaces.tracer import Hits


def id_color(name: str) -> Floats:
    """Scene-linear. It depends on the name alone, so masks that pick it survive the next bake."""
    hue, saturation, value = hashlib.sha256(name.encode()).digest()[:3]
    display = np.array(colorsys.hsv_to_rgb(hue / 256, 1 - saturation / 512, 1 - value / 512))
    return srgb_to_linear(np.round(255 * display) / 255).astype(np.float32)


class Paints:
    def __init__(self, high: HighSurface) -> None:
        self._high = high

    def object_id(self, hits: Hits) -> Floats:
        return self._object_colors[self._high.part_at(hits)].T

    def material_id(self, hits: Hits) -> Floats:
        return self._material_colors[self._triangle_paints[hits.triangle]].T

    def vertex_color(self, hits: Hits) -> Floats:
        return self._high.corner_values_at(self._vertex_colors, hits)

    def base_color(self, hits: Hits) -> Floats:
        indices = self._triangle_paints[hits.triangle]
        uv = self._high.corner_values_at(self._uv, hits)
        tints = self._high.corner_values_at(self._attribute_colors, hits)
        for index in np.unique(indices):
            paint, here = self._paints[index], indices == index
            tints[:, here] *= np.array(paint.base.color, np.float32)[:, None] * _texture(paint, uv[:, here])
        return tints

    @cached_property
    def _paints(self) -> list[Paint]:
        """Instances share theirs."""
        return list({id(paint): paint for part in self._high.parts for paint in part.paints}.values())

    @cached_property
    def _triangle_paints(self) -> Ints:
        index = {id(paint): index for index, paint in enumerate(self._paints)}
        return self._high.join(
            lambda part: np.array([index[id(p)] for p in part.paints], np.int32)[part.mesh.slots]
        )

    @cached_property
    def _object_colors(self) -> Floats:
        return np.array([id_color(part.name) for part in self._high.parts])

    @cached_property
    def _material_colors(self) -> Floats:
        return np.array([id_color(paint.name) for paint in self._paints])

    @cached_property
    def _uv(self) -> Floats:
        return self._high.join(lambda part: _or_filled(part.mesh.color_uv, len(part.mesh.normals), 2, 0))

    @cached_property
    def _attribute_colors(self) -> Floats:
        return self._high.join(lambda part: _or_filled(part.mesh.colors, len(part.mesh.normals), 3, 1))

    @cached_property
    def _vertex_colors(self) -> Floats:
        return self._high.join(lambda part: _or_filled(part.vertex_colors, len(part.mesh.normals), 3, 1))


def _or_filled(layer: Floats | None, corners: int, channels: int, value: float) -> Floats:
    return np.full((corners, channels), value, np.float32) if layer is None else layer[:, :channels].copy()


def _texture(paint: Paint, uv: Floats) -> Floats | float:
    texture = paint.base.texture
    if texture is None or paint.pixels is None:
        return 1.0
    a, b, c, d, e, f = texture.placement
    uv = np.nan_to_num(np.stack([a * uv[0] + b * uv[1] + c, d * uv[0] + e * uv[1] + f]))
    inside = ((uv >= 0) & (uv <= 1)).all(axis=0) | (texture.wrap != Wrap.CLIP)
    if texture.wrap == Wrap.MIRROR:
        uv = 1 - np.abs(uv % 2 - 1)
    if texture.nearest:
        size = np.array(paint.pixels.shape[1::-1])[:, None]
        uv = (np.floor(uv * size) + 0.5) / size
    return sample_bilinear(paint.pixels, uv, repeat=texture.wrap == Wrap.REPEAT) * inside
