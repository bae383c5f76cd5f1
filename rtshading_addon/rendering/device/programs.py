"""Compiles shaders, once each."""

import time
from collections.abc import Iterable, Mapping
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
import gpu
from gpu.types import GPUBatch, GPUShaderCreateInfo, GPUStageInterfaceInfo

from ...core.errors import Error
from ...core.models.models import MAX_PARAMETERS, Model
from ...core.scene.materials import INPUTS, SelfShadow, Space, Wrap
from ...core.scene.reading import MAX_IMAGES, MAX_SAMPLERS, Wiring
from ...core.scene.scene import LightKind
from . import glsl
from .blocks import LIGHT_ROWS, MAX_SKY_MAPS, SHADOW_ROWS
from .look_source import look_flags, look_sources
from .model_source import model_sources
from .uploads import float_texture, vertex_buffer

Inputs = Mapping[str, object]  # textures, uniform blocks and constants, by their names in GLSL
_ENUMS = {"LIGHT": LightKind, "WRAP": Wrap, "SPACE": Space, "SELF_SHADOW": SelfShadow}
_CONSTANTS = {f"{prefix}_{member.name}": int(member) for prefix, enum in _ENUMS.items() for member in enum}
_CONSTANTS |= {"LIGHT_ROWS": LIGHT_ROWS, "MAX_PARAMETERS": MAX_PARAMETERS, "MAX_SKY_MAPS": MAX_SKY_MAPS}
_CONSTANTS |= {"MAX_IMAGES": MAX_IMAGES, "INPUT_COUNT": len(INPUTS), "SHADOW_ROWS": SHADOW_ROWS}
MANY_LOBES = 4
_MOST_IDLE, _IDLE_SECONDS = 48, 10.0  # a driver keeps megabytes for each program


class RefusedError(Error):
    """The driver cannot compile a shader."""


class Program:
    def __init__(
        self, vertex: str, fragment: str, flags: frozenset[str], model: Model | None, wiring: Wiring = ()
    ) -> None:
        inserts = (model_sources(model) if model else {}) | look_sources(wiring)
        flags |= look_flags(wiring)
        if model and model.table is not None:
            flags |= {"MODEL_TABLE"}
        first = glsl.assemble(glsl.stage_name(f"{vertex}.vert"), flags, inserts)
        second = glsl.assemble(glsl.stage_name(f"{fragment}.frag"), flags, inserts)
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
        try:
            self.shader = gpu.shader.create_from_info(info)
        except Exception as failure:  # Blender raises nothing narrower
            raise RefusedError(str(failure)) from failure
        self.setters = {name: getattr(self.shader, setter) for name, setter in setters.items()}
        self.own_inputs: Inputs = {}
        self.last_used = 0.0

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
        self._general: dict[object, Program | None] = {}
        self._by_model: WeakKeyDictionary[Model, dict[object, Program | None]] = WeakKeyDictionary()
        self._tables: WeakKeyDictionary[Model, Inputs] = WeakKeyDictionary()
        self._screen: GPUBatch | None = None

    def get(
        self,
        vertex: str,
        fragment: str,
        flags: Iterable[str] = (),
        model: Model | None = None,
        wiring: Wiring = (),
    ) -> Program:
        """A refusal is remembered, and raised again without a second try."""
        flags = frozenset(flags)
        key = (vertex, fragment, flags, wiring)
        known = self._by_model.setdefault(model, {}) if model else self._general
        if key not in known:
            self.compilations += 1
            self._forget_idle()
            try:
                known[key] = Program(vertex, fragment, flags, model, wiring)
            except RefusedError:
                known[key] = None
        program = known[key]
        if program is None:
            raise RefusedError(
                f'The graphics driver refused the shader "{fragment}". See Check This Machine.'
            )
        program.last_used = time.monotonic()
        if model and model.table is not None and not program.own_inputs:
            if model not in self._tables:
                self._tables[model] = {"model_table": float_texture(model.table)}
            program.own_inputs = self._tables[model]
        return program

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

    def _forget_idle(self) -> None:
        """All but the newest of those that nothing has asked for of late."""
        before = time.monotonic() - _IDLE_SECONDS
        idle = [
            (program.last_used, known, key)
            for known in (self._general, *self._by_model.values())
            for key, program in known.items()
            if program and program.last_used < before
        ]
        for _, known, key in sorted(idle, key=lambda each: -each[0])[_MOST_IDLE:]:
            del known[key]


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
            if taken.count("uniform_sampler") == MAX_SAMPLERS:  # so that every system draws the same
                raise RefusedError(f"A shader needs more than {MAX_SAMPLERS} textures.")
            info.sampler(taken.count("uniform_sampler"), "FLOAT_2D", name)
            setters[name] = "uniform_sampler"
        elif kind.endswith("Block"):
            info.uniform_buf(taken.count("uniform_block"), kind, name)
            setters[name] = "uniform_block"
        else:
            info.push_constant(kind.upper(), name)
            setters[name] = "uniform_int" if kind == "int" else "uniform_float"
    return setters
