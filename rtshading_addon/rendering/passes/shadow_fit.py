"""Where each light's shadow maps look. See ShadowMap in glsl/lib/blocks.glsl."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ...core.arrays import Floats, basis_around
from ...core.images.cubemaps import AXES
from ...core.scene import bounds
from ...core.scene.scene import Light, LightKind, View

MAX_CASCADES = 4
_WIDEST_FACE = 1.5  # the tangent of half its angle; beyond that, six faces are sharper
_GRID = 8  # a cascade moves in steps of this share of its half width: a whole number of texels

Window = tuple[float, float, float]  # the centre, and half the width


@dataclass(frozen=True, eq=False)
class Fit:
    origin: Floats
    axes: Floats  # rows: right, up, and away from the light
    windows: list[Window]
    depth: tuple[float, float, float, float]
    is_sun: bool = False
    is_cube: bool = False

    @property
    def tile_count(self) -> int:
        return 6 if self.is_cube else len(self.windows)

    @property
    def light(self) -> Floats:
        """In homogeneous coordinates."""
        return np.append(-self.axes[2], 0) if self.is_sun else np.append(self.origin, 1)

    def to_clip(self, tile: int) -> Floats:
        to_light = np.eye(4)
        to_light[:3, :3] = AXES[tile] if self.is_cube else self.axes
        to_light[:3, 3] = -to_light[:3, :3] @ self.origin
        (x, y, half), (start, scale, _, _) = self.windows[0 if self.is_cube else tile], self.depth
        if self.is_sun:
            rows = [(1, 0, 0, -x), (0, 1, 0, -y), (0, 0, 2 * scale, -2 * scale * start - 1), (0, 0, 0, 1)]
        else:  # with the far plane at infinity
            rows = [(1, 0, -x, 0), (0, 1, -y, 0), (0, 0, 1, -2 * scale), (0, 0, 1, 0)]
        return np.diag((1 / half, 1 / half, 1, 1)) @ np.array(rows, np.float64) @ to_light


def fit_lamp(light: Light, casters: Floats, everything: Floats) -> Fit:
    """One face where that covers the cone or the casters, and else six."""
    origin = light.matrix[:3, 3].astype(np.float64)
    points = bounds.corners(casters).reshape(-1, 3) - origin
    closest = float(bounds.distances(casters, origin).min())
    # Float depth is too coarse for casters more than 5000 times as far as the near plane.
    furthest = float(np.linalg.norm(points, axis=1).max())
    near = max(float(bounds.distances(everything, origin).min()) / 2, furthest / 5000, 1e-9)
    depth = (-1 / near, near, -1 / max(closest / 2, near), light.radius)
    # Beyond a face's rim, for the filter and the penumbra.
    border = 0.02 + min(light.radius / max(closest / 2, near), 0.4)

    choices = []
    axes = basis_around(points.min(axis=0) + points.max(axis=0))
    local = points @ axes.T
    if local[:, 2].min() > 0:
        choices.append((axes, _around(local[:, :2] / local[:, 2:])))
    if light.kind == LightKind.SPOT and light.cone_angle < 3:
        scales = np.linalg.norm(light.matrix[:3, :3], axis=0)
        half = math.tan(light.cone_angle / 2) * scales[:2].max() / max(scales[2], 1e-30)
        choices.append((basis_around(-light.matrix[:3, 2]), (0.0, 0.0, float(half) + border)))
    narrow = [choice for choice in choices if choice[1][2] <= _WIDEST_FACE]
    if not narrow:
        return Fit(origin, np.eye(3), [(0.0, 0.0, 1 + border)], depth, is_cube=True)
    axes, window = min(narrow, key=lambda choice: choice[1][2])
    return Fit(origin, axes, [window], depth)


def fit_sun(light: Light, casters: Floats, everything: Floats, slices: list[tuple[Floats, float]]) -> Fit:
    """A cascade around each slice of the view, until one around all the casters is nearly as sharp."""
    axes, origin = basis_around(-light.matrix[:3, 2]), bounds.enclosing(casters)[0].mean(axis=0)
    local, all_local = (
        (bounds.corners(each).reshape(-1, 3) - origin) @ axes.T for each in (casters, everything)
    )
    whole = _around(local[:, :2])
    padding = 0.01 * np.ptp(all_local, axis=0).max() + 1e-9
    start, end = all_local[:, 2].min() - padding, all_local[:, 2].max() + padding

    windows = []
    for centre, radius in slices:
        half = radius * (1 + 1 / _GRID)
        if whole[2] < 2 * half:
            break
        # On a grid that is fixed in the world, so that no edge crawls as the camera moves.
        step = half / _GRID
        x, y = np.round(axes[:2] @ centre / step) * step - axes[:2] @ origin
        windows.append((float(x), float(y), half))
    if len(windows) < max(len(slices), 1):
        windows.append(whole)
    return Fit(
        origin, axes, windows, (start, 1 / (end - start), local[:, 2].min(), light.radius), is_sun=True
    )


def view_slices(view: View, boxes: Floats) -> list[tuple[Floats, float]]:
    """Spheres around what the view sees, near to far. Their sizes change only in large steps."""
    points = bounds.seen_points(boxes, view.projection.astype(np.float64) @ view.world_to_view)
    if not len(points):
        return []
    depths = -(points @ view.world_to_view[2, :3] + view.world_to_view[2, 3])
    (x_scale, _, x_lean, x_shift), (_, y_scale, y_lean, y_shift) = view.projection[:2].astype(np.float64)
    spread = math.hypot(1 / x_scale, 1 / y_scale)
    if view.is_perspective:
        last = math.ceil(2 * math.log2(max(depths.max(), 1e-9)))
        first = min(math.floor(2 * math.log2(max(depths.min(), 1e-9))), last - 1)
        # Over a range of more than 8000 to 1, four cascades would all be too coarse.
        first = max(first, last - 26)
        count = min(-(-(last - first) // 3), MAX_CASCADES)
        marks = 2 ** (np.round(np.linspace(first, last, count + 1)) / 2)
        marks[0] *= marks[0] <= depths.min()
    else:
        first, last = math.floor(depths.min() / spread), math.floor(depths.max() / spread) + 1
        marks = spread * np.linspace(first, last, min(-(-(last - first) // 3), MAX_CASCADES) + 1)

    slices = []
    for near, far in pairwise(marks):
        middle = (near + far) / 2
        if view.is_perspective:
            centre = (middle * x_lean / x_scale, middle * y_lean / y_scale, -middle, 1)
            reach = far * spread + (far - middle) * math.hypot(x_lean / x_scale, y_lean / y_scale)
        else:
            centre, reach = (-x_shift / x_scale, -y_shift / y_scale, -middle, 1), spread
        # Rounded up, so that a slight zoom changes nothing.
        radius = 2 ** (math.ceil(4 * math.log2(math.hypot(reach, far - middle))) / 4)
        slices.append(((view.view_to_world @ centre)[:3], radius))
    return slices


def _around(points: Floats) -> Window:
    x, y = (points.min(axis=0) + points.max(axis=0)) / 2
    return float(x), float(y), max(0.51 * float(np.ptp(points, axis=0).max()), 1e-9)
