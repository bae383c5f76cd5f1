"""The lab's charts. All have one size, and each but the fit's takes several models."""

import math
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from ..arrays import Floats
from ..brdfs.albedo import ALBEDO_ANGLES
from ..brdfs.angles import from_normal
from .figures import CHANNELS, FAINT, GRID, INK, LIGHT, PAPER, Figure, Label, Rgba
from .plots import DIFFERENCE_ANGLES, HALF_ANGLES, Plots
from .scales import Kind, Scale

CHART_SIZE = _WIDTH, _HEIGHT = (340, 440)
MOST_MODELS = 6
_ALARM: Rgba = (1.0, 0.45, 0.35, 1)
_SERIES: tuple[Rgba, ...] = (
    *((0.35, 0.7, 1, 1), (1, 0.6, 0.15, 1), (0.3, 0.85, 0.6, 1)),
    *((0.9, 0.5, 0.8, 1), (0.95, 0.9, 0.5, 1), INK),
)
_EVEN_TICKS = {angle: angle / 90 for angle in range(0, 91, 15)}
_HALF_TICKS = {angle: (angle / 90) ** 0.5 for angle in (0, 1, 5, 15, 30, 60, 90)}
_DIFFERENCE_GAIN = 4

Named = Mapping[str, Plots]


def polar_chart(models: Named, kind: Kind) -> Figure:
    figure, every = _sheet(list(models)), list(models.values())
    _polar_slice(figure, every, Scale.holding(kind, (each.slice for each in every)))
    albedos = [np.nan_to_num(each.albedo, posinf=0) for each in every]
    scale = Scale("linear", float(np.clip(np.ceil(2 * np.max(albedos) - 0.01) / 2, 1, 4)))
    caption = "Albedo against the light's angle"
    _graph(figure, (48, 122), caption, _EVEN_TICKS, ALBEDO_ANGLES / 90, albedos, scale)
    if len(every) == 1 and every[0].warning:
        figure.labels.append(Label(every[0].warning, _WIDTH / 2, 10, 11, _ALARM))
    return figure


def curves_chart(models: Named, kind: Kind) -> Figure:
    figure, every = _sheet(list(models)), list(models.values())
    over_half, over_difference = (
        [each.half_curve for each in every],
        [each.difference_curve for each in every],
    )
    caption = f"Against the half angle, at a difference angle of {from_normal(every[0].light):.0f}°"
    across = np.sqrt(HALF_ANGLES / 90)
    _graph(figure, (232, 136), caption, _HALF_TICKS, across, over_half, Scale.holding(kind, over_half))
    # Towards 90° most models grow without bound, which would flatten the rest.
    scale = Scale.holding(kind, (each[DIFFERENCE_ANGLES < 85] for each in over_difference))
    caption = "Against the difference angle, at the peak"
    _graph(figure, (48, 136), caption, _EVEN_TICKS, DIFFERENCE_ANGLES / 90, over_difference, scale)
    figure.labels.append(Label(f"BRDF per steradian, {kind}", _WIDTH / 2, 10, 11, FAINT))
    return figure


