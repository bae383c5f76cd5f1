"""Small bodies that glow evenly stand in as lamps, so that they light what is around them."""

from collections.abc import Iterable

import numpy as np

from ..arrays import Floats
from .materials import Color
from .mesh import Mesh
from .scene import Light, LightKind

GLOW = "glowing objects"  # the name of all these lights. Such a body neither takes nor blocks their light
MOST_GLOWS = 8
_LARGEST_SHARE = 1 / 3  # of the scene's size; a larger body is nothing like a point


def glow_lights(bodies: Iterable[tuple[Mesh, int, Floats, Color]], scene_size: float) -> tuple[Light, ...]:
    """The strongest. Each body is a mesh, one slot of it, its copies' matrices and its radiance."""
    lights = []
    for mesh, slot, matrices, radiance in bodies:
        if slot not in mesh.closed_slots:
            continue
        corners = mesh.positions[mesh.triangle_vertices[mesh.slots == slot]].astype(np.float64)
        area = (
            np.linalg.norm(np.cross(*(corners[:, 1:] - corners[:, :1]).transpose(1, 0, 2)), axis=1).sum() / 2
        )
        low, high = corners.min(axis=(0, 1)), corners.max(axis=(0, 1))
        if (
            not 0.3 < area / max(2 * (high - low) @ np.roll(high - low, 1), 1e-30) < 1.1
        ):  # scattered, or folded
            continue
        scales = np.linalg.norm(matrices[:, :3, :3], axis=1)
        sides = scales * (high - low)
        is_compact = (sides.max(axis=1) < 4 * sides.min(axis=1)) & (
            sides.max(axis=1) < _LARGEST_SHARE * scene_size
        )
        areas = area * (scales * np.roll(scales, 1, axis=1)).mean(axis=1) * is_compact
        for copy in np.argsort(-areas)[: min(MOST_GLOWS, is_compact.sum())]:
            lights.append(
                _lamp(matrices[copy] @ np.append((low + high) / 2, 1), float(areas[copy]), radiance)
            )
    return tuple(sorted(lights, key=lambda light: -sum(light.intensity))[:MOST_GLOWS])


def _lamp(centre: Floats, area: float, radiance: Color) -> Light:
    """Seen from all sides, a convex body shows a quarter of its area on average."""
    matrix, (red, green, blue) = np.eye(4), (each * area / 4 for each in radiance)
    matrix[:, 3] = centre
    radius = (area / (4 * np.pi)) ** 0.5
    falloff = (radius**2 / 4, 0.0, 1.0)
    return Light(
        GLOW,
        LightKind.POINT,
        matrix,
        (red, green, blue),
        falloff,
        casts_shadow=True,
        radius=radius,
        coarseness=4,
    )
