"""A scene made ready, so that a frame is nothing but draw calls."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import gpu
from gpu.types import GPUBatch

from ..core.arrays import Floats, is_mirrored, transform_plane
from ..core.models.models import Model
from ..core.scene import bounds
from ..core.scene.materials import Material
from ..core.scene.mesh import Mesh
from ..core.scene.scene import Instances, Scene
from .device import blocks, uploads
from .device.programs import Inputs, Program
from .store import Dress, Images, Store


@dataclass(frozen=True)
class Style:
    """What a run of draws shares."""

    model: Model
    features: frozenset[str]
    mirrored: bool
    cull_back_faces: bool
    plain: bool
    in_front: bool
    casts_shadow: bool
    receives_shadow: bool
    single: Instances | None  # of an object that is kept apart, as a receiver or for a live cubemap
    live: bool


@dataclass(frozen=True)
class Draw:
    batch: GPUBatch
    inputs: Inputs
    dress: Dress
    count: int


Runs = dict[Style, list[Draw]]


class Plan:
    def __init__(self, scene: Scene, store: Store, images: Images) -> None:
        self.scene = scene
        self.lights = blocks.light_rows(scene.lights)
        self.runs: Runs = {}
        self.shells: Runs = {}  # the plain meshes of what has holes
        self._store, self._images = store, images
        self._groups = [group for group in scene.instances if len(group.mesh.triangles)]
        self._counts = [len(group.matrices) for group in self._groups]
        matrices = np.concatenate(
            [np.empty((0, 4, 4), np.float32), *(group.matrices for group in self._groups)]
        )

        # Mirrored copies wind the other way, so each group's go last, in a draw of their own.
        mirrored, owners = is_mirrored(matrices), np.arange(len(self._groups)).repeat(self._counts)
        matrices = matrices[np.lexsort((mirrored, owners))]
        first = 0
        for group, flipped in zip(
            self._groups, np.bincount(owners, mirrored).astype(int).tolist(), strict=True
        ):
            for side, count in ((False, len(group.matrices) - flipped), (True, flipped)):
                if count:
                    self._add(group, side, first, count)
                first += count

        local = np.reshape([group.mesh.bounds for group in self._groups], (-1, 2, 3))[owners]
        self.boxes = bounds.world_boxes(local, matrices)
        rows = matrices.copy()
        scales = np.linalg.norm(matrices[:, :3, :3], axis=1).mean(axis=1)
        rows[:, 3, 0] = np.array([group.mesh.sag for group in self._groups])[owners] * scales
        rows[:, 3, 1] = bounds.diagonals(self.boxes)
        self.inputs = {"instance_rows": uploads.row_texture(rows)}
        self._owners, self._matrices = owners, matrices

    @cached_property
    def casters(self) -> Runs:
        return {style: draws for style, draws in self.runs.items() if style.casts_shadow}

    @cached_property
    def caster_signature(self) -> object:
        """Equal for scenes that cast the same shadows."""
        return [
            (group.mesh, group.matrices.tobytes(), [each and _holes(each) for each in group.materials])
            for group in self._groups
            if group.casts_shadow
        ]

    @cached_property
    def few_boxes(self) -> Floats:
        return bounds.few(self.boxes)

    @cached_property
    def shadow_boxes(self) -> Floats:
        """Every shadow lies in line with one of these. A flat ground is left out: it cannot shadow itself."""
        if not len(self.boxes) or not self.casters:
            return self.boxes[:0]
        return bounds.few(np.delete(self.boxes, self._ground[0], axis=0)) if self._ground else self.few_boxes

    def casters_for(self, light: Floats) -> Runs:
        """Without the ground, if nothing lies beyond it from this light, which is homogeneous."""
        if self._ground is None:
            return self.casters
        plane = self._ground[1]
        heights = (bounds.corners(self.shadow_boxes) @ plane[:3] + plane[3]) * np.sign(plane @ light)
        return self._casters_but_ground if heights.min() >= -1e-3 * heights.max() else self.casters

    @cached_property
    def _casters_but_ground(self) -> Runs:
        assert self._ground is not None
        return {
            style: [
                draw for draw in draws if draw.count > 1 or draw.inputs["first_instance"] != self._ground[0]
            ]
            for style, draws in self.casters.items()
        }

    @cached_property
    def _ground(self) -> tuple[int, Floats] | None:
        """The largest object's index and plane, if it is flat."""
        largest = int(bounds.diagonals(self.boxes).argmax())
        plane = self._groups[self._owners[largest]].mesh.plane
        return None if plane is None else (largest, transform_plane(self._matrices[largest], plane))

    def centre_of(self, single: Instances) -> Floats:
        return self.boxes[sum(self._counts[: self._groups.index(single)])].mean(axis=0)

    def _add(self, group: Instances, mirrored: bool, first: int, count: int) -> None:
        def add_to(runs: Runs, mesh: Mesh, wanted: Iterable[Material | None]) -> None:
            shape = self._store.shape(mesh)
            for slot, material in enumerate(wanted):
                if material and slot in shape.batches:
                    dress = self._store.dress(material, self._images)
                    inputs = {"first_instance": first, **shape.inputs, **dress.inputs}
                    style = _style(group, material, dress, mirrored)
                    runs.setdefault(style, []).append(Draw(shape.batches[slot], inputs, dress, count))

        add_to(self.runs, group.mesh, group.materials)
        holed = [each if each and each.has_holes and not each.plain else None for each in group.materials]
        if any(holed):
            add_to(self.shells, group.shell or group.mesh, holed)


def submit(
    program: Program, style: Style, draws: list[Draw], images: Images, *, culling: str = "NONE"
) -> None:
    gpu.state.front_facing_set(style.mirrored)
    gpu.state.face_culling_set(culling)  # type: ignore[arg-type]
    setters, shader = program.setters, program.shader
    for draw in draws:
        for name, value in draw.inputs.items():  # as program.set does; a thousand draws feel each call
            if name in setters:
                setters[name](name, value)
        if draw.dress.textures:
            program.set({name: images.texture(texture) for name, texture in draw.dress.textures.items()})
        draw.batch.draw_instanced(shader, instance_count=draw.count)


def _style(group: Instances, material: Material, dress: Dress, mirrored: bool) -> Style:
    return Style(
        model=material.model,
        features=dress.features,
        mirrored=mirrored,
        cull_back_faces=material.cull_back_faces or "PRISMS" in dress.features,
        plain=material.plain,
        in_front=group.in_front,
        casts_shadow=group.casts_shadow,
        receives_shadow=group.receives_shadow,
        single=group if group.owner else None,
        live=bool(group.probe and material.optics and material.optics.live),
    )


def _holes(material: Material) -> object:
    return material.alpha_cutoff is None or (material.alpha_cutoff, material.base.texture)