def image_chart(models: Named, kind: Kind) -> Figure:
    figure, columns = _sheet(list(models)), math.ceil(len(models) ** 0.5)
    scale = _slice_scale(kind, [each.image_slice for each in models.values()])
    pitch = 290 / columns
    for index, (plots, color) in enumerate(zip(models.values(), _SERIES, strict=False)):
        x, y, side = 40 + pitch * (index % columns), 370 - pitch * (index // columns + 1), pitch - 8
        figure.image(_shown(plots.image_slice, scale), (x, y), side)
        if len(models) > 1:
            figure.line([(x, y + side + 2), (x + side, y + side + 2)], color, 3)
            continue
        for angle, share in _HALF_TICKS.items():
            figure.labels.append(Label(f"{angle}°", x + share * side, y - 15, 10, FAINT))
        for angle, share in _EVEN_TICKS.items():
            figure.labels.append(Label(f"{angle}°", x - 5, y + share * side - 4, 10, FAINT, 1))
    captions = ("Half angle across, difference angle up", f"BRDF, {kind}. White: {_number(scale.top)} / sr")
    figure.labels += [Label(text, _WIDTH / 2, 36 - 18 * row, 11, FAINT) for row, text in enumerate(captions)]
    return figure


def fit_chart(
    names: Sequence[str], balls: Sequence[Floats], slices: Sequence[Floats], errors: Mapping[str, float]
) -> Figure:
    """The first three are of the original and of its fit. `errors` are of all the models, by their names."""
    figure, scale = _sheet([f"{names[1]} fitted to {names[0]}"]), _slice_scale("cube root", slices[:1])
    gain = 0.7 / max(float(np.percentile(np.nan_to_num(balls[0]).max(axis=2), 95)), 0.02)
    for y, (original, fitted) in (
        (290, [gain * each for each in balls]),
        (182, [_shown(each, scale) for each in slices]),
    ):
        for column, pixels in enumerate(
            (original, fitted, _DIFFERENCE_GAIN * np.abs(original.clip(0, 1) - fitted.clip(0, 1)))
        ):
            figure.image(pixels, (10 + 108 * column, y), 104)
    for column, text in enumerate(("Original", "Fit", f"Difference × {_DIFFERENCE_GAIN}")):
        figure.labels.append(Label(text, 62 + 108 * column, 399, 11, FAINT))
    figure.labels.append(Label("Error: relative RMS of the radiance's cube root", _WIDTH / 2, 158, 11, FAINT))
    for row, (name, error) in enumerate(errors.items()):
        y, end = 134 - 20 * row, 126 + 160 * error / max(*errors.values(), 1e-3)
        color = INK if name == names[1] else FAINT
        figure.line([(125, y + 4), (end, y + 4)], _SERIES[0] if name == names[1] else GRID, 11)
        figure.labels += [Label(name, 118, y, 11, color, 1), Label(f"{error:.1%}", end + 6, y, 11, color, 0)]
    return figure


CHARTS: dict[str, Callable[[Named, Kind], Figure]] = {
    "POLAR": polar_chart,
    "IMAGE": image_chart,
    "CURVES": curves_chart,
}


def _sheet(names: Sequence[str]) -> Figure:
    """With a title, or with a legend for several."""
    figure = Figure()
    figure.line([(0, _HEIGHT / 2), (_WIDTH, _HEIGHT / 2)], PAPER, _HEIGHT)
    if len(names) == 1:
        figure.labels.append(
            Label(_cut(names[0], 54), _WIDTH / 2, _HEIGHT - 22, 14 if len(names[0]) < 40 else 11)
        )
        return figure
    for index, (name, color) in enumerate(zip(names, _SERIES, strict=False)):
        x, y = 12 + 164 * (index % 2), _HEIGHT - 16 - 13 * (index // 2)
        figure.labels.append(Label(_cut(name, 28), x, y, 10.5, color, 0))
    return figure


def _number(value: float) -> str:
    return f"{float(f'{value:.3g}'):g}"


def _cut(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"


def _curves(figure: Figure, values: Sequence[Floats], place: Callable[[Floats], Floats]) -> None:
    """One model has a curve for red, green and blue, unless they are the same. Several have one each."""
    if len(values) > 1:
        curves = [place(each.mean(axis=1)) for each in values]
        colors = _SERIES
    else:
        curves = [place(channel) for channel in values[0].T]
        colors = (INK,) if np.ptp(curves, axis=0).max() < 0.3 else CHANNELS
    for points, color in zip(curves, colors, strict=False):
        figure.line(points, color, 1.8)


def _polar_slice(figure: Figure, every: Sequence[Plots], scale: Scale) -> None:
    centre, radius = np.array((_WIDTH / 2, 222.0)), 150

    def rays(degrees: Floats | float) -> Floats:
        return radius * np.stack([np.sin(np.radians(degrees)), np.cos(np.radians(degrees))], axis=-1)

    for share in (*scale.heights(np.array(scale.ticks)), 1.0):
        figure.line(centre + share * rays(np.linspace(-90, 90, 61)), GRID)
    for tick in scale.ticks[:: -2 if scale.kind == "linear" else 1]:
        x = centre[0] + radius * float(scale.heights(np.array(tick)))
        figure.labels.append(Label(_number(tick), x, centre[1] - 13, 9, FAINT))
    for ray in rays(np.arange(-90, 91, 30.0)):
        figure.line(np.array([centre, centre + ray]), GRID)
    incidence, outward = from_normal(every[0].light), rays(every[0].slice_angles)
    figure.line(np.array([centre, centre + rays(-incidence)]), LIGHT, 1.5)
    _curves(
        figure, [each.slice for each in every], lambda each: centre + scale.heights(each)[:, None] * outward
    )
    caption = f"BRDF for light at {incidence:.0f}°, {scale.kind}. Rim: {_number(scale.top)} / sr"
    figure.labels.append(Label(caption, centre[0], centre[1] + radius + 8, 11, FAINT))


def _graph(
    figure: Figure,
    band: tuple[float, float],
    caption: str,
    angles: Mapping[int, float],
    across: Floats,
    values: Sequence[Floats],
    scale: Scale,
) -> None:
    """`band` is its bottom and its height. `across`, and the places of the `angles`, run from 0 to 1."""
    (bottom, height), left, width = band, 50.0, _WIDTH - 68.0
    for level in (0, *scale.ticks, scale.top):
        y = bottom + height * float(scale.heights(np.array(level)))
        figure.line([(left, y), (left + width, y)], GRID)
        if level == scale.top or (bottom + height - y > 10 and (level or scale.kind == "linear")):
            figure.labels.append(Label(_number(level), left - 6, y - 4, 10, FAINT, 1))
    for angle, share in angles.items():
        figure.line([(left + share * width, bottom), (left + share * width, bottom + height)], GRID)
        figure.labels.append(Label(f"{angle}°", left + share * width, bottom - 15, 10, FAINT))
    x = left + width * across
    _curves(figure, values, lambda each: np.column_stack([x, bottom + height * scale.heights(each)]))
    figure.labels.append(Label(caption, _WIDTH / 2, bottom + height + 10, 11, FAINT))


def _slice_scale(kind: Kind, slices: Sequence[Floats]) -> Scale:
    """The very peak and the rim may burn out, so that the rest shows."""
    return Scale.holding(kind, (each[DIFFERENCE_ANGLES < 60][:, HALF_ANGLES > 2] for each in slices))


def _shown(values: Floats, scale: Scale) -> Floats:
    """As bright to the eye as they are high on the scale, in their own hue."""
    peaks = np.nan_to_num(values, posinf=0).max(axis=2, keepdims=True).clip(1e-30)
    return values / peaks * scale.heights(peaks) ** 2.2
