"""The one renderer."""

from collections import Counter
from dataclasses import dataclass, field, replace

import numpy as np

from ..core.images.cubemaps import AXES
from ..core.scene import bounds
from ..core.scene.scene import Instances, Scene, View
from .device import blocks
from .device.programs import Programs
from .device.state import gpu_state
from .device.target import Target, sized
from .frame import Frame, Shadowing
from .lighting import Lighting, Worlds
from .passes.cubes import Cube, new_atlas
from .passes.layers import Layers
from .passes.planar_shadows import PlanarShadows
from .passes.shadow_maps import ShadowMaps
from .passes.sky_shadows import SkyShadows
from .passes.surfaces import Probes, SurfacePasses, seen_by_camera
from .plan import Plan, Runs
from .store import Images, Store

_NEED_A_VIEW = frozenset({"TWO_BENDS", "GLASS", "BLENDED", "LAYERED"})


@dataclass(eq=False)
class Canvas:
    """What one view keeps from frame to frame. It holds its scene's data on the GPU."""

    plan: Plan | None = None
    lighting: Lighting | None = None
    shadow_maps: ShadowMaps = field(default_factory=ShadowMaps)
    planar_shadows: PlanarShadows = field(default_factory=PlanarShadows)
    sky_shadows: SkyShadows = field(default_factory=SkyShadows)
    layers: Layers = field(default_factory=Layers)
    back_faces: Target | None = None
    probes: Probes = field(default_factory=dict)
    probe_notices: tuple[str, ...] = ()
    notices: tuple[str, ...] = ()


class Renderer:
    def __init__(self, programs: Programs | None = None) -> None:
        self.work: Counter[str] = Counter()  # what was uploaded or drawn again, by kind
        self.programs = programs or Programs()
        self._store = Store(self.work, self.programs)
        self._worlds = Worlds(self.work, self.programs)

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
            for each in (seen_by_camera(frame.plan.runs), frame.plan.shells if view.backdrop else {})
        )
        view = replace(view, sky=False) if in_front else view
        _draw_view(frame, view, runs, shells, canvas, target, canvas.probes, scene.shadows.method)

    def draw_unwrapped(
        self, scene: Scene, view: View, single: Instances, canvas: Canvas, target: Target, images: Images
    ) -> None:
        """Draws one object into its UV layout. Shadow maps stand in for planar shadows, which need a view."""
        frame = self._prepare(scene, canvas, images)
        runs: Runs = {}
        for style, draws in frame.plan.runs.items():
            if style.single is single:
                features = style.features - _NEED_A_VIEW | {"TEXTURE_SPACE", "DETAIL_UV"}
                runs.setdefault(replace(style, features=features, cull_back_faces=False), []).extend(draws)
        method = "NONE" if scene.shadows.method == "NONE" else "MAP"
        _draw_view(frame, view, runs, {}, canvas, target, canvas.probes, method, fit_to_view=False)

    def cube_around(self, scene: Scene, single: Instances, size: int, canvas: Canvas, images: Images) -> Cube:
        return _draw_cube(self._prepare(scene, canvas, images), single, size, Canvas(), canvas.probes)

    def _prepare(self, scene: Scene, canvas: Canvas, images: Images) -> Frame:
        plan, last = canvas.plan, canvas.lighting
        if plan is None or plan.scene.instances is not scene.instances:
            plan = Plan(scene, self._store, images)
        lighting = last if last and last.scene is scene else Lighting(scene, plan, self._worlds)
        frame = Frame(plan, lighting, self.programs, self._store, images, self.work)
        if lighting is not last:
            live = [group for group in scene.instances if group.probe]
            if canvas.probes and last and last.scene.signature == scene.signature:
                canvas.probes = dict(zip(live, canvas.probes.values(), strict=True))
            else:
                canvas.probes = {}
                with frame.or_without("Live Cubemap"):
                    canvas.probes = _draw_probes(frame, live)
                canvas.probe_notices = tuple(frame.notices)
        plan.scene, canvas.plan, canvas.lighting = scene, plan, lighting
        return frame


def _draw_view(
    frame: Frame,
    view: View,
    runs: Runs,
    shells: Runs,
    canvas: Canvas,
    target: Target,
    probes: Probes,
    shadow_method: str,
    *,
    fit_to_view: bool = True,
) -> None:
    shadowing = Shadowing()
    with frame.or_without("Shadows"):
        if shadow_method == "MAP":
            shadowing = canvas.shadow_maps.update(frame, view, fit_to_view)
        elif shadow_method == "PLANAR":
            shadowing = canvas.planar_shadows.update(frame, view, target.size)
        if shadow_method != "NONE":
            shadowing |= canvas.sky_shadows.update(frame, view, fit_to_view)
    passes = SurfacePasses(frame, view, runs, shadowing, probes, target)
    if passes.needs_back_faces:
        canvas.back_faces = sized(canvas.back_faces, target.size, "RGBA32F")
        passes.draw_back_faces(canvas.back_faces)
    passes.draw(shells, canvas.layers)
    told = (frame.scene.notices, frame.plan.notices, shadowing.notices, canvas.probe_notices, frame.notices)
    canvas.notices = tuple(dict.fromkeys(notice for each in told for notice in each))


def _draw_probes(frame: Frame, live: list[Instances]) -> Probes:
    """At first the live objects show each other with the world in them. Each round adds a bounce."""
    probes: Probes = {}
    canvas = Canvas()
    for _ in range(1 + frame.scene.bounces * (len(live) > 1)):
        probes = {
            single: {
                "cube": blocks.cube_block((1, 1, 1), None, frame.plan.centre_of(single), single.probe.box),
                **_draw_cube(frame, single, single.probe.size, canvas, probes).inputs,
            }
            for single in live
            if single.probe
        }
    return probes


def _draw_cube(frame: Frame, single: Instances, size: int, canvas: Canvas, seen: Probes) -> Cube:
    frame.work["cubemaps"] += 1
    centre, side = frame.plan.centre_of(single), size + 2
    far = 2 * frame.plan.size + 1e-6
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
        _draw_view(
            frame,
            View(to_view, projection),
            others,
            {},
            canvas,
            face,
            seen,
            frame.scene.shadows.method,
            fit_to_view=False,
        )
        with (
            atlas.region(index * side, 0, side, side),
            gpu_state(blend="NONE", depth_test="NONE", depth_write=False),
        ):
            frame.programs.fill("copy", {"source": face.color})
    return Cube(atlas, frame.programs)
