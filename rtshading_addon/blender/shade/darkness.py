"""Tells whether a scene's lights leave an object dark. Shadows are not looked at."""

import numpy as np
from bpy.types import Mesh

from ...core.arrays import Floats, normal_matrix, transform_points, unit
from ...core.scene.scene import Light, LightKind, Scene, World
from ..types import Object

_FACES = 200  # that are looked at
_DARK = 0.08  # the radiance of white paint. The startup file's world alone gives 0.05
_LIT_SHARE = 0.15  # one lamp reaches nearly half of a ball


def is_left_dark(evaluated: Object, scene: Scene) -> bool:
    if not isinstance(evaluated.data, Mesh) or not (polygons := evaluated.data.polygons):
        return False
    faces = [polygons[index] for index in range(0, len(polygons), 1 + len(polygons) // _FACES)]
    matrix = np.array(evaluated.matrix_world)
    points = transform_points(matrix, np.array([face.center for face in faces]))
    normals = unit(np.array([face.normal for face in faces]) @ normal_matrix(matrix).T)
    areas = np.array([face.area for face in faces])
    is_sheet = np.linalg.norm(areas @ normals) > 0.5 * areas.sum()  # it is seen from both sides
    radiance = np.full(len(faces), _mean_radiance(scene.world))
    for light in scene.lights:
        towards, irradiance = _arriving(light, points)
        cosines = (towards * normals).sum(axis=1)
        radiance += irradiance / np.pi * (np.abs(cosines) if is_sheet else cosines.clip(0))
    return bool(areas[radiance > _DARK].sum() < _LIT_SHARE * areas.sum())


def _mean_radiance(world: World) -> float:
    if world.panorama is None or world.only_reflected:
        return max(world.color)
    return float(world.panorama.pixels[::4, ::4].mean()) * max(world.tint)


def _arriving(light: Light, points: Floats) -> tuple[Floats, Floats]:
    backwards, brightness = unit(light.matrix[:3, 2]), np.full(len(points), max(light.intensity))
    if light.kind == LightKind.SUN:
        return backwards, brightness
    offsets = light.matrix[:3, 3] - points
    towards, falloff = unit(offsets), np.polyval(light.falloff[::-1], np.linalg.norm(offsets, axis=1))
    if light.kind == LightKind.SPOT:
        brightness *= towards @ backwards > np.cos(light.cone_angle / 2)
    elif light.kind == LightKind.AREA:
        brightness *= (towards @ backwards).clip(0)
    return towards, brightness / np.maximum(falloff, 1e-12)
