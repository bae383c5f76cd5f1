"""Reads a world's nodes where they are provably plain: one colour, or one environment image."""

from dataclasses import dataclass, replace
from typing import cast

import numpy as np
from bpy.types import ShaderNodeTexEnvironment, ShaderNodeTexImage, World

from ...core.scene.looks import Evaluated, Plain
from ...core.scene.materials import Color, Texture
from .arithmetic import NotPlain, require
from .graph import Graph, Place, output_node
from .notices import fault_of
from .plain import PlainReader
from .revision import revision_of
from .shaders import surface_of
from .textures import MISSING, coordinates, node_texture


@dataclass(frozen=True)
class PlainSky:
    color: Color  # multiplies the image, if there is one
    texture: Texture | None = None
    projection: str = "EQUIRECTANGULAR"
    rotation: tuple[Color, ...] = ((1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0))  # world to image


@dataclass(frozen=True)
class Sky:
    light: PlainSky | Evaluated
    camera_sees_another: bool = False  # a Light Path node tells the two apart; both then need Cycles
    notices: tuple[str, ...] = ()


def read_sky(world: World) -> Sky:
    graph, output = Graph(), output_node(world)
    if output is None:
        red, green, blue = world.color[:]
        return Sky(PlainSky((red, green, blue)))
    surface = Place(output.inputs["Surface"])
    nodes = [each for each in graph.upstream([surface]) if each.socket.is_output and not each.node.mute]
    faults = [fault_of(each) for each in nodes if each.node.type in ("TEX_IMAGE", "TEX_ENVIRONMENT", "GROUP")]
    if volume := graph.source(Place(output.inputs["Volume"])):
        faults.append(f'the volume of node "{volume.node.name}" is left out')
    notices = tuple(f'World "{world.name}": {fault}' for fault in dict.fromkeys(faults) if fault)
    tells_rays_apart = any(each.node.type == "LIGHT_PATH" for each in nodes)
    try:
        require(not tells_rays_apart)
        reader = _SkyReader(graph)
        value = reader.value(surface_of(graph, output).emission)
        require(value.channel == Plain().channel and not any(value.offset) and value.cutoff is None)
        return Sky(replace(reader.sky, color=value.scale, texture=value.texture), notices=notices)
    except NotPlain:
        return Sky(Evaluated(revision_of(graph, [surface])), tells_rays_apart, notices)


class _SkyReader(PlainReader):
    sky = PlainSky((1.0, 1.0, 1.0))

    def output(self, output: Place) -> Plain:
        require(output.node.type not in ("TEX_IMAGE", "VERTEX_COLOR"))
        if output.node.type != "TEX_ENVIRONMENT":
            return super().output(output)
        node = cast(ShaderNodeTexEnvironment, output.node)
        texture = node_texture(cast(ShaderNodeTexImage, node))
        if texture is None or node.image is None:
            return MISSING
        source, matrix = coordinates(self._graph, output, self.constant)
        require(source is None or (source.node.type, source.socket.identifier) == ("TEX_COORD", "Generated"))
        require(not matrix[:3, 3].any() and np.linalg.det(matrix) and self.sky.texture is None)
        self._unbounded.add(texture.image)
        self.sky = PlainSky(
            self.sky.color, texture, node.projection, tuple(map(tuple, matrix[:3, :3].tolist()))
        )
        return Plain(texture=texture)
