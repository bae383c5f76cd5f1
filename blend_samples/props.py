"""What the samples are made of. Modifiers do the smoothing, to keep the files small."""

from collections.abc import Sequence
from typing import cast

import bpy
import numpy as np
from mathutils import Matrix

from rtshading_addon.baking.files.encoding import Encoding
from rtshading_addon.baking.files.outputs import single_output
from rtshading_addon.baking.kinds import Content
from rtshading_addon.blender import compat
from rtshading_addon.blender.files.map_images import store_maps
from rtshading_addon.blender.types import Object, Scene
from rtshading_addon.core.arrays import Floats
from rtshading_addon.core.images.pixels import blur
from rtshading_addon.core.models.presets import PRESETS
from tools import shapes

Place = Sequence[float]


def smoothed(owner: Object, levels: int = 2) -> Object:
    modifier = cast(bpy.types.SubsurfModifier, owner.modifiers.new("Subdivision", "SUBSURF"))
    modifier.levels = modifier.render_levels = levels
    owner.data.shade_smooth()
    return owner


def joined(first: Object, *others: Object) -> Object:
    shapes.select(first, *others)
    bpy.ops.object.join()
    return first


def along(rows: Sequence[Place] | Floats, share: Floats) -> list[Floats]:
    """Each column of a table whose rows are spread evenly from 0 to 1."""
    return [np.interp(share, np.linspace(0, 1, len(rows)), column) for column in np.transpose(rows)]


def ball(name: str, place: Place, radius: float = 1.0) -> Object:
    mesh = bpy.data.meshes.get("Sphere")
    made = shapes.add(name, mesh, place) if mesh else shapes.sphere(name, location=place)
    made.scale = (radius,) * 3
    return made


def primitive(kind: str, place: Place, **options: object) -> Object:
    getattr(bpy.ops.mesh, f"primitive_{kind}_add")(location=place, **options)
    return cast(Object, bpy.context.object)


def ring(place: Place, tilt: float = 0.0) -> Object:
    made = smoothed(shapes.torus("Ring", 24, 10))
    made.location, made.rotation_euler.x = place, tilt
    return made


def wall(name: str, place: Place, size: Place, color: Place, rotation: Place = (0, 0, 0)) -> Object:
    made = shapes.shade(shapes.sheet(name), "PHONG", color=color, specular=0.0, planar_receiver=True)
    made.location, made.scale, made.rotation_euler = place, (*size, 1), rotation
    return made


def floor(color: Place = (0.3, 0.31, 0.34)) -> Object:
    return wall("Floor", (0, 0, 0), (200, 200), color)


def caption(text: str, place: Place, size: float = 0.3, *, upright: bool = False) -> None:
    curve = cast(bpy.types.TextCurve, bpy.data.curves.new(text, "FONT"))
    curve.body, curve.size, curve.align_x = text, size, "CENTER"
    made = shapes.shade(
        shapes.add(text, curve, place), "PHONG", diffuse=1.0, specular=0.0, casts_shadow=False
    )
    made.rotation_euler.x, made.rtshading.receives_shadow = np.pi / 2 if upright else 0.9, False


def preset(owner: Object, name: str, **changes: object) -> Object:
    settings = {**PRESETS[name].settings(), **changes}
    return shapes.shade(owner, str(settings.pop("model")), **settings)


def table(size: Place, place: Place = (0, 0), color: Place = (0.035, 0.035, 0.04)) -> Object:
    """Its top is at 0. `size` is half its width and its depth."""
    made = primitive("cube", (*place, -0.3))
    made.name = "Table"
    made.data.transform(Matrix.Diagonal((*size, 0.3, 1)))
    bevel = cast(bpy.types.BevelModifier, made.modifiers.new("Bevel", "BEVEL"))
    bevel.width, bevel.segments, bevel.harden_normals = 0.05, 3, True
    made.data.shade_smooth()
    return shapes.shade(made, "PHONG", color=color, diffuse=1.0, specular=0.0)


def surround(scene: Scene, hdri: str, strength: float = 1.0, turn: float = 0.0) -> None:
    """With one of Blender's own HDRIs, which lights through each model."""
    settings = scene.rtshading
    settings.environment, settings.viewport_hdri, settings.skybox = "BUNDLED", hdri, True
    settings.environment_light = "MODEL"
    settings.environment_strength, settings.environment_rotation = strength, turn


def studio(scene: Scene, camera: Place, target: Place, lens: float = 50) -> None:
    surround(scene, "INTERIOR", 0.5)
    shapes.light("SUN", (-5, -6, 7), 2.0, angle=0.12, color=(1.0, 0.96, 0.9))
    shapes.camera(camera, target).data.lens = lens


def picture(
    name: str, pixels: Floats, content: Content = Content.FRACTION, layout: str = "PNG8"
) -> bpy.types.Image:
    return store_maps([single_output(name, content, np.atleast_3d(pixels))], "sample", Encoding(layout))[0]


def painted(owner: Object, image: bpy.types.Image) -> Object:
    material = bpy.data.materials.get(image.name) or bpy.data.materials.new(image.name)
    tree = compat.ensure_node_tree(material)
    node = tree.nodes.get("Image Texture") or tree.nodes.new("ShaderNodeTexImage")
    cast(bpy.types.ShaderNodeTexImage, node).image = image
    tree.links.new(node.outputs[0], tree.nodes["Principled BSDF"].inputs["Base Color"])
    owner.data.materials.append(material)
    return owner


def cobbles(size: int = 256) -> tuple[Floats, Floats]:
    """Heights and colours that tile: a stone in each cell of a Voronoi pattern."""
    rng = np.random.default_rng(4)
    seeds = (np.mgrid[:5, :5].T.reshape(-1, 2) + rng.uniform(0.15, 0.85, (25, 2))) / 5
    offsets = (np.mgrid[:size, :size].T[:, :, None] + 0.5) / size - seeds
    distances = np.linalg.norm((offsets + 0.5) % 1 - 0.5, axis=-1)
    first, second = np.moveaxis(np.sort(distances, axis=-1)[..., :2], -1, 0)
    stone, rise = distances.argmin(axis=-1), 1 - np.exp(-np.maximum(second - first - 0.008, 0) * 26)
    heights = blur(rise * rng.uniform(0.75, 1, 25)[stone], 1.6, tiling=True)
    tints = (0.5, 0.36, 0.25) * rng.uniform(0.65, 1.25, (25, 1)) + rng.uniform(0, 0.07, (25, 3))
    return heights / heights.max(), np.where(rise[..., None] > 0.12, tints[stone], (0.2, 0.18, 0.15))
