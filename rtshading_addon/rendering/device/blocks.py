"""Packs plain data into the uniform blocks of glsl/lib/blocks.glsl."""

import math
from collections.abc import Sequence

import numpy as np
from gpu.types import GPUUniformBuf

from ...core.arrays import Floats, unit
from ...core.models.models import MAX_PARAMETERS
from ...core.sampling import pixel_samples, spread_out
from ...core.scene.materials import Color, Material, NormalMap, Texture
from ...core.scene.reading import MAX_IMAGES, Reading, typical
from ...core.scene.scene import MAX_LIGHTS, Light, LightKind, View
from ...core.scene.sky import MAX_SUNS
from .uploads import uniform_block

LIGHT_ROWS = MAX_LIGHTS + MAX_SUNS
SHADOW_ROWS = 100  # as many as fit the 16 KiB that every driver allows a block
MAX_SKY_MAPS = 256
_NONE = (0, 0, 0, 0)
_MAPS = ("gloss_image", "normal_image", "height_image", "overlay_image")


def material_block(material: Material, reading: Reading | None = None) -> GPUUniformBuf:
    reading, relief, optics, maps = (
        reading or Reading(material),
        material.relief,
        material.optics,
        material.maps,
    )
    inputs = reading.inputs.values()
    return uniform_block(
        (*typical(reading.inputs["base_color"]), material.from_material),
        _normal_row(material.normal_map),
        _normal_row(reading.coat_normal),
        (relief.scale, relief.offset, relief.fade_distance, relief.self_shadow) if relief else _NONE,
        (0, optics.reflection, optics.refraction, optics.blur) if optics else _NONE,
        (*optics.ior, optics.overlay_strength) if optics else _NONE,
        (*optics.approximate_fresnel, 1, 0) if optics and optics.approximate_fresnel else _NONE,
        (material.term_scale, 0, 0, 0),
        [_texture_rows(texture) for texture in (*map(maps.get, _MAPS), *reading.images)],
        np.zeros((MAX_IMAGES - len(reading.images), 12)),
        [(*typical(each), 0) for each in inputs],
        [(*each.scale, 0) for each in inputs] if reading.wiring else np.zeros((len(inputs), 4)),
        [(*each.offset, each.cutoff or 0) for each in inputs]
        if reading.wiring
        else np.zeros((len(inputs), 4)),
        [(*value, 0) if isinstance(value, tuple) else (value, 0, 0, 0) for value in material.values],
        np.zeros((MAX_PARAMETERS - len(material.values), 4)),
    )


def light_rows(lights: Sequence[Light]) -> Floats:
    rows = np.zeros((len(lights), 7, 4), np.float32)
    for light, row in zip(lights, rows, strict=True):
        cone = math.cos(light.cone_angle / 2)
        row[0] = (*light.matrix[:3, 3], light.kind)
        row[1] = (*light.intensity, cone)
        row[2] = (*light.falloff, (1 - cone) * light.cone_blend)
        axes = light.matrix[:3, :3].T
        row[3:6, :3] = np.linalg.pinv(axes.T) if light.kind == LightKind.SPOT else unit(axes)
        row[5, 3], row[6, 3] = light.of_world, light.radius
        if light.has_area:
            row[6, :3] = (light.size[0] / 2, light.size[1] / 2, light.is_round)
            half = max(light.spread / 2, 1e-3)
            row[1:3, 3] = (math.tan(half), 1 / (math.tan(half) - half)) if half < 1.57 else (0, 0)
    return rows


def sample_point(view: View) -> Floats:
    """In the unit square, and in another order than the samples' places in the pixel."""
    return pixel_samples(view.samples)[spread_out(view.sample, view.samples, 0.41)]


def frame_block(world: Color, lights: Floats, view: View, height: int) -> GPUUniformBuf:
    return uniform_block(
        view.world_to_clip.T,
        view.view_to_world[:, 3 if view.is_perspective else 2],
        -view.world_to_view[2],
        (*world, len(lights)),
        (*(view.backdrop or (0, 0, 0)), view.seed),
        (*view.shift, 2 / (view.projection[1, 1] * height), 0),
        (*sample_point(view), 1 / view.samples, view.sample),
        np.zeros((6, 4)) if view.clip_planes is None else view.clip_planes,
        lights,
        np.zeros((LIGHT_ROWS - len(lights), 7, 4), np.float32),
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


def _normal_row(normals: NormalMap | None) -> tuple[float, ...]:
    return (
        (normals.space, normals.strength, 1 - 2 * normals.flip_green, normals.two_channel)
        if normals
        else _NONE
    )
