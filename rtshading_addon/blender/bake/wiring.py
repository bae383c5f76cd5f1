"""Wires baked maps into Principled materials, for EEVEE, Cycles and the exporters."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TypeVar, cast

import bpy
from bpy.types import Node, NodeSocket, NodeTree

from .. import compat
from ..handles import is_linked
from ..settings.baked_maps import Held
from ..types import Material, Object

_OURS = "RT Shading "  # how the names of our nodes start
_FORMER = f"{_OURS}Former "  # a reroute that keeps the link that one of ours replaced
# The exporter finds the occlusion map by how this name starts. The importer needs the bare name for itself.
_GLTF_GROUP = "glTF Material Output (RT Shading)"
_ROWS = ("Base Color", "Metallic", "Roughness", "Alpha", "Normal", "Emission", "Occlusion", "Height")
N = TypeVar("N", bound=Node)


def own_materials(lows: Sequence[tuple[Object, str]], asset: str) -> list[tuple[Material, str, str]]:
    """Gives each slot a material that only these objects use, with the UV map that each was baked on.

    With each material come that UV map, and the name of the material that was in its place.
    """
    meshes = {low.data for low, _ in lows}
    others = (other for other in bpy.data.objects if other.data not in meshes)
    foreign = {slot.material for other in others for slot in other.material_slots}
    own: dict[tuple[bpy.types.Material | None, str], bpy.types.Material] = {}
    found = []
    for low, uv_map in lows:
        mesh = cast(bpy.types.Mesh, low.data)
        if not low.material_slots:
            mesh.materials.append(None)
        for slot in low.material_slots:
            former = slot.material
            if (former, uv_map) not in own:
                if former is None:
                    material = bpy.data.materials.new(asset)
                elif former in foreign or former in own.values() or is_linked(former):
                    material = former.copy()  # these maps fit one UV layout
                else:
                    material = former
                own[former, uv_map] = own[material, uv_map] = material
                found.append((cast(Material, material), uv_map, former.name if former else ""))
            if is_linked(mesh):
                slot.link = "OBJECT"
            slot.material = own[former, uv_map]
    return found


def wire(material: Material, uv_map: str, maps: Mapping[str, Held | None], space: str) -> Node:
    """Gives the shader. A map that is None has nothing to show, so its input is left as the user had it."""
    wiring = _Wiring(compat.ensure_node_tree(material), uv_map, complete="BASE_COLOR" in maps)
    wiring.connect(maps, space)
    return wiring.shader


def cut_out(shader: Node) -> None:
    """Rounds its alpha, which the glTF exporter reads as a mask."""
    tree, inlet = cast(NodeTree, shader.id_data), shader.inputs.get("Alpha")
    if inlet and inlet.links:
        node = cast(bpy.types.ShaderNodeMath, tree.nodes.new("ShaderNodeMath"))
        node.operation = "ROUND"
        tree.links.new(inlet.links[0].from_socket, node.inputs[0])
        tree.links.new(node.outputs[0], inlet)


@contextmanager
def unwired(materials: Iterable[bpy.types.Material]) -> Iterator[None]:
    """The materials as they were before wiring, or an object baked onto itself would bake its own maps."""
    taken = []  # by name, as a bake outlasts undo
    for material in materials:
        if material.library or not (tree := compat.node_tree(material)):
            continue
        for link in list(tree.links):
            if link.to_socket and _is_ours(link.from_node) and not _is_ours(link.to_node):
                ends = link.from_node.name, link.from_socket.name, link.to_node.name, link.to_socket.name
                taken.append((material.name, *ends))
                _give_back(tree, link.to_socket)
    try:
        yield
    finally:
        for name, source, outlet, target, inlet in taken:
            tree = getattr(bpy.data.materials.get(name), "node_tree", None)
            if tree and source in tree.nodes and target in tree.nodes:
                _take_over(tree, tree.nodes[source].outputs[outlet], tree.nodes[target].inputs[inlet])


def _is_ours(node: Node | None) -> bool:
    return node is not None and node.name.startswith(_OURS)


def _take_over(tree: NodeTree, outlet: NodeSocket, inlet: NodeSocket) -> None:
    if inlet.links and not _is_ours(inlet.links[0].from_node):
        keeper = tree.nodes.get(_FORMER + inlet.name) or tree.nodes.new("NodeReroute")
        former = inlet.links[0].from_socket
        keeper.name, keeper.label = _FORMER + inlet.name, f"{inlet.name} before baking"
        keeper.location = (former.node.location.x + former.node.width + 30, former.node.location.y)
        tree.links.new(former, keeper.inputs[0])
    tree.links.new(outlet, inlet)


def _give_back(tree: NodeTree, inlet: NodeSocket) -> None:
    if inlet.links and _is_ours(inlet.links[0].from_node):
        tree.links.remove(inlet.links[0])
        if keeper := tree.nodes.get(_FORMER + inlet.name):
            for link in keeper.inputs[0].links or ():
                tree.links.new(link.from_socket, inlet)
            tree.nodes.remove(keeper)


def _shaders_behind(inlet: NodeSocket) -> list[Node]:
    """Nearest first."""
    found, inlets = [], [inlet]
    for waiting in inlets:
        for node in (link.from_node for link in waiting.links or () if link.from_node not in found):
            found.append(node)
            inlets += [each for each in node.inputs if each.type == "SHADER"]
    return [node for node in found if node and node.type != "REROUTE"]


class _Wiring:
    def __init__(self, tree: NodeTree, uv_map: str, *, complete: bool) -> None:
        self._tree, self._uv_map = cast(bpy.types.ShaderNodeTree, tree), uv_map
        output = self._tree.get_output_node("CYCLES") or self._tree.get_output_node("EEVEE")
        self._output = output or tree.nodes.new("ShaderNodeOutputMaterial")
        self._textures: dict[bpy.types.Image, Node] = {}
        surface = self._output.inputs["Surface"]
        shaders = _shaders_behind(surface)
        # Colours that were baked stand for the whole surface, and must not be mixed with other shaders again.
        fitting = [node for node in shaders[: 1 if complete else None] if node.type == "BSDF_PRINCIPLED"]
        fitting += [
            node for node in shaders if not complete and {"Normal", "Color"} <= set(node.inputs.keys())
        ]
        self.shader = fitting[0] if fitting else self._output
        if not fitting:
            self.shader = self._node(bpy.types.ShaderNodeBsdfPrincipled, "Surface", 1, 0)
            _take_over(tree, self.shader.outputs[0], surface)

    def connect(self, maps: Mapping[str, Held | None], space: str) -> None:
        inputs, link = self.shader.inputs, self._tree.links.new
        plain = {
            "VERTEX_COLOR": None if "BASE_COLOR" in maps else inputs.get("Base Color") or inputs.get("Color"),
            "BASE_COLOR": inputs.get("Base Color"),
            **{name: inputs.get(name.title()) for name in ("METALLIC", "ROUGHNESS", "ALPHA")},
            "EMISSION": inputs.get("Emission Color"),
        }
        for name, inlet in plain.items():
            if name in maps and inlet:
                role = name.title() if name.title() in _ROWS else "Base Color"
                self._feed(inlet, self._read(role, held) if (held := maps[name]) else None)
        if "EMISSION" in maps and "Emission Strength" in inputs:
            self._feed(
                inputs["Emission Strength"],
                self._strength(glow.white) if (glow := maps["EMISSION"]) else None,
            )
        if normals := maps.get("NORMAL_OPENGL") or maps.get("NORMAL"):
            node = self._node(bpy.types.ShaderNodeNormalMap, "Normal Map", 1, _ROWS.index("Normal"))
            node.space, node.uv_map = space, self._uv_map  # type: ignore[assignment]
            link(self._read("Normal", normals), node.inputs["Color"])
            self._feed(inputs["Normal"], node.outputs[0])
        if occlusion := maps.get("AO"):
            group = self._node(bpy.types.ShaderNodeGroup, "glTF Output", 0, _ROWS.index("Occlusion"))
            group.node_tree = _gltf_group()
            link(self._read("Occlusion", occlusion), group.inputs["Occlusion"])
        if height := maps.get("HEIGHT"):
            self._displace(height)

    def _feed(self, inlet: NodeSocket, outlet: NodeSocket | None) -> None:
        if outlet:
            _take_over(self._tree, outlet, inlet)
        else:
            _give_back(self._tree, inlet)

    def _strength(self, value: float) -> NodeSocket:
        outlet = self._node(bpy.types.ShaderNodeValue, "Strength", 1, _ROWS.index("Emission")).outputs[0]
        _set(outlet, value)
        return outlet

    def _displace(self, height: Held) -> None:
        node = self._node(bpy.types.ShaderNodeDisplacement, "Displacement", 0, _ROWS.index("Height"))
        node.space = "WORLD"
        _set(node.inputs["Scale"], height.white - height.black)
        _set(node.inputs["Midlevel"], -height.black / (height.white - height.black))
        self._tree.links.new(self._read("Height", Held(height.image, height.channel)), node.inputs["Height"])
        # With a normal map as well, the same detail would be lit twice.
        is_alone = not self.shader.inputs["Normal"].is_linked
        self._feed(self._output.inputs["Displacement"], node.outputs[0] if is_alone else None)

    def _read(self, role: str, held: Held) -> NodeSocket:
        row, link = _ROWS.index(role), self._tree.links.new
        texture = self._texture(role, held.image)
        outlet = texture.outputs["Alpha" if held.channel == 3 else "Color"]
        if held.channel in (0, 1, 2):
            channels = self._node(bpy.types.ShaderNodeSeparateColor, f"{role} Channel", 2, row)
            link(outlet, channels.inputs[0])
            outlet = channels.outputs[held.channel]
        if held.inverted:
            inverse = self._node(bpy.types.ShaderNodeMath, f"{role} Inverse", 1, row)
            inverse.operation = "SUBTRACT"
            _set(inverse.inputs[0], 1)
            link(outlet, inverse.inputs[1])
            outlet = inverse.outputs[0]
        return outlet

    def _texture(self, role: str, image: bpy.types.Image) -> Node:
        if image not in self._textures:
            uv = self._node(bpy.types.ShaderNodeUVMap, "UV Map", 4.5, _ROWS.index("Normal"))
            uv.uv_map = self._uv_map
            self._textures[image] = node = self._node(
                bpy.types.ShaderNodeTexImage, role, 3.4, _ROWS.index(role)
            )
            node.image = image
            self._tree.links.new(uv.outputs[0], node.inputs["Vector"])
        return self._textures[image]

    def _node(self, kind: type[N], role: str, column: float, row: int) -> N:
        node = self._tree.nodes.get(_OURS + role)
        if node is None:
            node = self._tree.nodes.new(kind.__name__)
            node.name, node.label = _OURS + role, f"Baked {role}"
            x, y = self.shader.location
            node.location = (x - 220 * column, y - 290 * row)
        return cast(N, node)


def _set(socket: NodeSocket, value: float) -> None:
    cast(bpy.types.NodeSocketFloat, socket).default_value = value


def _gltf_group() -> bpy.types.ShaderNodeTree:
    group = bpy.data.node_groups.get(_GLTF_GROUP) or bpy.data.node_groups.new(_GLTF_GROUP, "ShaderNodeTree")
    if "Occlusion" not in group.interface.items_tree:
        group.interface.new_socket("Occlusion", socket_type="NodeSocketFloat")
    return cast(bpy.types.ShaderNodeTree, group)
