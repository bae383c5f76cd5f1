"""Packs plain data into the uniform blocks of glsl/lib/blocks.glsl."""

import math
from collections.abc import Sequence

import numpy as np

from ..core.arrays import Floats, unit
from ..core.models import MODELS
from ..core.scene import MAX_LIGHTS, Light, LightKind, Material, Scene, Texture, View

MAX_PARAMETERS = max(len(model.parameters) for model in MODELS.values())


def material_block(material: Material) -> bytes:
    gloss, normal = material.gloss_map, material.normal_map
    normal_texture = normal.texture if normal else None
    rows = [
        (*material.base.color, 0),
        (material.alpha_cutoff or 0, _is_srgb(gloss), _is_srgb(normal_texture), 0),
        (normal.space, normal.strength, -1 if normal.flip_green else 1, normal.two_channel)
        if normal
        else _NONE,
        *_texture_rows(material.base.texture),
        *_texture_rows(gloss),
        *_texture_rows(normal_texture),
        *((*value, 0) if isinstance(value, tuple) else (value, 0, 0, 0) for value in material.values),
        *[_NONE] * (MAX_PARAMETERS - len(material.values)),
    ]
    return np.array(rows, np.float32).tobytes()


def light_rows(lights: Sequence[Light]) -> Floats:
    rows = np.zeros((MAX_LIGHTS, 6, 4), np.float32)
    for light, row in zip(lights, rows, strict=False):
        cone = math.cos(light.cone_angle / 2)
        row[0] = (*light.matrix[:3, 3], light.kind)
        row[1] = (*light.intensity, cone)
        row[2] = (*light.falloff, (1 - cone) * light.cone_blend)
        axes = light.matrix[:3, :3].T
        row[3:, :3] = np.linalg.pinv(axes.T) if light.kind == LightKind.SPOT else unit(axes)
    return rows


def frame_block(scene: Scene, lights: Floats, view: View) -> bytes:
    view_to_world = np.linalg.inv(view.world_to_view)
    is_perspective = view.projection[3, 3] == 0
    count = len(scene.lights)
    if not count and view.headlight:
        lights, count = light_rows([_headlight(view_to_world)]), 1
    parts = (
        (view.projection @ view.world_to_view).T,
        view_to_world[:, 3] if is_perspective else view_to_world[:, 2],
        (*scene.world_color, count),
        np.zeros((6, 4)) if view.clip_planes is None else view.clip_planes,
        lights,
    )
    return b"".join(np.asarray(part, np.float32).tobytes() for part in parts)


_NONE = (0, 0, 0, 0)


def _is_srgb(texture: Texture | None) -> bool:
    return texture is not None and texture.tagged_srgb


def _texture_rows(texture: Texture | None) -> list[tuple[float, ...]]:
    if texture is None:
        return [_NONE, _NONE]
    return [(*texture.transform[:3], texture.wrap), (*texture.transform[3:], texture.nearest)]


def _headlight(view_to_world: Floats) -> Light:
    # From over the left shoulder: a light exactly at the eye flattens every shape.
    matrix = np.eye(4)
    matrix[:, 2] = view_to_world @ (-0.3, 0.4, 1.0, 0.0)
    return Light("Headlight", LightKind.SUN, matrix, (2.5, 2.5, 2.5))
