"""Plots as triangles and labels. Colours are sRGB."""

from dataclasses import dataclass, field

import numpy as np

from ..arrays import Floats, unit
from .plots import ALBEDO_ANGLES, Plots
from .sketches import Sketch

Rgba = tuple[float, float, float, float]
CHART_SIZE = (340, 440)
INK: Rgba = (0.92, 0.92, 0.92, 1)
_PAPER: Rgba = (0.11, 0.115, 0.13, 1)
_GRID: Rgba = (0.3, 0.31, 0.34, 1)
_FAINT: Rgba = (0.62, 0.63, 0.66, 1)
_LIGHT: Rgba = (1.0, 0.85, 0.3, 1)
_ALARM: Rgba = (1.0, 0.45, 0.35, 1)
_CHANNELS: tuple[Rgba, ...] = ((1, 0.35, 0.3, 1), (0.4, 0.9, 0.4, 1), (0.4, 0.6, 1, 1))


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

    def curves(self, points: Floats) -> None:
        """(3, n, 2), for red, green and blue. One white curve stands for three that are the same."""
        is_grey = np.abs(points - points[0]).max() < 0.3
        for own, color in [(points[0], INK)] if is_grey else zip(points, _CHANNELS, strict=True):
            self.line(own, color, 1.8)


def chart(plots: Plots, title: str, *, compressed: bool) -> Figure:
    figure, (width, height) = Figure(), CHART_SIZE
    figure.line([(0, height / 2), (width, height / 2)], _PAPER, height)
    figure.labels.append(Label(title, width / 2, height - 22, 14))
    _polar_slice(figure, plots, np.array((width / 2, 238.0)), 150, compressed)
    _albedo_curve(figure, plots, np.array((44.0, 48.0)), np.array((width - 62.0, 132.0)))
    if plots.warning:
        figure.labels.append(Label(plots.warning, width / 2, 10, 11, _ALARM))
    return figure


def lobe_sketches(plots: Plots, *, compressed: bool) -> list[Sketch]:
    """The lobe with its tip at 1, a ring, and lines to the light and along the normal and the tangent."""
    points = plots.lobe_directions * _radii(plots.lobe.mean(axis=2), compressed)[..., None]
    a, b, c, d = points[:-1, :-1], points[:-1, 1:], points[1:, 1:], points[1:, :-1]
    facing = np.abs(unit(np.cross(c - a, d - b)) @ unit(np.array((0.4, -0.5, 0.75))))
    tints = plots.lobe[:-1, :-1] / np.maximum(plots.lobe[:-1, :-1].max(axis=2, keepdims=True), 1e-30)
    shades = (0.35 + 0.65 * facing[..., None]) * (0.35 + 0.65 * tints) * (0.55, 0.8, 1.0)
    colors = np.pad(shades, ((0, 0), (0, 0), (0, 1)), constant_values=1).reshape(-1, 4).repeat(6, axis=0)

    turns = np.linspace(0, 2 * np.pi, 65).repeat(2)[1:-1]
    ring = 0.6 * np.stack([np.cos(turns), np.sin(turns), 0 * turns], axis=1)
    rays = np.array([(0, 0, 0), 1.1 * plots.light, (0, 0, 0), (0, 0, 1), (0, 0, 0), (0.6, 0, 0)])
    inks = np.vstack(
        [np.tile(_FAINT, (len(ring), 1)), np.repeat([_LIGHT, _CHANNELS[2], _CHANNELS[0]], 2, axis=0)]
    )
    return [
        Sketch("TRIS", np.stack([a, b, c, a, c, d], axis=2).reshape(-1, 3), colors),
        Sketch("LINES", np.vstack([ring, rays]), inks),
    ]


def _radii(values: Floats, compressed: bool) -> Floats:
    values = np.nan_to_num(values, posinf=0).clip(0)
    return (values / max(float(values.max()), 1e-30)) ** (1 / 3 if compressed else 1)


def _polar_slice(figure: Figure, plots: Plots, centre: Floats, radius: float, compressed: bool) -> None:
    def rays(degrees: Floats) -> Floats:
        return radius * np.stack([np.sin(np.radians(degrees)), np.cos(np.radians(degrees))], axis=-1)

    for share in (0.5, 1.0):
        figure.line(centre + share * rays(np.linspace(-90, 90, 61)), _GRID)
    for ray in rays(np.arange(-90, 91, 30.0)):
        figure.line(np.array([centre, centre + ray]), _GRID)
    incidence = np.degrees(np.arccos(plots.light[2]))
    figure.line(np.array([centre, centre + rays(-incidence)]), _LIGHT, 1.5)
    figure.curves(centre + _radii(plots.slice, compressed).T[..., None] * rays(plots.slice_angles))
    scale = ", cube root" if compressed else ""
    caption = f"BRDF for light at {incidence:.0f}°{scale}. Rim: {plots.slice.max():.3g} / sr"
    figure.labels.append(Label(caption, centre[0], centre[1] + radius + 8, 11, _FAINT))


def _albedo_curve(figure: Figure, plots: Plots, corner: Floats, size: Floats) -> None:
    albedo = np.nan_to_num(plots.albedo, posinf=0)
    top = float(np.clip(np.ceil(2 * albedo.max() - 0.01) / 2, 1, 4))
    scale = size / (90, top)
    for level in np.arange(0, top + 0.1, 0.25 if top == 1 else 0.5):
        x, y = corner + scale * (0, level)
        figure.line([(x, y), (x + size[0], y)], _ALARM if level == 1 and plots.warning else _GRID)
        figure.labels.append(Label(f"{level:g}", x - 6, y - 4, 10, _FAINT, 1))
    for angle in range(0, 91, 15):
        x, y = corner + scale * (angle, 0)
        figure.line([(x, y), (x, y + size[1])], _GRID)
        figure.labels.append(Label(f"{angle}°", x, y - 15, 10, _FAINT))
    figure.curves(
        corner + scale * np.stack(np.broadcast_arrays(ALBEDO_ANGLES, albedo.T.clip(0, top)), axis=-1)
    )
    caption = "Albedo against the light's angle"
    figure.labels.append(Label(caption, corner[0] + size[0] / 2, corner[1] + size[1] + 14, 11, _FAINT))
