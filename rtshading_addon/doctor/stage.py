"""A scene of its own for one check, which leaves nothing behind in the user's file."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Literal, cast

import bpy
import numpy as np
from numpy.typing import ArrayLike

from .. import api
from ..blender import compat
from ..blender.types import Object, Scene
from ..core.arrays import Floats

SLANT = math.radians(30)  # of the light, towards +X
_NAME = "RT Shading Check"
_KINDS = ("scenes", "objects", "meshes", "lights", "cameras", "worlds", "images", "materials", "texts")


class Stage:
    """`sheet` lies in the middle of a black world, and the camera looks straight down on it."""

    def __init__(self) -> None:
        self.scene = cast(Scene, bpy.data.scenes.new(_NAME))
        self.sheet = self.square(2.0)
        camera = bpy.data.cameras.new(_NAME)
        camera.type, camera.ortho_scale = "ORTHO", 0.2
        self.scene.camera = self._add(camera, (0, 0, 10))

    def square(self, side: float, middle: Sequence[float] = (0, 0, 0)) -> Object:
        corners = np.array([(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)], np.float32)
        mesh = bpy.data.meshes.new(_NAME)
        mesh.from_pydata(((corners - (0.5, 0.5, 0)) * side).tolist(), [], [(0, 1, 2, 3)])
        mesh.uv_layers.new().uv.foreach_set("vector", corners[:, :2].ravel())
        return self._add(mesh, middle)

    def shade(self, model: str = "PHONG", **settings: object) -> None:
        """White and matte, unless the settings say otherwise."""
        for name, value in {"model": model, "diffuse": 1.0, "specular": 0.0, **settings}.items():
            setattr(self.sheet.rtshading, name, value)

    def sun(self, angle: float = 0.0) -> None:
        """A white sheet that faces it shows 1."""
        light = cast(bpy.types.SunLight, bpy.data.lights.new(_NAME, "SUN"))
        light.energy, light.angle = math.pi, angle
        self._add(light).rotation_euler.y = SLANT

    def lamp(self, kind: Literal["POINT", "AREA"] = "POINT") -> None:
        """A small one that lights the middle of the sheet as the sun does."""
        light = cast(bpy.types.PointLight, bpy.data.lights.new(_NAME, kind))
        light.energy, light.shadow_soft_size = (4 if kind == "POINT" else 1) * math.pi**2 * 5**2, 0.0
        self._add(light, (5 * math.sin(SLANT), 0, 5 * math.cos(SLANT))).rotation_euler.y = SLANT

    def sky(self, radiance: float) -> None:
        """The same from all sides, but from a texture."""
        self.scene.world = bpy.data.worlds.new(_NAME)
        tree = compat.ensure_node_tree(self.scene.world)
        node = cast(bpy.types.ShaderNodeTexEnvironment, tree.nodes.new("ShaderNodeTexEnvironment"))
        node.image = self.image(np.full((16, 32), radiance)[..., None])
        background = next(each for each in tree.nodes if each.type == "BACKGROUND")
        tree.links.new(node.outputs[0], background.inputs[0])

    def paint(self, owner: Object, kind: str) -> bpy.types.Node:
        """Gives it a material whose base colour comes from a new node of this kind."""
        material = bpy.data.materials.new(_NAME)
        cast(bpy.types.Mesh, owner.data).materials.append(material)
        tree = compat.ensure_node_tree(material)
        node = tree.nodes.new(kind)
        shader = next(each for each in tree.nodes if each.type == "BSDF_PRINCIPLED")
        tree.links.new(node.outputs[0], shader.inputs["Base Color"])
        return node

    def image(self, values: ArrayLike) -> bpy.types.Image:
        """From (height, width, 1 or 3)."""
        height, width, _ = np.shape(values)
        pixels = np.ones((height, width, 4), np.float32)
        pixels[..., :3] = values
        image = bpy.data.images.new(_NAME, width, height, float_buffer=True, is_data=True)
        image.pixels.foreach_set(pixels.ravel())
        return image

    def text(self, code: str) -> bpy.types.Text:
        text = bpy.data.texts.new(_NAME)
        text.write(code)
        return text

    def seen(self, samples: int = 1) -> Floats:
        return api.render(self.scene, 5, 5, samples=samples)[2, 2, :3]

    def _add(self, data: bpy.types.ID, location: Sequence[float] = (0, 0, 0)) -> Object:
        added = bpy.data.objects.new(_NAME, data)
        added.location = location
        self.scene.collection.objects.link(added)
        return cast(Object, added)


@contextmanager
def new_stage() -> Iterator[Stage]:
    before = _everything()
    try:
        stage = Stage()
        with bpy.context.temp_override(scene=stage.scene, view_layer=stage.scene.view_layers[0]):
            yield stage
    finally:
        bpy.data.batch_remove(_everything() - before)


def _everything() -> set[bpy.types.ID]:
    return {each for kind in _KINDS for each in getattr(bpy.data, kind)}
