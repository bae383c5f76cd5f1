"""Changes node trees, in the second Blender, so that a render's passes hold their values."""

from collections.abc import Callable, Mapping, Sequence
from typing import cast

import bpy
from bpy.types import Node, NodeSocket, NodeTree, ShaderNodeAmbientOcclusion, ShaderNodeBevel

from ... import compat
from ...types import Material
from ..formulas import Formula, Implicit, Operation, inlets_of
from ..graph import Graph, Place, group_output, output_node
from ..lobes import LIT
from ..shaders import DIRECTIONS, surface_of

RAY_LENGTH = "ray_length"  # the pass that tells whether a ray met the front of the face that it was aimed at
_OF_THREE_NUMBERS = ("base_color", "emission", "specular_tint", "coat_tint", "sheen_tint", *DIRECTIONS)
_LEAST_RAYS = 32  # with its usual 4, a Bevel node's mean is up to 3° off, by the pattern of the samples
_Value = NodeSocket | tuple[float, float, float]


def is_vector(field: str) -> bool:
    return field.removeprefix(LIT) in _OF_THREE_NUMBERS


def pass_name(field: str) -> str:
    return f"rtshading_{field}"  # a material may write passes of its own


class Rewired:
    """A material that glows white and is opaque, and can write each input of its shaders into a pass."""

    def __init__(self, material: Material) -> None:
        output = output_node(material)
        assert output is not None
        self._tree = tree = cast(NodeTree, compat.node_tree(material))
        _own_groups(tree)
        graph = self._graph = Graph()
        shader = surface_of(graph, output)
        self._formulas = shader.formulas | {LIT + name: each for name, each in shader.lit_formulas.items()}
        self._displacement = Place(output.inputs["Displacement"])
        inlets = set().union(*map(inlets_of, self._formulas.values()))
        self._feeders = {inlet: graph.feeder(inlet) for inlet in inlets}
        self._noisy = {name for name in self._formulas if self._calm(name)}
        self._built: dict[object, _Value] = {}
        self._passes: list[Node] = []

        material.displacement_method, material.cycles.emission_sampling = "BUMP", "NONE"
        output.target = "CYCLES"  # type: ignore[attr-defined]
        tree.links.new(tree.nodes.new("ShaderNodeEmission").outputs[0], output.inputs["Surface"])
        for link in output.inputs["Volume"].links or ():
            tree.links.remove(link)
        front = self._math("SUBTRACT", (1.0,) * 3, self._node("ShaderNodeNewGeometry").outputs["Backfacing"])
        self._write(
            RAY_LENGTH, self._math("MULTIPLY", front, self._node("ShaderNodeLightPath").outputs["Ray Length"])
        )

    def write(self, fields: Sequence[str]) -> bool:
        """Tells whether any of them is noisy."""
        for node in self._passes:
            self._tree.nodes.remove(node)
        self._passes = [self._write(name, self._build(self._formulas[name])) for name in fields]
        return not self._noisy.isdisjoint(fields)

    def _calm(self, field: str) -> bool:
        """Gives the nodes that cast rays enough of them. Tells whether there are any."""
        inlets = [
            *inlets_of(self._formulas[field]),
            *[self._displacement] * (field.removeprefix(LIT) == "normal"),
        ]
        nodes = [each.node for each in self._graph.upstream(inlets)]
        noisy = [node for node in nodes if isinstance(node, ShaderNodeBevel | ShaderNodeAmbientOcclusion)]
        for node in noisy:
            node.samples = max(node.samples, _LEAST_RAYS)
        return bool(noisy)

    def _write(self, name: str, value: _Value) -> Node:
        node = self._node("ShaderNodeOutputAOV")
        node.aov_name = pass_name(name)  # type: ignore[attr-defined]
        # Through a node, because Cycles drops a pass whose input is open.
        self._tree.links.new(self._math("ADD", value), node.inputs["Color" if is_vector(name) else "Value"])
        return node

    def _build(self, formula: Formula) -> _Value:
        key = id(formula) if isinstance(formula, Operation) else formula
        if key not in self._built:
            self._built[key] = self._nodes_for(formula)
        return self._built[key]

    def _nodes_for(self, formula: Formula) -> _Value:
        if isinstance(formula, float):
            return (formula,) * 3
        if isinstance(formula, Implicit):
            return self._node("ShaderNodeNewGeometry").outputs[formula.name]
        if isinstance(formula, Place):
            feeder = self._feeders[formula]
            return formula.default if feeder is None else _lifted(feeder, formula)
        first, *others = map(self._build, formula.operands)
        match formula.name:
            case "MIX":
                return self._math("MULTIPLY_ADD", self._math("SUBTRACT", others[0], first), others[1], first)
            case "CLAMP":
                return self._math("MINIMUM", self._math("MAXIMUM", first), (1.0,) * 3)
            case "MEAN":
                return self._math("DOT_PRODUCT", first, (1 / 3,) * 3)
        return self._math(formula.name, first, *others)

    def _math(self, operation: str, *operands: _Value) -> NodeSocket:
        node = self._node("ShaderNodeVectorMath")
        node.operation = operation  # type: ignore[attr-defined]
        for operand, inlet in zip(operands, node.inputs, strict=False):
            if isinstance(operand, tuple):
                inlet.default_value = operand
            else:
                self._tree.links.new(operand, inlet)
        return node.outputs[int(operation == "DOT_PRODUCT")]

    def _node(self, kind: str) -> Node:
        return self._tree.nodes.new(kind)


def fix_outputs(node_type: str, values: Mapping[str, float], is_fixed: Callable[[str], bool]) -> None:
    """In every tree, gives those outputs of a kind of node constant values: 0 unless they are listed."""
    owners = [*bpy.data.worlds, *bpy.data.materials]
    for tree in filter(None, [*bpy.data.node_groups, *map(compat.node_tree, owners)]):
        for link in list(tree.links):
            if link.from_node.type == node_type and is_fixed(link.from_socket.name) and not link.is_muted:
                constant = tree.nodes.new("ShaderNodeValue").outputs[0]
                constant.default_value = values.get(link.from_socket.name, 0.0)
                tree.links.new(constant, link.to_socket)


def _own_groups(tree: NodeTree) -> None:
    """Each use of a group of shaders gets a copy, as each gets outputs of its own."""
    for node in tree.nodes:
        inner = getattr(node, "node_tree", None)
        if inner and any(each.type == "SHADER" for each in node.outputs):
            node.node_tree = inner.copy()  # type: ignore[attr-defined]
            _own_groups(node.node_tree)  # type: ignore[attr-defined]


def _lifted(feeder: NodeSocket, inlet: Place) -> NodeSocket:
    """The value that reaches an input, as an output in the material's own tree."""
    tree = cast(NodeTree, feeder.id_data)
    socket = feeder
    if inlet.socket.type == "VALUE":  # a colour becomes its luminance on the way in
        number = tree.nodes.new("ShaderNodeMath")
        number.inputs[1].default_value = 0
        tree.links.new(feeder, number.inputs[0])
        socket = number.outputs[0]
    for group in reversed(inlet.groups):
        tree = group.node_tree  # type: ignore[attr-defined]
        name = f"RT Shading {len(group.outputs)}"
        tree.interface.new_socket(name, in_out="OUTPUT", socket_type="NodeSocketVector")
        tree.links.new(socket, group_output(group).inputs[name])
        socket = group.outputs[name]
    return socket
