"""Reads Blender's lights, in the units that make a matte surface as bright as in Cycles."""

import math
from typing import Any

import numpy as np

from ...core.scene.scene import MAX_LIGHTS, Light, LightKind
from .. import compat

# From Blender's power to the irradiance at a distance of 1.
_IRRADIANCE = {"SUN": 1.0, "POINT": 1 / (4 * math.pi), "SPOT": 1 / (4 * math.pi), "AREA": 1 / math.pi}


def read_light(holder: Any, matrix: Any) -> Light:
    light = holder.data
    red, green, blue = (power * _IRRADIANCE[light.type] for power in compat.light_power(light, matrix))
    is_spot = light.type == "SPOT"
    return Light(
        name=holder.name,
        kind=LightKind[light.type],
        matrix=np.array(matrix, np.float32),
        intensity=(red, green, blue),
        falloff=_falloff(light),
        cone_angle=light.spot_size if is_spot else 0.0,
        cone_blend=light.spot_blend if is_spot else 0.0,
        casts_shadow=light.use_shadow,
        radius=_radius(light, matrix),
    )


def within_limit(lights: list[Light]) -> tuple[tuple[Light, ...], tuple[str, ...]]:
    """The lights that are used, suns and strong ones first, and the names of the rest."""
    shining = [light for light in lights if any(light.intensity)] if len(lights) > MAX_LIGHTS else lights
    ranked = sorted(shining, key=lambda light: (light.kind != LightKind.SUN, -np.abs(light.intensity).sum()))
    return tuple(ranked[:MAX_LIGHTS]), tuple(light.name for light in ranked[MAX_LIGHTS:])


def _radius(light: Any, matrix: Any) -> float:
    if light.type == "SUN":
        return math.tan(min(light.angle, 2.0) / 2)
    if light.type != "AREA":
        return light.shadow_soft_size
    # That of a disc of the same area.
    width, height, _ = matrix.to_scale()
    area = (
        abs(width * height) * light.size * (light.size if light.shape in ("SQUARE", "DISK") else light.size_y)
    )
    return math.sqrt(area / (4 if light.shape in ("DISK", "ELLIPSE") else math.pi))


def _falloff(light: Any) -> tuple[float, float, float]:
    settings = light.rtshading
    if settings.falloff == "CLASSIC":
        return (settings.constant, settings.linear, settings.quadratic)
    # With soft falloff, the light is a disc that faces the surface.
    radius = light.shadow_soft_size if getattr(light, "use_soft_falloff", False) else 0.0
    return (radius**2, 0.0, 1.0)
