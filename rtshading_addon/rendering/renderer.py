"""The one renderer. It keeps on the GPU whatever the scenes still in use need."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from weakref import WeakKeyDictionary

import numpy as np
import gpu
from gpu.types import GPUBatch, GPUShader, GPUTexture, GPUUniformBuf

from ..core.arrays import Floats, is_mirrored
from ..core.mesh import Mesh
from ..core.scene import Material, Scene, View
from . import blocks, uploads
from .state import gpu_state
from .surface_shader import Variant, compile_variant
from .target import Target

FindTexture = Callable[[int], GPUTexture]


@dataclass(frozen=True)
class _Draw:
    batch: GPUBatch
    block: GPUUniformBuf
    images: tuple[tuple[str, int], ...]
    first_instance: int
    instance_count: int


@dataclass(frozen=True)
class _State:
    """What a run of draws shares."""

    in_front: bool
    variant: Variant
    mirrored: bool
    cull_back_faces: bool


@dataclass(frozen=True)
class _Plan:
    """A scene made ready, so that a frame is nothing but draw calls."""

    runs: dict[_State, list[_Draw]]
    matrices: GPUTexture
    lights: Floats


class Renderer:
    def __init__(self) -> None:
        self.work: Counter[str] = Counter()  # meshes and materials uploaded, and shaders compiled
        self._shaders: dict[Variant, GPUShader] = {}
        self._batches: WeakKeyDictionary[Mesh, dict[int, GPUBatch]] = WeakKeyDictionary()
        self._plans: WeakKeyDictionary[Scene, _Plan] = WeakKeyDictionary()
        self._recent_blocks: dict[Material, GPUUniformBuf] = {}

    def draw(
        self,
        scene: Scene,
        view: View,
        target: Target,
        find_texture: FindTexture,
        background: tuple[float, ...] = (0.0, 0.0, 0.0, 0.0),
        *,
        in_front: bool = False,
    ) -> None:
        if scene not in self._plans:
            self._plans[scene] = self._plan(scene)
        plan = self._plans[scene]
        frame = uploads.uniform_block(blocks.frame_block(scene, plan.lights, view))

        with target.framebuffer.bind(), gpu_state(blend="NONE", depth_test="LESS_EQUAL", depth_write=True):
            target.framebuffer.clear(color=background, depth=1.0)
            for state, draws in plan.runs.items():
                if state.in_front != in_front:
                    continue
                gpu.state.front_facing_set(state.mirrored)
                gpu.state.face_culling_set("BACK" if state.cull_back_faces else "NONE")
                shader = self._shader(replace(state.variant, clip_planes=view.clip_planes is not None))
                shader.bind()
                shader.uniform_block("frame", frame)
                shader.uniform_sampler("instance_matrices", plan.matrices)
                _submit(shader, draws, find_texture)

    def _plan(self, scene: Scene) -> _Plan:
        runs: dict[_State, list[_Draw]] = {}
        material_blocks: dict[Material, GPUUniformBuf] = {}
        matrices: list[Floats] = []
        first = 0
        for group in scene.instances:
            mirrored = is_mirrored(group.matrices)
            for side in set(mirrored.tolist()):
                matrices.append(group.matrices[mirrored == side])
                for slot, batch in self._mesh_batches(group.mesh).items():
                    if material := group.materials[slot]:
                        if material not in material_blocks:
                            material_blocks[material] = self._material_block(material)
                        state = _State(group.in_front, Variant.of(material), side, material.cull_back_faces)
                        draw = _Draw(
                            batch, material_blocks[material], _images(material), first, len(matrices[-1])
                        )
                        runs.setdefault(state, []).append(draw)
                first += len(matrices[-1])
        self._recent_blocks = material_blocks
        return _Plan(
            runs=runs,
            matrices=uploads.matrix_texture(np.concatenate(matrices or [np.eye(4)[None]])),
            lights=blocks.light_rows(scene.lights),
        )

    def _mesh_batches(self, mesh: Mesh) -> dict[int, GPUBatch]:
        if mesh not in self._batches:
            self.work["meshes"] += 1
            self._batches[mesh] = uploads.mesh_batches(mesh) if len(mesh.triangles) else {}
        return self._batches[mesh]

    def _material_block(self, material: Material) -> GPUUniformBuf:
        if material in self._recent_blocks:
            return self._recent_blocks[material]
        self.work["materials"] += 1
        return uploads.uniform_block(blocks.material_block(material))

    def _shader(self, variant: Variant) -> GPUShader:
        if variant not in self._shaders:
            self.work["shaders"] += 1
            self._shaders[variant] = compile_variant(variant)
        return self._shaders[variant]


def _images(material: Material) -> tuple[tuple[str, int], ...]:
    textures = {
        "color_image": material.base.texture,
        "gloss_image": material.gloss_map,
        "normal_image": material.normal_map.texture if material.normal_map else None,
    }
    return tuple((name, texture.image) for name, texture in textures.items() if texture)


def _submit(shader: GPUShader, draws: Iterable[_Draw], find_texture: FindTexture) -> None:
    for draw in draws:
        for name, image in draw.images:
            shader.uniform_sampler(name, find_texture(image))
        shader.uniform_block("material", draw.block)
        shader.uniform_int("first_instance", draw.first_instance)
        draw.batch.draw_instanced(shader, instance_count=draw.instance_count)
