"""The passes that make one view's picture: sky, back faces, and surfaces."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

import numpy as np
import gpu

from ...core.arrays import Floats
from ...core.scene.scene import Instances, View
from ..device.programs import Inputs, Program, RefusedError
from ..device.state import gpu_state
from ..device.target import Target
from ..features import completed, fallbacks
from ..frame import Frame, Shadowing
from ..plan import Culling, Draw, Runs, Style, submit
from .layers import Layers

Probes = Mapping[Instances, Inputs]
_NOTHING_BEHIND = (0.0, 0.0, 0.0, -1e30)
_SKY_LIGHT = frozenset({"SKY_LIGHT", "SKY_ESTIMATE", "SKY_SAMPLED"})


class SurfacePasses:
    def __init__(
        self, frame: Frame, view: View, runs: Runs, shadowing: Shadowing, probes: Probes, target: Target
    ) -> None:
        self._frame, self._view, self._runs = frame, view, runs
        self._shadowing, self._probes, self._target = shadowing, probes, target
        self._inputs = {
            **frame.lighting.frame_inputs(view, target.size[1]),
            **frame.plan.inputs,
            **shadowing.inputs,
        }
        self._clipping = frozenset({"CLIP_PLANES"} if view.clip_planes is not None else ())
        self._features = frame.lighting.features(view) | self._clipping
        self._ready: dict[Style, tuple[Program, Inputs] | None] = {}

    @property
    def needs_back_faces(self) -> bool:
        return any("TWO_BENDS" in style.features for style in self._runs)

    def draw_back_faces(self, target: Target) -> None:
        self._inputs["back_faces"] = target.color
        with target.framebuffer.bind(), gpu_state(blend="NONE", depth_test="LESS_EQUAL", depth_write=True):
            target.framebuffer.clear(color=_NOTHING_BEHIND, depth=1.0)
            glass = {style: draws for style, draws in self._runs.items() if "TWO_BENDS" in style.features}
            self._draw_shapes("back_faces", glass, "FRONT")

    def draw(self, shells: Runs, layers: Layers) -> None:
        """`shells` hide Blender's own surface in a viewport: they show behind ours, and sort before it."""
        frame, view, target = self._frame, self._view, self._target
        # First, because tables and cubemaps are drawn into targets of their own.
        self._ready = {style: self._prepare(style, draws) for style, draws in self._runs.items()}
        background: Inputs = {}
        with frame.or_without("the world's picture"):
            background = frame.lighting.background if view.sky else {}

        world = frame.scene.world.background or frame.scene.world
        layered = {style: draws for style, draws in self._runs.items() if self._is_layered(style)}
        with target.framebuffer.bind(), gpu_state(blend="NONE", depth_test="NONE", depth_write=False):
            target.framebuffer.clear(color=(*world.color, 1) if view.sky else (0, 0, 0, 0), depth=1.0)
            if not view.sky:
                self._draw_shapes("shell", shells)
            with frame.or_without("the world's picture"):
                if background:
                    frame.programs.fill("sky", {**background, "to_direction": _to_direction(view)})
            gpu.state.depth_test_set("LESS_EQUAL")
            gpu.state.depth_mask_set(True)
            solid = {
                style: draws
                for style, draws in self._runs.items()
                if style not in layered or "GLASS" not in style.features
            }
            self._draw_surfaces(solid, {"is_peeling": 0, "peeled_depth": frame.plan.inputs["instance_rows"]})

        with frame.or_without("transparency"):
            if layered:
                layers.draw(frame, target, lambda inputs: self._draw_surfaces(layered, inputs))
        if shells:  # they add nothing, which leaves only their depth
            with (
                target.framebuffer.bind(),
                gpu_state(blend="ADDITIVE_PREMULT", depth_test="LESS_EQUAL", depth_write=True),
            ):
                self._draw_shapes("shell", shells, features=frozenset({"DEPTH_ONLY"}))

    def _is_layered(self, style: Style) -> bool:
        return "LAYERED" in style.features and not (style.plain and self._view.backdrop)

    def _draw_surfaces(self, runs: Runs, more: Inputs) -> None:
        for style, draws in runs.items():
            if ready := self._ready[style]:
                program, inputs = ready
                program.bind(inputs, more)
                submit(
                    program,
                    style,
                    draws,
                    self._frame.images,
                    culling="BACK" if style.cull_back_faces else "NONE",
                )

    def _prepare(self, style: Style, draws: list[Draw]) -> tuple[Program, Inputs] | None:
        """The richest shader that the driver takes."""
        wanted = self._features | self._shadow_features(style) | style.features
        with suppress(RefusedError):
            return self._with(wanted, style, draws)
        for lost, features in fallbacks(wanted):
            with suppress(RefusedError):
                ready = self._with(features, style, draws)
                self._frame.tell_refused(" and ".join(lost))
                return ready
        self._frame.tell_refused("some objects' model")
        return None

    def _with(self, features: frozenset[str], style: Style, draws: list[Draw]) -> tuple[Program, Inputs]:
        frame, view = self._frame, self._view
        if style.plain and view.backdrop:
            outline, wiring = style.outline
            features = features - style.features - _SKY_LIGHT - {"SIZED_LIGHTS"} | outline | {"WORLD_BLURRED"}
            program = frame.programs.get("surface", "catcher", features, None, wiring)
        else:
            features = completed(features)
            program = frame.programs.get("surface", "surface", features, style.model, style.wiring)
        inputs = {**self._inputs, **frame.lighting.inputs(features)}
        if "lobe_table" in program.setters:
            for draw in draws:
                frame.store.add_lobe_table(draw.dress)
        if style.live and style.single:
            inputs |= self._probes.get(style.single, {})
        if style.unlit_by:
            inputs |= frame.lighting.frame_inputs(view, self._target.size[1], style.unlit_by)
        if "GLASS" in features:
            inputs["glass_reach"] = (
                frame.plan.size,
                style.closed,
            )
        return program, inputs

    def _shadow_features(self, style: Style) -> frozenset[str]:
        features = self._shadowing.features if style.receives_shadow else frozenset()
        is_plane = style.single is not None and style.single.plane is not None
        return (
            features
            if is_plane or "PLANAR_SHADOWS" not in features
            else features - {"SHADOWED", "PLANAR_SHADOWS"}
        )

    def _draw_shapes(
        self, fragment: str, runs: Runs, culling: Culling = "NONE", features: frozenset[str] = frozenset()
    ) -> None:
        with self._frame.or_without("glass, cut-outs and displacement"):
            for style, draws in runs.items():
                program = self._frame.programs.get("surface", fragment, self._clipping | features)
                program.bind(self._inputs)
                submit(program, style, draws, self._frame.images, culling=culling)


def seen_by_camera(runs: Runs) -> Runs:
    """Other views see holdouts as they are, and what is hidden from the camera."""
    seen: Runs = {}
    for style, draws in runs.items():
        if style.seen_by_camera:
            features, wiring = style.outline
            held_out = style.holdout and replace(
                style, features=features - {"GLASS"} | {"UNLIT", "HOLDOUT"}, wiring=wiring
            )
            seen[held_out or style] = seen.get(held_out or style, []) + draws
    return seen


def _to_direction(view: View) -> Floats:
    """From (x, y, 1) on the screen to the direction of the view ray."""
    local = np.zeros((4, 4))
    local[2, 2] = -1
    if view.is_perspective:
        for axis in (0, 1):
            local[axis, [axis, 2]] = (
                np.array((1, view.projection[axis, 2] - view.shift[axis])) / view.projection[axis, axis]
            )
    return view.view_to_world @ local
