"""Flat drawings as triangles and labels. Colours are sRGB."""

from dataclasses import dataclass, field

import numpy as np

from ..arrays import Floats, unit
from ..images.pixels import linear_to_srgb
from .sketches import Sketch

Rgba = tuple[float, float, float, float]
INK: Rgba = (0.92, 0.92, 0.92, 1)
PAPER: Rgba = (0.11, 0.115, 0.13, 1)
GRID: Rgba = (0.3, 0.31, 0.34, 1)
FAINT: Rgba = (0.62, 0.63, 0.66, 1)
LIGHT: Rgba = (1.0, 0.85, 0.3, 1)
CHANNELS: tuple[Rgba, ...] = ((1, 0.35, 0.3, 1), (0.4, 0.9, 0.4, 1), (0.4, 0.6, 1, 1))


@dataclass(frozen=True)
class Label:
    text: str
    x: float
    y: float
    size: float = 11
    color: Rgba = INK
    anchor: float = 0.5  # 0 starts at x, and 1 ends there


@dataclass(eq=False)
class Figure:
    """In pixels, from the bottom left."""

    shapes: list[Sketch] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)

    def line(self, points: Floats | list[tuple[float, float]], color: Rgba, width: float = 1.0) -> None:
        ends = np.asarray(points, np.float64)
        starts, stops = ends[:-1], ends[1:]
        across = unit((stops - starts)[:, ::-1] * (-1, 1)) * width / 2
        a, b, c, d = starts - across, starts + across, stops + across, stops - across
        flat = np.stack([a, b, c, a, c, d], axis=1).reshape(-1, 2)
        self.shapes.append(Sketch("TRIS", np.pad(flat, ((0, 0), (0, 1))), np.tile(color, (len(flat), 1))))

    def image(self, pixels: Floats, corner: Floats | tuple[float, float], side: float) -> None:
        """A square of (rows, columns, 3) scene-linear pixels, bottom row first."""
        x, y = np.meshgrid(*(np.linspace(0, side, count) for count in pixels.shape[1::-1]))
        shown = linear_to_srgb(np.nan_to_num(pixels).clip(0, 1))
        points = np.dstack([x + corner[0], y + corner[1], 0 * x, shown, 1 + 0 * x])
        corners = triangles_of(points).reshape(-1, 7)
        self.shapes.append(Sketch("TRIS", corners[:, :3], corners[:, 3:]))


def triangles_of(grid: Floats) -> Floats:
    """(rows - 1, columns - 1, 6, channels): the corners of two triangles for each cell."""
    a, b, c, d = grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]
    return np.stack([a, b, c, a, c, d], axis=2)
