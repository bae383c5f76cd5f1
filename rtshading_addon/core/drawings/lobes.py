"""A BRDF as a solid, for one light."""

import numpy as np

from ..arrays import unit
from .figures import CHANNELS, FAINT, LIGHT, triangles_of
from .plots import Plots
from .scales import Kind, Scale
from .sketches import Sketch


def lobe_sketches(plots: Plots, kind: Kind) -> list[Sketch]:
    """The lobe with its tip at 1, a ring, and lines to the light and along the normal and the tangent."""
    lobe = np.nan_to_num(plots.lobe, posinf=0).clip(0)
    grey = lobe.mean(axis=2, keepdims=True)
    cells = triangles_of(plots.lobe_directions * Scale.holding(kind, [grey]).heights(grey))
    normals = unit(np.cross(cells[:, :, 2] - cells[:, :, 0], cells[:, :, 5] - cells[:, :, 1]))
    facing = np.abs(normals @ unit(np.array((0.4, -0.5, 0.75))))
    tints = lobe[:-1, :-1] / np.maximum(lobe[:-1, :-1].max(axis=2, keepdims=True), 1e-30)
    shades = (0.35 + 0.65 * facing[..., None]) * (0.35 + 0.65 * tints) * (0.55, 0.8, 1.0)
    colors = np.pad(shades, ((0, 0), (0, 0), (0, 1)), constant_values=1).reshape(-1, 4).repeat(6, axis=0)

    turns = np.linspace(0, 2 * np.pi, 65).repeat(2)[1:-1]
    ring = 0.6 * np.stack([np.cos(turns), np.sin(turns), 0 * turns], axis=1)
    rays = np.array([(0, 0, 0), 1.1 * plots.light, (0, 0, 0), (0, 0, 1), (0, 0, 0), (0.6, 0, 0)])
    inks = np.vstack(
        [np.tile(FAINT, (len(ring), 1)), np.repeat([LIGHT, CHANNELS[2], CHANNELS[0]], 2, axis=0)]
    )
    return [
        Sketch("TRIS", cells.reshape(-1, 3), colors),
        Sketch("LINES", np.vstack([ring, rays]), inks),
    ]
