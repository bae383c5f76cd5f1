"""Reads Blender's lights, in the units that make a matte surface as bright as in Cycles."""

import math
from typing import cast

import numpy as np
from bpy.types import AreaLight
from mathutils import Matrix

from ...core.scene.scene import MAX_LIGHTS, Light, LightKind
from .. import compat, types
from .omissions import emission_of

# From Blender's power to the irradiance at a distance of 1.
_IRRADIANCE = {"SUN": 1.0, "POINT": 1 / (4 * math.pi), "SPOT": 1 / (4 * math.pi), "AREA": 1 / math.pi}


def read_light(holder: types.Object, matrix: Matrix) -> Light:
    light = cast(types.Light, holder.data)
    power = np.multiply(compat.light_power(light, matrix), emission_of(light) or 1)
    red, green, blue = (power * _IRRADIANCE[light.type]).tolist()
    size = _size(cast(AreaLight, light), matrix) if light.type == "AREA" else (0.0, 0.0)
    is_round = getattr(light, "shape", "") in ("DISK", "ELLIPSE")
    return Light(
        name=holder.name,
        kind=LightKind[light.type],
        matrix=np.array(matrix, np.float32),
        intensity=(red, green, blue),
        falloff=_falloff(light),
        cone_angle=getattr(light, "spot_size", 0.0),
        cone_blend=getattr(light, "spot_blend", 0.0),
        casts_shadow=light.use_shadow,
        radius=_radius(light, size[0] * size[1] * (math.pi / 4 if is_round else 1)),
        size=size,
        is_round=is_round,
        spread=getattr(light, "spread", math.pi),
    )


def within_limit(lights: list[Light]) -> tuple[tuple[Light, ...], tuple[str, ...]]:
    """The lights that are used, suns and strong ones first, and the names of the rest."""
    shining = [light for light in lights if any(light.intensity)] if len(lights) > MAX_LIGHTS else lights
    ranked = sorted(shining, key=lambda light: (light.kind != LightKind.SUN, -np.abs(light.intensity).sum()))
    return tuple(ranked[:MAX_LIGHTS]), tuple(light.name for light in ranked[MAX_LIGHTS:])


def _size(light: AreaLight, matrix: Matrix) -> tuple[float, float]:
    width, height, _ = matrix.to_scale()[:]
    return abs(width) * light.size, abs(height) * (
        light.size if light.shape in ("SQUARE", "DISK") else light.size_y
    )


def _radius(light: types.Light, area: float) -> float:
    if light.type == "SUN":
        return math.tan(min(light.angle, 2.0) / 2)  # type: ignore[attr-defined]
    return math.sqrt(area / math.pi) if light.type == "AREA" else light.shadow_soft_size


def _falloff(light: types.Light) -> tuple[float, float, float]:
    settings = light.rtshading
    if settings.falloff == "CLASSIC":
        return (settings.constant, settings.linear, settings.quadratic)
    # With soft falloff, the light is a disc that faces the surface.
    radius = light.shadow_soft_size if getattr(light, "use_soft_falloff", False) else 0.0
    return (radius**2, 0.0, 1.0)
