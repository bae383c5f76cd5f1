"""Reads the image nodes that we can sample just as Cycles does."""

from collections.abc import Callable
from dataclasses import replace
from typing import cast

import numpy as np
from bpy.types import Image, ShaderNodeTexImage
from mathutils import Euler

from ...core.arrays import Floats
from ...core.scene.looks import Channel, Plain
from ...core.scene.materials import Color, Texture, Wrap
from ..images import Images, image_texture
from .arithmetic import ONE, require
from .graph import Graph, Place

MISSING = Plain.of((1.0, 0.0, 1.0))
Constant = Callable[[Place], Color]
_opaque: dict[int, tuple[object, bool]] = {}  # by image, with the revision that was looked at


def node_texture(node: ShaderNodeTexImage) -> Texture | None:
    return image_texture(node.image, user=node.image_user)


def read_image(graph: Graph, output: Place, constant: Constant) -> Plain:
    node = cast(ShaderNodeTexImage, output.node)
    texture, is_alpha = node_texture(node), output.socket.identifier == "Alpha"
    if texture is None or node.image is None:
        return ONE if is_alpha else MISSING
    image = cast(Image, node.image.original)
    if is_alpha and image.alpha_mode == "NONE":
        return ONE
    require(node.projection == "FLAT" and node.interpolation in ("Linear", "Closest"))
    require(is_alpha or _has_plain_colors(image, texture, node.outputs["Alpha"].is_linked))
    source, matrix = coordinates(graph, output, constant)
    uv_map = ""
    if source is not None:
        require(source.socket.identifier == "UV" and not source.setting("from_instancer"))
        require(source.node.type in ("UVMAP", "TEX_COORD"))
        uv_map = str(source.setting("uv_map") or "")
    (a, b, _, c), (d, e, _, f) = matrix[:2].tolist()
    placed = replace(
        texture,
        uv_map=uv_map,
        transform=(a, b, c, d, e, f),
        wrap=Wrap[node.extension],
        nearest=node.interpolation == "Closest",
    )
    return Plain(texture=placed, channel=Channel.ALPHA if is_alpha else Channel.COLOR)


def coordinates(graph: Graph, texture: Place, constant: Constant) -> tuple[Place | None, Floats]:
    """Where a texture node's vector starts, None if its input is open, and the (4, 4) mapping since."""
    hidden = texture.node.texture_mapping  # type: ignore[attr-defined]
    require(hidden.scale[:] == (1, 1, 1) and not any((*hidden.translation, *hidden.rotation)))
    require(hidden.mapping_x + hidden.mapping_y + hidden.mapping_z == "XYZ")
    require(not (hidden.use_min or hidden.use_max))
    matrix, inlet = np.eye(4), texture.inlet("Vector")
    if not graph.feeder(inlet):
        return None, matrix
    while True:
        source = graph.source(inlet)
        require(source and all(each.socket.type == "VECTOR" for each in graph.trace(inlet)))
        assert source is not None
        if source.node.type != "MAPPING":
            return source, matrix
        matrix, inlet = matrix @ _mapping(source, constant), source.inlet("Vector")


def _mapping(node: Place, constant: Constant) -> Floats:
    kind, scale, matrix = node.setting("vector_type"), constant(node.inlet("Scale")), np.eye(4)
    require(kind in ("POINT", "VECTOR") or (kind == "TEXTURE" and all(scale)))
    matrix[:3, :3] = np.array(Euler(constant(node.inlet("Rotation"))).to_matrix()) * scale
    if kind != "VECTOR":
        matrix[:3, 3] = constant(node.inlet("Location"))
    return np.linalg.inv(matrix) if kind == "TEXTURE" else matrix


def _has_plain_colors(image: Image, texture: Texture, uses_alpha: bool) -> bool:
    """Whether the node gives the colours that the image holds, with no other space and no alpha in them."""
    space = image.colorspace_settings
    if not (image.is_float or space.is_data or space.name in ("sRGB", "Linear Rec.709")):
        return False
    if space.is_data or image.alpha_mode in ("CHANNEL_PACKED", "NONE") or image.depth in (8, 24, 96):
        return True
    if uses_alpha and image.alpha_mode == "STRAIGHT" and not image.is_float:
        return True
    if _opaque.get(texture.image, (None,))[0] != texture.revision:
        _opaque[texture.image] = (texture.revision, bool(Images().values(texture)[..., 3].min() >= 1))
    return _opaque[texture.image][1]
