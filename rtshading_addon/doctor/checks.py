"""Each check sets a stage, and gives what came out and what its formula says."""

import math
from collections.abc import Callable
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import cast

import bpy
import numpy as np
from numpy.typing import ArrayLike

from .. import api
from ..blender import compat
from ..blender.draw.gpu_context import require_gpu_context
from ..blender.draw.resources import resources
from ..blender.images import read_pixels
from ..rendering.device.target import Target
from ..rendering.passes.composite import composite, remove_background
from .stage import SLANT, Stage

Outcome = tuple[ArrayLike, ArrayLike]
_NL, _NH = math.cos(SLANT), math.cos(SLANT / 2)  # the eye is on the normal, so v·h is n·h too
_SKY = 0.5
_LAMBERT = "vec3 radiance(Parameters p, vec3 color, Directions d) { return color * d.nl * d.nl / PI; }"


def _model(expected: float, stage: Stage, **settings: object) -> Outcome:
    stage.sun()
    stage.shade(**{"diffuse": 0.5, "specular": 0.5, "shininess": 8, **settings})  # type: ignore[arg-type]
    return stage.seen(), expected


def _cook_torrance() -> float:
    """At a roughness of 0.3 no facet shadows another here, and Fresnel's term is still 0.04."""
    facets = math.exp((_NH**2 - 1) / (_NH * 0.3) ** 2) / (0.3**2 * _NH**4)
    return 0.5 * _NL + 0.5 * 0.04 * facets / 4


def _ashikhmin() -> float:
    matte = 0.25 * 28 / 23 * (1 - (1 - _NL / 2) ** 5) * (1 - 0.5**5)
    return _NL * (matte + 9 / 8 * _NH**8 * 0.5 / _NH)


def _own_model(stage: Stage) -> Outcome:
    return _model(_NL**2, stage, model="CUSTOM", custom_text=stage.text(_LAMBERT))


def _texture(stage: Stage) -> Outcome:
    color = (0.8, 0.4, 0.2)
    node = cast(bpy.types.ShaderNodeTexImage, stage.paint(stage.sheet, "ShaderNodeTexImage"))
    node.image = stage.image([[color] * 4] * 4)
    stage.sun()
    stage.shade()
    return stage.seen(), np.multiply(color, _NL)


def _shadow(method: str, light: Callable[[Stage], None], stage: Stage) -> Outcome:
    light(stage)
    stage.shade(planar_receiver=True)
    stage.scene.rtshading.shadows, stage.scene.rtshading.shadow_resolution = method, "256"
    caster = stage.square(0.6, (math.tan(SLANT), 0, 1))
    shadowed = stage.seen()
    caster.location.y = 0.8
    return (shadowed, stage.seen()), [[0.0], [_NL]]


def _normal_map(stage: Stage) -> Outcome:
    towards_light = np.array([math.sin(SLANT), 0, _NL])
    stage.sun()
    stage.shade(normal_map=stage.image([[towards_light / 2 + 0.5] * 4] * 4))
    return stage.seen(), 1.0


def _relief(stage: Stage, **settings: object) -> Outcome:
    """A ramp that falls by 0.4 over the sheet's 2, towards the light."""
    ramp = np.tile(1 - (np.arange(64) + 0.5) / 64, (64, 1))[..., None]
    stage.sun()
    stage.shade("PHONG", height_map=stage.image(ramp), height_scale=0.4, subdivisions=3, **settings)
    return stage.seen(), math.cos(SLANT - math.atan(0.2))


def _in_even_light(expected: float, stage: Stage, light: str = "AMBIENT", **settings: object) -> Outcome:
    """What absorbs nothing shows the sky's radiance."""
    stage.sky(_SKY)
    stage.scene.rtshading.environment_light = light
    stage.shade("PHONG", **settings)
    return stage.seen(), expected


def _plots(stage: Stage) -> Outcome:
    stage.shade(diffuse=0.5)
    return np.median(api.plots(stage.sheet).albedo), 0.5


def _bake(stage: Stage) -> Outcome:
    high = stage.square(4.0)
    high.rotation_euler.y = 0.2
    result = api.bake(stage.sheet, [high], size=16)
    with TemporaryDirectory() as folder:
        [file] = api.save_maps(result, Path(folder, "é"), "check")
        image = bpy.data.images.load(str(file.path))
        image.colorspace_settings.is_data = True
        read = read_pixels(image)
    tilted = np.array([math.sin(0.2), 0, math.cos(0.2)])
    return (result.maps["NORMAL"][8, 8], read[8, 8, :3]), tilted / 2 + 0.5


