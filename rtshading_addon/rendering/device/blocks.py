"""Packs plain data into the uniform blocks of glsl/lib/blocks.glsl."""

import math
from collections.abc import Sequence

import numpy as np
from gpu.types import GPUUniformBuf

from ...core.arrays import Floats, unit
from ...core.models.models import MAX_PARAMETERS
from ...core.scene.materials import Color, Material, Texture
from ...core.scene.scene import MAX_LIGHTS, Light, LightKind, Scene, View
from .uploads import uniform_block

_NONE = (0, 0, 0, 0)
_MAPS = ("color_image", "gloss_image", "normal_image", "height_image", "overlay_image")


def material_block(material: Material) -> GPUUniformBuf:
    normal, relief, optics, textures = (
        material.normal_map,
        material.relief,
        material.optics,
        material.textures,
    )
    return uniform_block(
        (*material.base.color, material.alpha_cutoff or 0),
        (normal.space, normal.strength, 1 - 2 * normal.flip_green, normal.two_channel) if normal else _NONE,
        (relief.scale, relief.offset, relief.fade_distance, relief.self_shadow) if relief else _NONE,
        (0, optics.reflection, optics.refraction, optics.blur) if optics else _NONE,
        (*optics.ior, optics.overlay_strength) if optics else _NONE,
        (*optics.approximate_fresnel, 1, 0) if optics and optics.approximate_fresnel else _NONE,
        (material.term_scale, 0, 0, 0),
        [_texture_rows(textures.get(name)) for name in _MAPS],
        [(*value, 0) if isinstance(value, tuple) else (value, 0, 0, 0) for value in material.values],
        [_NONE] * (MAX_PARAMETERS - len(material.values)),
    )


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


def frame_block(scene: Scene, lights: Floats, view: View, height: int) -> GPUUniformBuf:
    count = len(scene.lights)
    if not count and view.headlight:
        lights, count = light_rows([_headlight(view.view_to_world)]), 1
    return uniform_block(
        view.world_to_clip.T,
        view.view_to_world[:, 3 if view.is_perspective else 2],
        -view.world_to_view[2],
        (*scene.world.color, count),
        (*(view.backdrop or (0, 0, 0)), view.seed),
        (*view.shift, 2 / (view.projection[1, 1] * height), 0),
        np.zeros((6, 4)) if view.clip_planes is None else view.clip_planes,
        lights,
    )


def cube_block(
    tint: Color,
    rotation: Sequence[Color] | None = None,
    centre: Floats | None = None,
    box: Floats | None = None,
) -> GPUUniformBuf:
    turn = np.eye(4)
    turn[:3, :3] = rotation or np.eye(3)
    room = (_NONE, np.eye(4)) if box is None or centre is None else ((*centre, 1), box.T)
    return uniform_block(turn.T, (*tint, 0), *room)


def _texture_rows(texture: Texture | None) -> list[tuple[float, ...]]:
    if texture is None:
        return [_NONE] * 3
    placement = texture.placement
    return [(*placement[:3], 0), (*placement[3:], 0), (texture.wrap, texture.nearest, texture.tagged_srgb, 0)]


def _headlight(view_to_world: Floats) -> Light:
    # From over the left shoulder: a light exactly at the eye flattens every shape.
    matrix = np.eye(4)
    matrix[:, 2] = view_to_world @ (-0.3, 0.4, 1.0, 0.0)
    return Light("Headlight", LightKind.SUN, matrix, (2.5, 2.5, 2.5))
