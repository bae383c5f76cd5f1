"""A panorama as a source of light: its suns, which become lights, and the rest, which is sampled."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints, unit
from ..images.cubemaps import Panorama, as_equirectangular
from ..images.pixels import sample_bilinear, shrink_to
from .materials import Color

MAX_SUNS = 3
ROWS, COLUMNS = 128, 256  # of cells with equal areas: even in height, and in the angle about Z
DRAWS = 64 * COLUMNS
_SUN_CONE, _HALO_CONE = np.radians(4.0), np.radians(6.0)
_LEAST_SHARE = 0.03  # of all the light, for a sun to be worth a shadow map
_LEAST_CONTRAST = 6.0  # to the sky around it; less is the corner of a window


@dataclass(frozen=True)
class Sun:
    direction: Floats
    irradiance: Color
    radius: float  # at a distance of 1


@dataclass(frozen=True, eq=False)
class Sky:
    suns: tuple[Sun, ...]
    rest: Panorama | None  # without the suns, if it has any
    cells: Floats  # (ROWS, COLUMNS, 3): the rest's mean radiance

    @classmethod
    def even(cls) -> "Sky":
        return cls((), None, np.ones((ROWS, COLUMNS, 3), np.float32))

    @classmethod
    def of(cls, panorama: Panorama) -> "Sky":
        pixels = np.nan_to_num(shrink_to(_equirectangular(panorama), 2048), posinf=0).clip(0)
        least = _LEAST_SHARE * float(_solid_angles(pixels) @ pixels.sum(axis=(1, 2)))
        suns: list[Sun] = []
        while len(suns) < MAX_SUNS and (sun := _take_sun(pixels, least)):
            suns.append(sun)
        return cls(tuple(suns), Panorama(pixels, "EQUIRECTANGULAR") if suns else None, _cell_means(pixels))

    def sampling_table(self) -> Floats:
        """(ROWS + 64, COLUMNS, 1): each cell's chance per steradian, then cells drawn with those chances."""
        weights = self.cells.sum(axis=2, dtype=np.float64).ravel()
        order = _z_order()  # neighbouring draws are near each other, so even steps cover the sky evenly
        sums = np.cumsum(weights[order] + 1e-20)
        drawn = order[np.searchsorted(sums, (np.arange(DRAWS) + 0.5) / DRAWS * sums[-1])]
        chances = weights * len(order) / (4 * np.pi * sums[-1])
        return np.concatenate([chances, drawn]).reshape(-1, COLUMNS, 1)

    def coarse(self, step: int) -> tuple[Floats, Floats]:
        """(n, 3) directions, and the irradiance from the square of `step` cells around each."""
        rows, columns = ROWS // step, COLUMNS // step
        heights, turns = np.mgrid[:rows, :columns].reshape(2, -1) + 0.5
        light = self.cells.reshape(rows, step, columns, step, 3).mean(axis=(1, 3)).reshape(-1, 3)
        return directions_at(
            np.arccos(1 - 2 * heights / rows), 2 * np.pi * turns / columns
        ), 4 * np.pi * light / len(light)


def matte_forms(directions: Floats, light: Floats) -> Floats:
    """(3, 4, 4): a white surface's radiance in each channel is n M n, with a 1 after the normal n.

    That is the clamped cosine up to the second spherical harmonics: 3/32 + c/2 + 15 c²/32.
    """
    longer = np.column_stack([directions, np.ones(len(directions))])
    factors = np.full((4, 4), 15 / 32)
    factors[3], factors[:, 3], factors[3, 3] = 1 / 4, 1 / 4, 3 / 32
    return np.stack([(longer.T * channel) @ longer for channel in light.T]) * factors / np.pi


def directions_at(rise: Floats, turn: Floats) -> Floats:
    """From the nadir up, and from the left of an equirectangular image."""
    x, y, z = np.broadcast_arrays(-np.sin(rise) * np.cos(turn), np.sin(rise) * np.sin(turn), -np.cos(rise))
    return np.stack([x, y, z], axis=-1)


def _angles(count: int, whole: float) -> Floats:
    return (np.arange(count) + 0.5) * whole / count


def _solid_angles(pixels: Floats) -> Floats:
    """Of a texel in each row."""
    return -np.diff(np.cos(np.linspace(0, np.pi, len(pixels) + 1))) * 2 * np.pi / pixels.shape[1]


def _equirectangular(panorama: Panorama) -> Floats:
    pixels = panorama.pixels[..., :3]
    if panorama.projection == "STRIP":
        return as_equirectangular(np.stack([shrink_to(face, 512) for face in np.split(pixels, 6, axis=1)]))
    if panorama.projection == "MIRROR_BALL":
        facets = unit(directions_at(_angles(512, np.pi)[:, None], _angles(1024, 2 * np.pi)) - (0, 1, 0))
        places = facets.reshape(-1, 3)[:, ::2].T / 2 + 0.5
        return sample_bilinear(shrink_to(pixels, 1024), places, repeat=False).T.reshape(512, 1024, 3)
    return pixels


def _take_sun(pixels: Floats, least: float) -> Sun | None:
    """Levels the brightest spot to the sky around it, and gives what that removed."""
    height, width, _ = pixels.shape
    rises, turns = _angles(height, np.pi), _angles(width, 2 * np.pi)
    row, column = divmod(int(pixels.argmax()) // 3, width)
    rows = np.flatnonzero(np.abs(rises - rises[row]) < _HALO_CONE)
    directions = directions_at(rises[rows, None], turns)
    cosines = directions @ directions_at(rises[row], turns[column])
    inside = cosines > np.cos(_SUN_CONE)
    halo, band = ~inside & (cosines > np.cos(_HALO_CONE)), pixels[rows]
    if not halo.any():
        return None
    level = band[halo].mean(axis=0)
    excess = (band[inside] - level).clip(0)
    areas = np.broadcast_to(_solid_angles(pixels)[rows, None], inside.shape)[inside]
    powers = excess.sum(axis=1) * areas
    if powers.sum() <= max(least, _LEAST_CONTRAST * level.sum() * areas.sum()):
        return None
    band[inside] = np.minimum(band[inside], level)
    pixels[rows] = band
    mean = powers @ directions[inside] / powers.sum()
    # The disc with the same spread, which bilinear filtering adds to.
    spread = 4 * max(1 - np.linalg.norm(mean), 0) + 2 / 3 * (np.pi / height) ** 2
    red, green, blue = (areas @ excess).tolist()
    return Sun(unit(mean), (red, green, blue), float(np.sqrt(spread)))


def _cell_means(pixels: Floats) -> Floats:
    small = shrink_to(pixels, 2 * COLUMNS)
    edges = (1 - np.cos(np.linspace(0, np.pi, len(small) + 1))) / 2
    rows, columns = _overlaps(edges, ROWS), _overlaps(np.linspace(0, 1, small.shape[1] + 1), COLUMNS)
    return np.stack([rows @ channel @ columns.T for channel in small.transpose(2, 0, 1)], axis=2)


def _overlaps(edges: Floats, count: int) -> Floats:
    """(count, intervals): the share of each of `count` equal steps that lies in each interval."""
    return np.diff((edges * count - np.arange(count)[:, None]).clip(0, 1), axis=1).astype(np.float32)


def _z_order() -> Ints:
    rows, columns = np.divmod(np.arange(ROWS * COLUMNS), COLUMNS)
    keys = sum((columns >> bit & 1) << 2 * bit | (rows >> bit & 1) << 2 * bit + 1 for bit in range(8))
    return np.argsort(keys)