def _bake_nodes(stage: Stage) -> Outcome:
    high = stage.square(2.0, (0, 0, 0.01))
    checker = stage.paint(high, "ShaderNodeTexChecker")
    for name in ("Color1", "Color2"):
        checker.inputs[name].default_value = (0.6, 0.3, 0.1, 1)
    return api.bake(stage.sheet, [high], maps=["BASE_COLOR"], size=16).maps["BASE_COLOR"][8, 8], (
        0.6,
        0.3,
        0.1,
    )


def _principled(stage: Stage, samples: int = 1, **inputs: float) -> Outcome:
    """A white material under an even sky, which it must neither brighten nor darken."""
    color = stage.paint(stage.sheet, "ShaderNodeRGB").outputs[0]
    color.default_value, shader = (1, 1, 1, 1), color.links[0].to_node
    for name, value in inputs.items():
        shader.inputs[name.replace("_", " ").title()].default_value = value
    stage.sky(_SKY)
    stage.scene.rtshading.environment_light = "MODEL"
    stage.shade("PRINCIPLED", from_material=True, specular=1.0)
    return stage.seen(samples), _SKY


def _area_light(stage: Stage) -> Outcome:
    stage.lamp("AREA")
    stage.shade()
    return stage.seen(), _NL


def _over_the_viewport(stage: Stage) -> Outcome:
    """A half clear picture over grey, in each way that the viewport lays it there."""
    require_gpu_context(stage.scene.name)
    programs, picture, found = resources().renderer.programs, Target(8, 8, "RGBA16F"), []
    with picture.framebuffer.bind():
        picture.framebuffer.clear(color=(0.25, 0.25, 0.25, 0.5), depth=0.5)
    for with_points, on_top in ((not compat.FRAGMENT_DEPTH, False), (False, True)):
        screen = Target(4, 4, "RGBA32F")
        with screen.framebuffer.bind():
            screen.framebuffer.clear(color=(0.5, 0.5, 0.5, 1.0), depth=1.0)
            remove_background(programs, picture, (0.0, 0.0, 0.0))
            composite(programs, picture, with_points=with_points, on_top=on_top)
        found.append(screen.read()[2, 2, :3])
    return found, 0.5


_PHONG = 0.5 * _NL + 0.5 * _NL**8
CHECKS: dict[str, Callable[[Stage], Outcome]] = {
    "Phong": partial(_model, _PHONG),
    "Blinn-Phong": partial(_model, 0.5 * _NL + 0.5 * _NH**8, model="BLINN_PHONG", normalized=False),
    "Banks": partial(_model, _NL * (0.5 * _NL + 0.5 * _NL**8), model="BANKS", diffuse_power=1),
    "Cook-Torrance": partial(
        _model, _cook_torrance(), model="COOK_TORRANCE", roughness=0.3, ior=1.5, normalized=True
    ),
    "Ashikhmin-Shirley": partial(
        _model, _ashikhmin(), model="ASHIKHMIN", shininess_tangent=8, shininess_bitangent=8
    ),
    "Principled": _principled,
    "Own model": _own_model,
    "Gouraud": partial(_model, _PHONG, technique="GOURAUD"),
    "Lookup textures": partial(_model, _PHONG, technique="LOOKUP"),
    "Normalisation cubemap": partial(_model, _PHONG, technique="CUBE_NORMALIZED"),
    "Textures": _texture,
    "Sun's shadow": partial(_shadow, "MAP", Stage.sun),
    "Soft shadow": partial(_shadow, "MAP", partial(Stage.sun, angle=0.05)),
    "Lamp's shadow": partial(_shadow, "MAP", Stage.lamp),
    "Planar shadow": partial(_shadow, "PLANAR", Stage.sun),
    "Normal map": _normal_map,
    "Bump": partial(_relief, detail="BUMP"),
    "Parallax": partial(_relief, detail="PARALLAX"),
    "Silhouettes": partial(_relief, detail="PARALLAX", silhouettes=True),
    "Displace": partial(_relief, detail="DISPLACE"),
    "Ambient light": partial(_in_even_light, _SKY, ambient=1.0),
    "Environment light": partial(_in_even_light, _SKY, light="MODEL", ambient=1.0),
    "Sampled environment": partial(_principled, samples=32, metallic=1.0, roughness=0.3),
    "Coat and sheen": partial(_principled, coat_weight=1.0, sheen_weight=1.0),
    "Transmission": partial(_principled, transmission_weight=1.0, roughness=0.0),
    "Alpha": partial(_principled, alpha=0.5),
    "Area light": _area_light,
    "Metal surface": partial(_in_even_light, _SKY, surface="METAL"),
    "Glass": partial(_in_even_light, _SKY, surface="GLASS"),
    "Live cubemap": partial(_in_even_light, _SKY, surface="METAL", live=True, live_size="128"),
    "Viewport": _over_the_viewport,
    "Plots": _plots,
    "Bake and save": _bake,
    "Bake shader nodes": _bake_nodes,
}
