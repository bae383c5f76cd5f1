"""Surfaces whose normals are known in closed form, and a look at a baked low mesh."""

import bpy
import numpy as np

from rtshading_addon import api
from tests.helpers import centres, degrees_between, unit
from tools import shapes


def waves(x, y):
    return 0.04 * np.sin(4 * x + 1) * np.cos(3 * y) + 0.02 * x


def normals_of(height, x, y, step=1e-5):
    slopes = (height(x - step, y) - height(x + step, y), height(x, y - step) - height(x, y + step))
    return unit(np.stack([*slopes, np.full_like(x, 2 * step)], axis=-1))


def wavy_pair():
    return shapes.sheet("low"), shapes.sheet("high", waves, 96)


def decoded(texels):
    return 2 * texels - 1


def wave_error(texels):
    """Degrees at each texel. The rim, where a mesh's smooth normals are one-sided, is left out."""
    return degrees_between(decoded(texels), normals_of(waves, *centres(len(texels))))[1:-1, 1:-1]


def tilt(result):
    return degrees_between(decoded(result.maps["NORMAL"]), (0, 0, 1))


def bake(low, *highs, size=32, samples=1, **options):
    return api.bake(low, highs, size=size, samples=samples, **options)


def heights(low, *highs, **options):
    return bake(low, *highs, maps=["HEIGHT"], **options).maps["HEIGHT"]


def level(name, height, *, scale=1.0, facing_down=False):
    made = shapes.sheet(name, lambda x, y: height)
    made.scale = (scale, scale, 1)
    if facing_down:
        made.data.flip_normals()
    return made


def run_bake(low, *highs, **settings):
    """As the panel's Bake button does it. Gives the images by map."""
    for name, value in {"size": 32, "samples": "1", **settings}.items():
        setattr(bpy.context.scene.rtshading.bake, name, value)
    shapes.select(low, *highs)
    assert bpy.ops.rtshading.bake() == {"FINISHED"}
    return {record.name: record.image for record in low.rtshading.baked}
