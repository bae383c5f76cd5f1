"""The one renderer."""

from collections import Counter
from dataclasses import dataclass, field, replace
from weakref import WeakKeyDictionary

import numpy as np

from ..core.images.cubemaps import AXES, Panorama
from ..core.scene import bounds
from ..core.scene.scene import Instances, Scene, View, World
from .device import blocks
from .device.programs import Inputs, Programs
from .device.state import gpu_state
from .device.target import Target, sized
from .frame import Frame, Shadowing
from .passes.cubes import Cube, cube_of, new_atlas, white_cube, with_levels
from .passes.planar_shadows import PlanarShadows
from .passes.shadow_maps import ShadowMaps
from .passes.surfaces import SurfacePasses, Surroundings
from .plan import Plan, Runs
from .store import Images, Store


@dataclass(eq=False)
class Canvas:
    """What one view keeps from frame to frame. It holds its scene's data on the GPU."""

    plan: Plan | None = None
    world: Inputs = field(default_factory=dict)
    shadow_maps: ShadowMaps = field(default_factory=ShadowMaps)
    planar_shadows: PlanarShadows = field(default_factory=PlanarShadows)
    back_faces: Target | None = None
    probes: dict[Instances, Inputs] = field(default_factory=dict)
    notices: tuple[str, ...] = ()


class Renderer:
    def __init__(self, programs: Programs | None = None) -> None:
        self.work: Counter[str] = Counter()  # what was uploaded or drawn again, by kind
        self.programs = programs or Programs()
        self._store = Store(self.work, self.programs)
        self._panoramas: WeakKeyDictionary[Panorama, Cube] = WeakKeyDictionary()
        self._white: Cube | None = None

    def draw(
        self,
        scene: Scene,
        view: View,
        canvas: Canvas,
        target: Target,
        images: Images,
        *,
        in_front: bool = False,
    ) -> None:
        frame = self._prepare(scene, canvas, images)
        runs, shells = (
            {style: draws for style, draws in each.items() if style.in_front == in_front}
            for each in (frame.plan.runs, frame.plan.shells if view.backdrop else {})
        )
        view = replace(view, sky=False) if in_front else view
        _draw_view(frame, view, runs, shells, canvas, target, Surroundings(canvas.world, canvas.probes))

    def draw_unwrapped(
        self, scene: Scene, view: View, single: Instances, canvas: Canvas, target: Target, images: Images
    ) -> None:
        """Draws one object into its UV layout. Shadow maps stand in for planar shadows, which need a view."""
        frame = self._prepare(scene, canvas, images)
        shadowing = Shadowing() if scene.shadows.method == "NONE" else canvas.shadow_maps.update(frame, None)
        runs = {
            replace(style, features=style.features - {"TWO_BENDS"}): draws
            for style, draws in frame.plan.runs.items()
            if style.single is single
        }
        passes = SurfacePasses(
            frame, view, runs, shadowing, Surroundings(canvas.world, canvas.probes), target
        )
        passes.draw({}, frozenset({"TEXTURE_SPACE", "DETAIL_UV"}))

    def cube_around(self, scene: Scene, single: Instances, size: int, canvas: Canvas, images: Images) -> Cube:
        frame = self._prepare(scene, canvas, images)
        return _draw_cube(frame, single, size, Canvas(), Surroundings(canvas.world, canvas.probes))

    def _prepare(self, scene: Scene, canvas: Canvas, images: Images) -> Frame:
        last = canvas.plan
        if last and last.scene is scene:
            return Frame(last, self.programs, images, self.work)
        frame = Frame(Plan(scene, self._store, images), self.programs, images, self.work)
        canvas.world = self._world_inputs(scene.world)
        live = [group for group in scene.instances if group.probe]
        if live and last and last.scene.signature == scene.signature:
            canvas.probes = dict(zip(live, canvas.probes.values(), strict=True))
        else:
            canvas.probes = _draw_probes(frame, live, canvas.world)
        canvas.plan = frame.plan
        return frame

    def _world_inputs(self, world: World) -> Inputs:
        if world.panorama is None:
            cube = self._white = self._white or white_cube()
            return {"cube": blocks.cube_block(world.color), **cube.inputs}
        if world.panorama not in self._panoramas:
            self.work["panoramas"] += 1
            self._panoramas[world.panorama] = cube_of(world.panorama, self.programs)
        cube, block = self._panoramas[world.panorama], blocks.cube_block(world.tint, world.rotation)
        return {"cube": block, "world_cube": block, "world_blurred": cube.blurred.color, **cube.inputs}


def _draw_view(
    frame: Frame,
    view: View,
    runs: Runs,
    shells: Runs,
    canvas: Canvas,
    target: Target,
    surroundings: Surroundings,
    *,
    fit_to_view: bool = True,
) -> None:
    method, shadowing = frame.plan.scene.shadows.method, Shadowing()
    if method == "MAP":
        shadowing = canvas.shadow_maps.update(frame, view if fit_to_view else None)
    elif method == "PLANAR":
        shadowing = canvas.planar_shadows.update(frame, view, target.size)
    canvas.notices = frame.plan.scene.notices + shadowing.notices
    passes = SurfacePasses(frame, view, runs, shadowing, surroundings, target)
    if passes.needs_back_faces:
        canvas.back_faces = sized(canvas.back_faces, target.size, "RGBA32F")
        passes.draw_back_faces(canvas.back_faces)
    passes.draw(shells)


def _draw_probes(frame: Frame, live: list[Instances], world: Inputs) -> dict[Instances, Inputs]:
    """At first the live objects show each other with the world in them. Each round adds a bounce."""
    probes: dict[Instances, Inputs] = {}
    canvas = Canvas()
    for _ in range(1 + frame.plan.scene.bounces * (len(live) > 1)):
        seen, probes = Surroundings(world, probes), {}
        for single in live:
            assert single.probe is not None
            block = blocks.cube_block((1, 1, 1), None, frame.plan.centre_of(single), single.probe.box)
            probes[single] = {
                "cube": block,
                **_draw_cube(frame, single, single.probe.size, canvas, seen).inputs,
            }
    return probes


def _draw_cube(frame: Frame, single: Instances, size: int, canvas: Canvas, seen: Surroundings) -> Cube:
    frame.work["cubemaps"] += 1
    centre, side = frame.plan.centre_of(single), size + 2
    far = 2 * float(bounds.diagonals(bounds.enclosing(frame.plan.boxes))[0]) + 1e-6
    near = max(float(bounds.diagonals(frame.plan.boxes).min()) / 20, far * 1e-5)
    scale, depth = size / side, (far + near) / (near - far)
    projection = np.array(
        [(scale, 0, 0, 0), (0, scale, 0, 0), (0, 0, depth, near * (depth - 1)), (0, 0, -1, 0)]
    )
    others = {style: draws for style, draws in frame.plan.runs.items() if style.single is not single}

    atlas, face = new_atlas(size), Target(side, side, "RGBA16F")
    for index, axes in enumerate(AXES * [[1], [1], [-1]]):
        to_view = np.eye(4)
        to_view[:3] = np.column_stack([axes, -axes @ centre])
        _draw_view(frame, View(to_view, projection), others, {}, canvas, face, seen, fit_to_view=False)
        with (
            atlas.region(index * side, 0, side, side),
            gpu_state(blend="NONE", depth_test="NONE", depth_write=False),
        ):
            frame.programs.fill("copy", {"source": face.color})
    return with_levels(atlas, frame.programs)
