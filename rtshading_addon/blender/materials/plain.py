"""Works out a formula where its nodes are provably plain. One node or setting that is unknown ends that."""

from dataclasses import replace

import numpy as np

from ...core.scene.looks import Channel, Plain
from ...core.scene.materials import Color, NormalMap, Space
from .. import compat
from .arithmetic import (
    ONE,
    ZERO,
    NotPlain,
    blend,
    component,
    constant_of,
    luminance,
    minus,
    over,
    plus,
    require,
    times,
)
from .formulas import Formula, Implicit, Operation
from .graph import Graph, Place
from .textures import MISSING, read_image

_BINARY = {"ADD": plus, "SUBTRACT": minus, "MULTIPLY": times, "DIVIDE": over}
_NUMBERS = ("VALUE", "RGBA", "VECTOR")


class PlainReader:
    """Each method raises `NotPlain` where it would have to guess."""

    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._known: dict[Place, Plain] = {}
        self._unbounded: set[int] = set()  # images of floats

    def value(self, formula: Formula) -> Plain:
        match formula:
            case float():
                return Plain.of(formula)
            case Place():
                return self._inlet(formula)
            case Operation("MIX", (a, b, share)):
                return self._mix(a, b, self.value(share))
            case Operation("CLAMP", (a,)):
                return self._clamped(self.value(a))
            case Operation("MEAN", (a,)):
                return Plain.of(sum(self.constant(a)) / 3)
            case Operation(name, (a, b)):
                return _BINARY[name](self.value(a), self.value(b))
        raise NotPlain

    def constant(self, formula: Formula) -> Color:
        return constant_of(self.value(formula))

    def normal(self, formula: Formula) -> NormalMap | None:
        node = self._direction(formula)
        if node is None or (node.node.type, node.socket.identifier) == ("NEW_GEOMETRY", "Normal"):
            return None
        require(node.node.type == "NORMAL_MAP" and node.setting("space") in Space.__members__)
        strength, color = self.constant(node.inlet("Strength"))[0], self.value(node.inlet("Color"))
        if strength == 0 or color == MISSING or color.constant == (0.5, 0.5, 1.0):
            return None
        space, texture = Space[str(node.setting("space"))], color.texture
        require(texture and color == Plain(texture=texture))
        assert texture is not None
        names = {texture.uv_map, node.setting("uv_map"), ""}  # the unnamed one is mostly the same
        require(space != Space.TANGENT or len(names) < 3)
        return NormalMap(texture, space, strength, flip_green=compat.is_directx(node.node))

    def frame_uv_map(self, formula: Formula) -> str:
        """Of a plain `normal`."""
        node = self._direction(formula)
        return str(node.setting("uv_map") or "") if node else ""

    def tangent(self, formula: Formula) -> str | None:
        node = self._direction(formula)
        require(node is None or node.node.type == "TANGENT")
        if node is not None and node.setting("direction_type") == "UV_MAP":
            return str(node.setting("uv_map"))
        require(node is None or node.setting("axis") == "Z")
        return None

    def _direction(self, formula: Formula) -> Place | None:
        """The output that gives it, or None for the implicit one."""
        if isinstance(formula, Operation):
            a, b = map(self._direction, formula.operands[:2])
            if a == b:
                return a
            share = self.value(formula.operands[2])
            require(share in (ZERO, ONE))
            return a if share == ZERO else b
        if isinstance(formula, Implicit):
            return None
        assert isinstance(formula, Place)
        require(all(each.socket.type == "VECTOR" for each in self._graph.trace(formula)))
        return self._graph.source(formula)

    def _inlet(self, inlet: Place) -> Plain:
        *passed, start = self._graph.trace(inlet)
        require(not start.node.mute and start.socket.type in _NUMBERS)
        if start not in self._known:
            self._known[start] = self.output(start) if start.socket.is_output else Plain.of(start.default)
        value, kind = self._known[start], start.socket.type
        for place in reversed(passed):
            require(place.socket.type in (*_NUMBERS, "SHADER"))
            if place.socket.type == "VALUE" and kind != "VALUE":
                value = luminance(value) if kind == "RGBA" else Plain.of(sum(constant_of(value)) / 3)
            kind = place.socket.type
        return value

    def output(self, output: Place) -> Plain:
        name = output.socket.identifier
        match output.node.type:
            case "RGB" | "VALUE":
                return Plain.of(output.default)
            case "TEX_IMAGE":
                found = read_image(self._graph, output, self.constant)
                if found.texture and output.node.image.is_float:  # type: ignore[attr-defined]
                    self._unbounded.add(found.texture.image)
                return found
            case "VERTEX_COLOR":
                channel = Channel.ALPHA if name == "Alpha" else Channel.COLOR
                return Plain(attribute=str(output.setting("layer_name")), attribute_channel=channel)
            case "SEPARATE_COLOR" if output.setting("mode") == "RGB":
                return component(self.value(output.inlet(0)), ("Red", "Green", "Blue").index(name))
            case "INVERT":
                share = self.constant(output.inlet(0))[0]
                return plus(times(self.value(output.inlet(1)), Plain.of(1 - 2 * share)), Plain.of(share))
            case "LIGHT_PATH" if name.startswith("Is "):
                return Plain.of(float(name == "Is Camera Ray"))
            case "MATH":
                result = self._math(output)
            case "MIX" | "MIX_RGB":
                result = self._mix_node(output)
            case _:
                raise NotPlain
        is_clamped = output.setting("use_clamp") or (
            output.setting("clamp_result") and name == "Result_Color"
        )
        return self._clamped(result) if is_clamped else result

    def _math(self, node: Place) -> Plain:
        operation, second = str(node.setting("operation")), self._graph.source(node.inlet(1))
        if operation == "SUBTRACT" and second and getattr(second.node, "operation", "") == "LESS_THAN":
            # How the glTF importer writes a cut-out.
            require(second.node.type == "MATH" and self.value(node.inlet(0)) == ONE)
            return _step(self.value(second.inlet(0)), self.constant(second.inlet(1))[0])
        a = self.value(node.inlet(0))
        if operation == "ROUND":
            require(self._clamped(a) == a)
            return _step(a, 0.5)
        if operation == "GREATER_THAN":
            threshold = np.float32(self.constant(node.inlet(1))[0])
            return _step(a, float(threshold + np.maximum(np.spacing(abs(threshold)), 1e-30)))
        require(operation in _BINARY)
        return _BINARY[operation](a, self.value(node.inlet(1)))

    def _mix_node(self, node: Place) -> Plain:
        factor, a, b = (Place(each, node.groups) for each in node.node.inputs if each.enabled)
        kind = node.setting("data_type") or "RGBA"
        require(kind in ("RGBA", "FLOAT"))
        share = self.value(factor)
        if node.setting("clamp_factor") is not False:
            share = self._clamped(share)
        if kind == "FLOAT" or node.setting("blend_type") == "MIX":
            return self._mix(a, b, share)
        require(node.setting("blend_type") == "MULTIPLY")
        return times(self.value(a), self._mix(1.0, b, share))

    def _mix(self, a: Formula, b: Formula, share: Plain) -> Plain:
        if share in (ZERO, ONE):
            return self.value(a if share == ZERO else b)
        return blend(self.value(a), self.value(b), share)

    def _clamped(self, value: Plain) -> Plain:
        if value.constant:
            red, green, blue = np.clip(value.constant, 0, 1).tolist()
            return Plain.of((red, green, blue))
        if value.cutoff is None:
            ends = np.concatenate([value.offset, np.add(value.offset, value.scale)])
            require(value.attribute is None and value.texture and value.texture.image not in self._unbounded)
            require(ends.min() >= 0 and ends.max() <= 1)
        return value


def _step(value: Plain, cutoff: float) -> Plain:
    require(value.cutoff is None)
    return Plain.of(float(value.constant[0] >= cutoff)) if value.constant else replace(value, cutoff=cutoff)
