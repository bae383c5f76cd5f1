"""A scene made ready, so that a frame is nothing but draw calls."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
import gpu
from gpu.types import GPUBatch

from ..core.arrays import Floats, is_mirrored, transform_plane
from ..core.models.models import Model
from ..core.scene import bounds
from ..core.scene.glows import GLOW, glow_lights
from ..core.scene.mesh import Mesh
from ..core.scene.reading import Wiring
from ..core.scene.scene import Instances, Light, Scene
from .device import uploads
from .device.programs import Inputs, Program, Programs
from .store import Dress, Images, Store


@dataclass(frozen=True)
class Style:
    """What a run of draws shares."""

    model: Model
    features: frozenset[str]
    wiring: Wiring
    mirrored: bool
    cull_back_faces: bool
    plain: bool
    in_front: bool
    casts_shadow: bool
    receives_shadow: bool
    single: Instances | None  # of an object that is kept apart, as a receiver or for a live cubemap
    live: bool
    closed: bool  # of glass: it has a far side
    holdout: bool
    seen_by_camera: bool
    unlit_by: frozenset[str]
    unshadowed_lights: frozenset[str]

    @cached_property
    def outline(self) -> tuple[frozenset[str], Wiring]:
        """All that a pass needs which only asks how much light gets through."""
        names = (
            ("alpha", "base_color", "metallic", "transmission") if "GLASS" in self.features else ("alpha",)
        )
        return self.features & {"SEE_THROUGH", "GLASS"}, tuple(
            each for each in self.wiring if each.name in names
        )

    def caster(self, programs: Programs, fragment: str, *more: str) -> Program:
        features, wiring = self.outline
        return programs.get("caster", fragment, features.union(more), None, wiring)


@dataclass(frozen=True)
class Draw:
    batch: GPUBatch
    inputs: Inputs
    dress: Dress
    count: int


Culling = Literal["NONE", "FRONT", "BACK"]
Runs = dict[Style, list[Draw]]


class Plan:
    def __init__(self, scene: Scene, store: Store, images: Images) -> None:
        self.scene = scene
        self.dresses: dict[Dress, None] = {}
        self.runs: Runs = {}
        self.shells: Runs = {}  # the plain meshes of what has holes
        self._store = store
        self._groups = [group for group in scene.instances if len(group.mesh.triangles)]
        self._worn = {
            group: [store.dress(each, images) if each else None for each in group.materials]
            for group in self._groups
        }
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
            (group.mesh, group.matrices.tobytes(), group.unshadowed_lights, [*map(_holes, self._worn[group])])
            for group in self._groups
            if group.casts_shadow
        ]

    @cached_property
    def glows(self) -> tuple[Light, ...]:
        bodies = [
            (group.mesh, slot, group.matrices, radiance)
            for group, dresses in self._worn.items()
            for slot, dress in enumerate(dresses)
            if dress and (radiance := dress.glow)
        ]
        return glow_lights(bodies, self.size) if bodies else ()

    @cached_property
    def size(self) -> float:
        return float(bounds.diagonals(bounds.enclosing(self.boxes))[0])

    @cached_property
    def notices(self) -> tuple[str, ...]:
        return tuple(notice for dress in self.dresses for notice in dress.notices)

    @cached_property
    def caster_triangles(self) -> int:
        return sum(
            len(each.mesh.triangles) * len(each.matrices) for each in self._groups if each.casts_shadow
        )

    @cached_property
    def ground(self) -> tuple[Floats, Floats] | None:
        """The plane and the box of a flat ground that casts shadows, and has something on it."""
        if not len(self.shadow_boxes) or not self._ground:
            return None
        index, plane = self._ground
        return (plane, self.boxes[index]) if self._groups[self._owners[index]].casts_shadow else None

    @cached_property
    def few_boxes(self) -> Floats:
        return bounds.few(self.boxes)

    @cached_property
    def shadow_boxes(self) -> Floats:
        """Every shadow lies in line with one of these. A flat ground is left out: it cannot shadow itself."""
        if not len(self.boxes) or not self.casters:
            return self.boxes[:0]
        return bounds.few(np.delete(self.boxes, self._ground[0], axis=0)) if self._ground else self.few_boxes

    def casters_for(self, light: Floats, name: str = "") -> Runs:
        """Without the ground, if nothing lies beyond it from this light, which is homogeneous."""
        casters = self.casters
        if self._ground:
            plane = self._ground[1]
            heights = (bounds.corners(self.shadow_boxes) @ plane[:3] + plane[3]) * np.sign(plane @ light)
            casters = self.casters_but_ground if heights.min() >= -1e-3 * heights.max() else casters
        return {style: draws for style, draws in casters.items() if name not in style.unshadowed_lights}

    @cached_property
    def casters_but_ground(self) -> Runs:
        if self._ground is None:
            return self.casters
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
        def add_to(runs: Runs, mesh: Mesh, dresses: Iterable[Dress | None]) -> None:
            shape = self._store.shape(mesh)
            for slot, dress in enumerate(dresses):
                if dress and slot in shape.batches:
                    self.dresses[dress] = None
                    closed = "GLASS" in dress.features and slot in mesh.closed_slots
                    draw = Draw(shape.batches[slot], {"first_instance": first, **shape.inputs}, dress, count)
                    runs.setdefault(_style(group, dress, mirrored, closed), []).append(draw)

        add_to(self.runs, group.mesh, self._worn[group])
        holed = [each if each and _needs_shell(group, each) else None for each in self._worn[group]]
        if any(holed):
            add_to(self.shells, group.shell or group.mesh, holed)


def submit(
    program: Program, style: Style, draws: list[Draw], images: Images, *, culling: Culling = "NONE"
) -> None:
    gpu.state.front_facing_set(style.mirrored)
    gpu.state.face_culling_set(culling)
    setters, shader, worn = program.setters, program.shader, None
    for draw in draws:
        # As program.set does; a thousand draws feel each call.
        for inputs in (draw.inputs,) if draw.dress is worn else (draw.inputs, draw.dress.inputs):
            for name, value in inputs.items():
                if name in setters:
                    setters[name](name, value)
        if draw.dress is not worn:
            worn = draw.dress
            for name, texture in worn.textures.items():
                if name in setters:
                    setters[name](name, images.texture(texture))
        draw.batch.draw_instanced(shader, instance_count=draw.count)


def _style(group: Instances, dress: Dress, mirrored: bool, closed: bool) -> Style:
    material, own = dress.reading.material, {GLOW} if dress.glow else set()
    return Style(
        model=material.model,
        features=dress.features,
        wiring=dress.reading.wiring,
        mirrored=mirrored,
        cull_back_faces=material.cull_back_faces or closed or "PRISMS" in dress.features,
        plain=material.plain,
        in_front=group.in_front,
        casts_shadow=group.casts_shadow,
        receives_shadow=group.receives_shadow,
        single=group if group.owner else None,
        live=bool(group.probe and material.optics and material.optics.live),
        closed=closed,
        holdout=group.holdout,
        seen_by_camera=group.seen_by_camera,
        unlit_by=group.unlit_by | own,
        unshadowed_lights=group.unshadowed_lights | own,
    )


def _needs_shell(group: Instances, dress: Dress) -> bool:
    is_gone = group.holdout or not group.seen_by_camera
    return (dress.reading.has_holes or is_gone) and not dress.reading.material.plain


def _holes(dress: Dress | None) -> object:
    if dress is None or "SEE_THROUGH" not in dress.features:
        return dress and dress.glow is None
    return dress.reading.inputs if "GLASS" in dress.features else dress.reading.inputs["alpha"]
