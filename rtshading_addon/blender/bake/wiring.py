"""Wires baked maps into Principled materials, for EEVEE, Cycles and the glTF exporter."""

from collections.abc import Mapping, Sequence
from typing import Any

import bpy

from .. import compat
from ..materials.nodes import surface_shader

# The exporter finds the occlusion map by how this name starts. The importer needs the bare name for itself.
_GLTF_GROUP = "glTF Material Output (RT Shading)"


def wire(lows: Sequence[tuple[Any, str]], asset: str, images: Mapping[str, Any], space: str) -> None:
    """`lows` are objects with the UV map that each was baked on."""
    meshes = {low.data for low, _ in lows}
    foreign = {
        slot.material
        for other in bpy.data.objects
        if other.data not in meshes
        for slot in other.material_slots
    }
    own: dict[tuple[Any, str], Any] = {}
    for low, uv_map in lows:
        if not low.material_slots:
            low.data.materials.append(None)
        for slot in low.material_slots:
            key = (slot.material, uv_map)
            if key not in own:
                # These maps fit one UV layout: any other user of the material keeps it as it was.
                taken = slot.material in foreign or slot.material in own.values()
                material = _own_material(slot.material, asset, taken)
                own[key] = own[material, uv_map] = material
                _Wiring(material, uv_map).connect(images, space)
            slot.material = own[key]


def _own_material(material: Any, asset: str, taken: bool) -> Any:
    if material is None:
        return bpy.data.materials.new(asset)
    return material.copy() if taken or material.library else material


class _Wiring:
    def __init__(self, material: Any, uv_map: str) -> None:
        self._tree = compat.ensure_node_tree(material)
        self._uv_map = uv_map
        self._output = self._tree.get_output_node("EEVEE") or self._tree.nodes.new("ShaderNodeOutputMaterial")
        self._shader = surface_shader(material)
        if self._shader is None or "Normal" not in self._shader.inputs:
            self._shader = self._tree.nodes.new("ShaderNodeBsdfPrincipled")
            self._tree.links.new(self._shader.outputs[0], self._output.inputs["Surface"])

    def connect(self, images: Mapping[str, Any], space: str) -> None:
        link, inputs = self._tree.links.new, self._shader.inputs
        if color := images.get("BASE_COLOR") or images.get("VERTEX_COLOR"):
            link(self._texture("Base Color", color, 0), inputs.get("Base Color") or inputs["Color"])
        if normals := images.get("NORMAL_OPENGL") or images.get("NORMAL"):
            node = self._node("ShaderNodeNormalMap", "Normal Map", 1, 1)
            node.space, node.uv_map = space, self._uv_map
            link(self._texture("Normal", normals, 1), node.inputs["Color"])
            link(node.outputs[0], inputs["Normal"])
        if occlusion := images.get("AO"):
            node = self._node("ShaderNodeGroup", "glTF Output", 1, 2)
            node.node_tree = _gltf_group()
            link(self._texture("Occlusion", occlusion, 2), node.inputs["Occlusion"])
        if height := images.get("HEIGHT"):
            [black], [white] = height["rtshading_black"], height["rtshading_white"]
            node = self._node("ShaderNodeDisplacement", "Displacement", 1, 3)
            node.space = "WORLD"
            node.inputs["Scale"].default_value = white - black
            node.inputs["Midlevel"].default_value = -black / (white - black)
            link(self._texture("Height", height, 3), node.inputs["Height"])
            # With a normal map as well, the same detail would be lit twice.
            if not inputs["Normal"].is_linked:
                link(node.outputs[0], self._output.inputs["Displacement"])

    def _texture(self, name: str, image: Any, row: int) -> Any:
        uv = self._node("ShaderNodeUVMap", "UV Map", 3, 1)
        uv.uv_map = self._uv_map
        node = self._node("ShaderNodeTexImage", name, 2, row)
        node.image = image
        self._tree.links.new(uv.outputs[0], node.inputs["Vector"])
        return node.outputs["Color"]

    def _node(self, kind: str, role: str, column: int, row: int) -> Any:
        name = f"RT Shading {role}"
        node = self._tree.nodes.get(name)
        if node is None:
            node = self._tree.nodes.new(kind)
            node.name, node.label = name, f"Baked {role}"
            x, y = self._shader.location
            node.location = (x - 300 * column, y - 300 * row)
        return node


def _gltf_group() -> Any:
    group: Any = bpy.data.node_groups.get(_GLTF_GROUP) or bpy.data.node_groups.new(
        _GLTF_GROUP, "ShaderNodeTree"
    )
    if "Occlusion" not in group.interface.items_tree:
        group.interface.new_socket("Occlusion", socket_type="NodeSocketFloat")
    return group
