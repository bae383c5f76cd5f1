"""Follows a node tree's links: through reroutes, muted nodes, menu switches and groups."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from bpy.types import Material, Node, NodeLink, NodeSocket, NodeTree, World

from .. import compat


@dataclass(frozen=True)
class Place:
    """A socket, in one use of its group."""

    socket: NodeSocket
    groups: tuple[Node, ...] = ()  # the group nodes that lead to it, outermost first

    @property
    def node(self) -> Node:
        assert self.socket.node is not None
        return self.socket.node

    def inlet(self, name: str | int) -> "Place":
        """An input of the same node, by its identifier or its number."""
        found = self.node.inputs[name] if isinstance(name, int) else by_identifier(self.node.inputs, name)
        assert found is not None
        return Place(found, self.groups)

    def setting(self, name: str) -> object:
        """Of its node. None where the node, or this Blender, has no such setting."""
        return getattr(self.node, name, None)

    @property
    def default(self) -> tuple[float, float, float]:
        value = getattr(self.socket, "default_value", 0.0)
        x, y, z = (float(value),) * 3 if isinstance(value, int | float) else (*value, 0.0)[:3]
        return x, y, z


class Graph:
    """Good for as long as no link changes."""

    def __init__(self) -> None:
        self._links: dict[object, dict[NodeSocket | None, NodeLink]] = {}

    def feeder(self, place: Place) -> NodeSocket | None:
        """The output that is linked to an input."""
        tree = place.socket.id_data
        assert isinstance(tree, NodeTree)
        if tree not in self._links:  # `socket.links` goes through all of the tree's each time
            self._links[tree] = {
                link.to_socket: link
                for link in tree.links
                if link.is_valid and not link.is_muted and link.from_socket.enabled
            }
        link = self._links[tree].get(place.socket)
        return link.from_socket if link else None

    def trace(self, inlet: Place) -> list[Place]:
        """The sockets that an input's value passes, back to a working node's output or an open input."""
        passed = [inlet]
        while following := self._before(passed[-1]):
            passed.append(following)
        return passed

    def source(self, inlet: Place) -> Place | None:
        """The output of the node that works out an input's value."""
        end = self.trace(inlet)[-1]
        return end if end.socket.is_output and not end.node.mute else None

    def upstream(self, inlets: Iterable[Place]) -> Iterator[Place]:
        """Every socket at which the value of one of these inputs, or of a node behind them, starts."""
        waiting, seen = list(inlets), set()
        while waiting:
            end = self.trace(waiting.pop())[-1]
            if end not in seen:
                seen.add(end)
                yield end
                if end.socket.is_output and not end.node.mute:
                    waiting += [Place(each, end.groups) for each in end.node.inputs if each.enabled]

    def _before(self, place: Place) -> Place | None:
        socket, node, groups = place.socket, place.node, place.groups
        found: NodeSocket | None = None
        if not socket.is_output:
            found = self.feeder(place)
        elif node.type == "REROUTE":
            found = node.inputs[0]
        elif node.mute:
            found = next((way.from_socket for way in node.internal_links if way.to_socket == socket), None)
        elif node.type == "MENU_SWITCH" and socket == node.outputs[0]:
            chosen = self.trace(place.inlet(0))[-1].socket
            found = (
                None
                if chosen.is_output
                else next((each for each in node.inputs[1:] if each.name == chosen.default_value), None)
            )
        elif node.type == "GROUP_INPUT" and groups:
            found, groups = by_identifier(groups[-1].inputs, socket.identifier), groups[:-1]
        elif inner := group_output(node):
            found, groups = by_identifier(inner.inputs, socket.identifier), (*groups, node)
        return None if found is None else Place(found, groups)


def by_identifier(sockets: Iterable[NodeSocket], identifier: str) -> NodeSocket | None:
    return next((each for each in sockets if each.identifier == identifier), None)


def group_output(group: Node) -> Node | None:
    tree = getattr(group, "node_tree", None)
    outputs = [each for each in tree.nodes if each.type == "GROUP_OUTPUT"] if tree else []
    return max(outputs, key=lambda each: each.is_active_output, default=None)


def output_node(owner: Material | World) -> Node | None:
    """Of a material or a world: the one that Cycles takes, or else EEVEE's."""
    tree = compat.node_tree(owner)
    return (tree.get_output_node("CYCLES") or tree.get_output_node("EEVEE")) if tree else None
