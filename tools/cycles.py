"""Cycles, as the peer of the benchmarks and the reference of the tests."""

import tempfile
from typing import Any, cast

import bpy
from bpy.types import Object

from rtshading_addon.blender import compat
from rtshading_addon.blender.images import read_pixels
from rtshading_addon.core.arrays import Floats

from . import shapes


def bake(
    low: Object,
    highs: list[Object],
    size: int,
    *,
    reach: float,
    samples: int = 1,
    kind: str = "NORMAL",
    **options: Any,
) -> Floats:
    """(size, size, 3). Rays start `reach` outside the low mesh, and go as far inside."""
    scene = bpy.context.scene
    scene.render.engine, scene.cycles.samples = "CYCLES", samples
    image = bpy.data.images.new("Cycles", size, size, float_buffer=True, is_data=True)
    material = bpy.data.materials.new("Cycles")
    nodes = compat.ensure_node_tree(material).nodes
    node = nodes.active = cast(bpy.types.ShaderNodeTexImage, nodes.new("ShaderNodeTexImage"))
    node.image, node.select = image, True
    low.data.materials.append(material)
    shapes.select(low, *highs)
    options = {"type": kind, "margin": 16, **options}
    bpy.ops.object.bake(
        use_selected_to_active=True, cage_extrusion=reach, max_ray_distance=2 * reach, **options
    )
    pixels = read_pixels(image)
    low.data.materials.pop()
    bpy.data.batch_remove((image, material))
    return pixels[..., :3]


def render(size: int, samples: int = 16, *, bounces: int = 0, sharp: bool = True) -> Floats:
    """(size, size, 4) through the scene's camera. `sharp` samples each pixel's centre; else its square."""
    scene = bpy.context.scene
    scene.render.engine = "CYCLES"
    scene.render.resolution_x = scene.render.resolution_y = size
    settings = scene.cycles
    settings.samples, settings.use_denoising, settings.use_adaptive_sampling = samples, False, False
    settings.max_bounces = settings.glossy_bounces = settings.transmission_bounces = bounces
    settings.sample_clamp_indirect = settings.blur_glossy = 0
    settings.pixel_filter_type, settings.filter_width = ("GAUSSIAN", 0.01) if sharp else ("BOX", 1.0)
    scene.render.image_settings.file_format = "OPEN_EXR"
    with tempfile.TemporaryDirectory() as folder:
        scene.render.filepath = f"{folder}/render.exr"
        bpy.ops.render.render(write_still=True)
        image = bpy.data.images.load(scene.render.filepath)
        pixels = read_pixels(image)
    bpy.data.images.remove(image)
    return pixels
