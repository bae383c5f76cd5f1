"""Curvature, from how the normal turns between rays a texel apart. It sees hard edges, and no UV seams."""

import numpy as np

from ...core.arrays import Floats
from ..rays.layers import Layers
from ..rays.projection import Projector
from ..settings import Settings
from ..surfaces.opacity import Opacity
from ..surfaces.samples import Samples
from ..texels.raster import signed_areas
from ..vectors import cross, dot, length, normalize


def mean_curvature(projector: Projector, opacity: Opacity, samples: Samples, settings: Settings) -> Floats:
    """1 / radius: positive on ridges, negative in grooves."""
    low, high = projector.low, projector.high
    triangles, runs = np.unique(samples.triangle, return_inverse=True)
    a, b, c = low.corners[triangles].astype(np.float64).transpose(1, 2, 0)
    normal = cross(b - a, c - a)
    twice_area = np.maximum(length(normal), 1e-30)
    texel_count = np.abs(signed_areas(low.uv[triangles])) * settings.width * settings.height
    # A sliver in UV space must not step right out of its triangle.
    half_texel = 0.5 * np.sqrt(twice_area / 2 / np.maximum(texel_count, 1))

    total = np.zeros(len(samples), np.float32)
    for axis in (normalize(b - a), normalize(cross(normal, b - a))):
        steps = np.stack([dot(cross(axis, c - a), normal), dot(cross(b - a, axis), normal)])
        du, dv = (steps * half_texel / twice_area**2).astype(np.float32)[:, runs]
        beside = (Samples(samples.triangle, samples.u + side * du, samples.v + side * dv) for side in (1, -1))
        ahead, behind = (Layers(projector, opacity.paints, each).main(opacity) for each in beside)
        moved = high.position_at(ahead) - high.position_at(behind)
        turned = normalize(high.corner_values_at(high.normals, ahead))
        turned -= normalize(high.corner_values_at(high.normals, behind))
        total += dot(turned, moved) / np.maximum(dot(moved, moved), projector.step**2)
    return total[None] / 2
