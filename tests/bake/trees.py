"""Node trees as artists build them, and Cycles' own bake of their values."""

import bpy
import numpy as np

from rtshading_addon.blender import compat
from tests.helpers import image
from tools import cycles


class Tree:
    """`tree.Math(a, 2, operation="ADD")` adds a ShaderNodeMath, and gives its first output that is in use."""

    def __init__(self, tree):
        self.tree = tree

    def __getattr__(self, kind):
        def add(*inputs, out=0, **settings):
            node = self.tree.nodes.new(f"ShaderNode{kind}")
            for name in [name for name in settings if name.islower()]:
                setattr(node, name, settings.pop(name))
            for key, value in (*enumerate(inputs), *settings.items()):
                self.feed(_socket(node.inputs, key), value)
            return _socket(node.outputs, out)

        return add

    def feed(self, inlet, value):
        if isinstance(value, bpy.types.NodeSocket):
            self.tree.links.new(value, inlet)
        elif value is not None:
            inlet.default_value = value

    def group(self, build, *arguments, kind="NodeSocketColor"):
        """A group around `build(tree, *inputs)`, with a colour input for each argument."""
        inner = bpy.data.node_groups.new("Group", "ShaderNodeTree")
        for _ in arguments:
            inner.interface.new_socket("In", in_out="INPUT", socket_type="NodeSocketColor")
        inner.interface.new_socket("Out", in_out="OUTPUT", socket_type=kind)
        inputs = inner.nodes.new("NodeGroupInput").outputs[: len(arguments)]
        inner.links.new(build(Tree(inner), *inputs), inner.nodes.new("NodeGroupOutput").inputs[0])
        return self.Group(*arguments, node_tree=inner)


def _socket(sockets, key):
    return (
        [each for each in sockets if each.enabled][key]
        if isinstance(key, int)
        else sockets[key.replace("_", " ")]
    )


def paint(owner, build, name="Material"):
    """Gives an object one material, whose surface is `build(tree)`."""
    material = bpy.data.materials.new(name)
    tree = Tree(compat.ensure_node_tree(material))
    tree.tree.nodes.remove(tree.tree.nodes["Principled BSDF"])
    tree.feed(tree.tree.nodes["Material Output"].inputs["Surface"], build(tree))
    owner.data.materials.clear()
    owner.data.materials.append(material)
    return material


def speckles(seed=0, size=8, *, channels=3, data=False, floats=False):
    return image(np.random.default_rng(seed).random((size, size, channels)), data=data, floats=floats)


def cycles_value(low, highs, painted, build, size=32):
    """Cycles' bake of `build(tree)`, by way of an Emission shader on the `painted` object."""
    paint(painted, lambda tree: tree.Emission(build(tree)))
    return cycles.bake(low, highs, size, reach=0.3, kind="EMIT")
