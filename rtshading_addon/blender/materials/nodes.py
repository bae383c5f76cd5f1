"""Finds the colour, the normal map and the cut-out in a material's nodes."""

import math
from dataclasses import dataclass, replace
from typing import Any

from ...core.scene.materials import BaseColor, Color, NormalMap, Space, Texture, Wrap
from .. import compat
from ..images import image_texture


@dataclass(frozen=True)
class Look:
    base: BaseColor = BaseColor()
    normal_map: NormalMap | None = None
    alpha_cutoff: float | None = None
    cull_back_faces: bool = False


def read_look(material: Any) -> Look:
    if material is None:
        return Look()
    shader = surface_shader(material)
    if shader is None:
        return Look(BaseColor(material.diffuse_color[:3]), cull_back_faces=material.use_backface_culling)
    base = base_color(shader.inputs.get("Base Color") or shader.inputs["Color"])
    return Look(
        base=base,
        normal_map=_normal_map(shader.inputs.get("Normal")),
        alpha_cutoff=_alpha_cutoff(shader.inputs.get("Alpha")) if base.texture else None,
        cull_back_faces=material.use_backface_culling,
    )


def multiply(a: Any, b: Any) -> Color:
    return (a[0] * b[0], a[1] * b[1], a[2] * b[2])


def surface_shader(owner: Any) -> Any:
    """The Principled BSDF that feeds the output, or else the first shader with a colour."""
    tree = compat.node_tree(owner)
    output = tree and (tree.get_output_node("EEVEE") or tree.get_output_node("CYCLES"))
    shaders = upstream(output.inputs["Surface"], "SHADER") if output else []
    coloured = [node for node in shaders if "Color" in node.inputs and node.type != "BSDF_TRANSPARENT"]
    return next((node for node in shaders if node.type == "BSDF_PRINCIPLED"), next(iter(coloured), None))


def _source(socket: Any) -> Any:
    """The node that feeds a socket, past reroutes and muted nodes."""
    while socket is not None and socket.is_linked:
        link = socket.links[0]
        node = link.from_node
        if link.is_muted or not link.is_valid:
            return None
        if node.type == "REROUTE":
            socket = node.inputs[0]
        elif node.mute:
            socket = next(
                (way.from_socket for way in node.internal_links if way.to_socket == link.from_socket), None
            )
        else:
            return node
    return None


def upstream(socket: Any, kind: str) -> list[Any]:
    """The nodes behind a socket along sockets of one type, nearest first."""
    found, sockets = [], [socket]
    for waiting in sockets:
        if (node := _source(waiting)) and node not in found:
            found.append(node)
            sockets += [inlet for inlet in node.inputs if inlet.type == kind and inlet.enabled]
    return found


def base_color(socket: Any) -> BaseColor:
    node = _source(socket)
    if node is None:
        return BaseColor(socket.default_value[:3])
    if node.type == "RGB":
        return BaseColor(node.outputs[0].default_value[:3])
    if node.type == "TEX_IMAGE":
        return BaseColor(texture=_node_texture(node))
    if node.type == "TEX_ENVIRONMENT":
        return BaseColor()
    if node.type == "VERTEX_COLOR":
        return BaseColor(attribute=node.layer_name)
    if node.type == "ATTRIBUTE":
        return BaseColor(attribute=node.attribute_name)

    colors = [inlet for inlet in node.inputs if inlet.type == "RGBA" and inlet.enabled]
    if getattr(node, "blend_type", "") == "MULTIPLY" and len(colors) == 2:
        a, b = map(base_color, colors)
        if _source(node.inputs[0]) is None and not b.texture and b.attribute is None:
            share = node.inputs[0].default_value
            return replace(a, color=multiply(a.color, [1 + share * (channel - 1) for channel in b.color]))
        attribute = b.attribute if a.attribute is None else a.attribute
        return BaseColor(multiply(a.color, b.color), a.texture or b.texture, attribute)
    # Any other node is not evaluated: the colour that goes into it stands for it.
    linked = next((inlet for inlet in colors if inlet.is_linked), None)
    return base_color(linked) if linked else BaseColor(socket.default_value[:3])


def _node_texture(node: Any) -> Texture | None:
    texture = image_texture(node.image)
    if texture is None:
        return None
    wrap = Wrap[node.extension]
    texture = replace(texture, wrap=wrap, nearest=node.interpolation == "Closest")
    for source in upstream(node.inputs["Vector"], "VECTOR"):
        if source.type == "UVMAP":
            texture = replace(texture, uv_map=source.uv_map)
        elif source.type == "MAPPING":
            texture = replace(texture, transform=_uv_transform(source))
    return texture


def _uv_transform(mapping: Any) -> Any:
    moves = mapping.vector_type in ("POINT", "TEXTURE")
    x, y, _ = mapping.inputs["Location"].default_value if moves else (0.0, 0.0, 0.0)
    width, height, _ = mapping.inputs["Scale"].default_value
    angle = mapping.inputs["Rotation"].default_value[2]
    cos, sin = math.cos(angle), math.sin(angle)
    if mapping.vector_type != "TEXTURE":
        return (cos * width, -sin * height, x, sin * width, cos * height, y)
    u, v = (1 / size if size else 0.0 for size in (width, height))
    return (cos * u, sin * u, -(cos * x + sin * y) * u, -sin * v, cos * v, (sin * x - cos * y) * v)


def _normal_map(socket: Any) -> NormalMap | None:
    node = next((node for node in upstream(socket, "VECTOR") if node.type == "NORMAL_MAP"), None)
    texture = node and base_color(node.inputs["Color"]).texture
    if not texture:
        return None
    return NormalMap(
        texture=replace(texture, uv_map=texture.uv_map or node.uv_map),
        space=Space[node.space.removeprefix("BLENDER_")],
        strength=node.inputs["Strength"].default_value,
        flip_green=compat.is_directx(node),
    )


def _alpha_cutoff(socket: Any) -> float | None:
    nodes = upstream(socket, "VALUE")
    if not any(node.type == "TEX_IMAGE" for node in nodes):
        return None
    tests = (
        node for node in nodes if node.type == "MATH" and node.operation in ("LESS_THAN", "GREATER_THAN")
    )
    return next((node.inputs[1].default_value for node in tests), 0.5)
