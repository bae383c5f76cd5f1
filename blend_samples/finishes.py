"""Procedural materials, as an artist would build them from nodes."""

from collections.abc import Mapping
from typing import TypeVar

import bpy
from bpy.types import Material, Node, NodeSocket

from rtshading_addon.blender import compat

from .props import Place

Key = TypeVar("Key", bound=str | int)  # of a node's input


class _Tree:
    def __init__(self, name: str) -> None:
        self.material = bpy.data.materials.new(name)
        self._tree = compat.ensure_node_tree(self.material)
        self.position = self.add("TexCoord").outputs["Object"]

    def add(self, kind: str, inputs: Mapping[Key, object] = {}, **settings: object) -> Node:
        node = self._tree.nodes.new(f"ShaderNode{kind}")
        node.location = (180 * (len(self._tree.nodes) // 2) - 1900, 400 * (len(self._tree.nodes) % 2))
        for name, value in settings.items():
            setattr(node, name, value)
        return self._fed(node, inputs)

    def noise(self, at: NodeSocket, scale: Place, **inputs: float) -> NodeSocket:
        stretched = self.add("Mapping", {"Vector": at, "Scale": scale}).outputs[0]
        return self.add("TexNoise", {"Vector": stretched, "Scale": 1.0, "Detail": 6.0, **inputs}).outputs[0]

    def ramp(self, value: NodeSocket, stops: Mapping[float, Place]) -> NodeSocket:
        node = self.add("ValToRGB", {0: value})
        elements = node.color_ramp.elements  # type: ignore[attr-defined]
        for index, (position, color) in enumerate(stops.items()):
            element = elements[index] if index < 2 else elements.new(position)
            element.position, element.color = position, (*color, 1)
        return node.outputs[0]

    def span(self, value: NodeSocket, old: Place, new: Place) -> NodeSocket:
        return self.add("MapRange", {0: value, 1: old[0], 2: old[1], 3: new[0], 4: new[1]}).outputs[0]

    def finished(self, heights: NodeSocket, depth: float, inputs: Mapping[Key, object]) -> Material:
        bump = self.add("Bump", {"Height": heights, "Distance": depth}).outputs[0]
        self._fed(self._tree.nodes["Principled BSDF"], {**inputs, "Normal": bump})
        return self.material

    def _fed(self, node: Node, inputs: Mapping[Key, object]) -> Node:
        for key, value in inputs.items():
            if isinstance(value, NodeSocket):
                self._tree.links.new(value, node.inputs[key])
            else:
                node.inputs[key].default_value = value
        return node


def oak() -> Material:
    """Each board has its own grain and its own shade."""
    tree = _Tree("Oak")
    geometry = tree.add("NewGeometry")
    board = geometry.outputs["Random Per Island"]
    at = tree.add(
        "VectorMath", {0: board, 1: (37, 11, 23), 2: tree.position}, operation="MULTIPLY_ADD"
    ).outputs[0]
    is_lid = tree.span(
        tree.add("SeparateXYZ", {0: geometry.outputs["Normal"]}).outputs[2], (0.8, 0.9), (0, 1.57)
    )
    at = tree.add("VectorRotate", {"Vector": at, "Angle": is_lid}, rotation_type="Y_AXIS").outputs[0]
    grain = tree.noise(at, (24, 24, 1.1), Roughness=0.68, Distortion=0.9)
    color = tree.ramp(
        grain, {0.3: (0.035, 0.013, 0.005), 0.48: (0.24, 0.095, 0.028), 0.72: (0.45, 0.23, 0.08)}
    )
    shaded = tree.add("HueSaturation", {"Color": color, "Value": tree.span(board, (0, 1), (0.55, 1.25))})
    roughness = tree.span(grain, (0.3, 0.7), (0.8, 0.42))
    return tree.finished(grain, 0.009, {"Base Color": shaded.outputs[0], "Roughness": roughness})


def iron() -> Material:
    tree = _Tree("Rusty Iron")
    rust = tree.noise(tree.position, (5, 5, 8), Roughness=0.72)
    color = tree.ramp(rust, {0.5: (0.36, 0.37, 0.39), 0.56: (0.09, 0.05, 0.03), 0.68: (0.36, 0.11, 0.03)})
    metallic, roughness = tree.span(rust, (0.5, 0.56), (1, 0)), tree.span(rust, (0.42, 0.58), (0.34, 0.85))
    return tree.finished(rust, 0.004, {"Base Color": color, "Metallic": metallic, "Roughness": roughness})
