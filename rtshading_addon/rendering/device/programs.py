"""Compiles shaders, once each."""

from collections.abc import Iterable, Mapping
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
import gpu
from gpu.types import GPUBatch, GPUShaderCreateInfo, GPUStageInterfaceInfo

from ...core.models.models import MAX_PARAMETERS, Model
from ...core.scene.materials import SelfShadow, Space, Wrap
from ...core.scene.scene import MAX_LIGHTS, LightKind
from . import glsl
from .model_source import model_sources
from .uploads import float_texture, vertex_buffer

Inputs = Mapping[str, Any]  # textures, uniform blocks and constants, by their names in GLSL
_ENUMS = {"LIGHT": LightKind, "WRAP": Wrap, "SPACE": Space, "SELF_SHADOW": SelfShadow}
_CONSTANTS = {f"{prefix}_{member.name}": int(member) for prefix, enum in _ENUMS.items() for member in enum}
_CONSTANTS |= {"MAX_LIGHTS": MAX_LIGHTS, "MAX_PARAMETERS": MAX_PARAMETERS}
MANY_LOBES = 4


class Program:
    def __init__(self, vertex: str, fragment: str, flags: frozenset[str], model: Model | None) -> None:
        inserts = model_sources(model) if model else {}
        if model and model.table is not None:
            flags |= {"MODEL_TABLE"}
        first = glsl.assemble(f"passes/{vertex}.vert", flags, inserts)
        second = glsl.assemble(f"passes/{fragment}.frag", flags, inserts)
        info: Any = GPUShaderCreateInfo()
        for name, value in (_CONSTANTS | {"LOBE_COUNT": MANY_LOBES if "MANY_LOBES" in flags else 1}).items():
            info.define(name, str(value))
        info.typedef_source(glsl.source("lib/blocks"))
        _declare_stages(info, first, second)
        setters = _declare_uniforms(info, first.declarations + second.declarations)
        if "gl_FragDepth" in second.code:
            info.depth_write("ANY")
        info.vertex_source(first.code)
        info.fragment_source(second.code)
        self.shader = gpu.shader.create_from_info(info)
        self.setters = {name: getattr(self.shader, setter) for name, setter in setters.items()}
        self.own_inputs: Inputs = {}

    def bind(self, *inputs: Inputs) -> None:
        self.shader.bind()
        for each in (self.own_inputs, *inputs):
            self.set(each)

    def set(self, inputs: Inputs) -> None:
        """Those that this shader declares."""
        for name, value in inputs.items():
            if setter := self.setters.get(name):
                setter(name, value.T.ravel().tolist() if isinstance(value, np.ndarray) else value)


class Programs:
    def __init__(self) -> None:
        self.compilations = 0
        self._general: dict[object, Program] = {}
        self._by_model: WeakKeyDictionary[Model, dict[object, Program]] = WeakKeyDictionary()
        self._tables: WeakKeyDictionary[Model, Inputs] = WeakKeyDictionary()
        self._screen: GPUBatch | None = None

    def get(
        self, vertex: str, fragment: str, flags: Iterable[str] = (), model: Model | None = None
    ) -> Program:
        key, known = (
            (vertex, fragment, frozenset(flags)),
            self._by_model.setdefault(model, {}) if model else self._general,
        )
        if key not in known:
            self.compilations += 1
            known[key] = Program(*key, model)
            if model and model.table is not None:
                if model not in self._tables:
                    self._tables[model] = {"model_table": float_texture(model.table)}
                known[key].own_inputs = self._tables[model]
        return known[key]

    def fill(
        self, fragment: str, inputs: Inputs, flags: Iterable[str] = (), model: Model | None = None
    ) -> None:
        """Runs a fragment shader over the whole viewport."""
        if self._screen is None:
            corners = vertex_buffer({"position": np.array([(-1.0, -1.0), (3.0, -1.0), (-1.0, 3.0)])})
            self._screen = GPUBatch(type="TRIS", buf=corners)
        program = self.get("screen", fragment, flags, model)
        program.bind(inputs)
        gpu.state.face_culling_set("NONE")
        self._screen.draw(program.shader)


def _declare_stages(info: Any, vertex: glsl.Stage, fragment: glsl.Stage) -> None:
    attributes = [(kind, name) for use, kind, name in vertex.declarations if use == "in"]
    for slot, (kind, name) in enumerate(attributes):
        info.vertex_in(slot, kind.upper(), name)
    if varyings := [declared for declared in vertex.declarations if declared[0].endswith("out")]:
        interface: Any = GPUStageInterfaceInfo("varyings")
        for use, kind, name in varyings:
            (interface.smooth if use == "out" else interface.flat)(kind.upper(), name)
        info.vertex_out(interface)
    for use, kind, name in fragment.declarations:
        if use == "out":
            info.fragment_out(0, kind.upper(), name)


def _declare_uniforms(info: Any, declarations: list[tuple[str, str, str]]) -> dict[str, str]:
    """Gives the shader's method that sets each."""
    setters: dict[str, str] = {}
    for name, kind in {name: kind for use, kind, name in declarations if use == "uniform"}.items():
        taken = list(setters.values())
        if kind == "sampler2D":
            info.sampler(taken.count("uniform_sampler"), "FLOAT_2D", name)
            setters[name] = "uniform_sampler"
        elif kind.endswith("Block"):
            info.uniform_buf(taken.count("uniform_block"), kind, name)
            setters[name] = "uniform_block"
        else:
            info.push_constant(kind.upper(), name)
            setters[name] = "uniform_int" if kind == "int" else "uniform_float"
    return setters
