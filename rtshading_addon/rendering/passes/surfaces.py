"""The passes that make one view's picture: sky, back faces, and surfaces."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import gpu

from ...core.arrays import Floats
from ...core.scene.scene import Instances, View
from ..device import blocks
from ..device.programs import Inputs
from ..device.state import gpu_state
from ..device.target import Target
from ..frame import Frame, Shadowing
from ..plan import Runs, Style, submit

_CUT_OUT = frozenset({"ALPHA_CLIP", "COLOR_MAP"})  # all of its material that a shadow catcher needs
_NOTHING_BEHIND = (0.0, 0.0, 0.0, -1e30)


@dataclass(frozen=True)
class Surroundings:
    world: Inputs
    probes: Mapping[Instances, Inputs] = field(default_factory=dict)


class SurfacePasses:
    def __init__(
        self,
        frame: Frame,
        view: View,
        runs: Runs,
        shadowing: Shadowing,
        surroundings: Surroundings,
        target: Target,
    ) -> None:
        self._frame, self._view, self._runs = frame, view, runs
        self._shadowing, self._surroundings = shadowing, surroundings
        plan, world, self._target = frame.plan, frame.plan.scene.world, target
        self._inputs = {
            "frame": blocks.frame_block(plan.scene, plan.lights, view, target.size[1]),
            **plan.inputs,
            **shadowing.inputs,
            **surroundings.world,
        }
        features = {
            "CLIP_PLANES": view.clip_planes is not None,
            "WORLD_MAP": world.panorama and not world.only_reflected,
        }
        self._features = frozenset(name for name, used in features.items() if used)

    @property
    def needs_back_faces(self) -> bool:
        return any("TWO_BENDS" in style.features for style in self._runs)

    def draw_back_faces(self, target: Target) -> None:
        with target.framebuffer.bind(), gpu_state(blend="NONE", depth_test="LESS_EQUAL", depth_write=True):
            target.framebuffer.clear(color=_NOTHING_BEHIND, depth=1.0)
            glass = {style: draws for style, draws in self._runs.items() if "TWO_BENDS" in style.features}
            self._draw_shapes("back_faces", glass, "FRONT")
        self._inputs["back_faces"] = target.color

    def draw(self, shells: Runs, more_features: frozenset[str] = frozenset()) -> None:
        """`shells` hide Blender's own surface in a viewport: they show behind ours, and sort before it."""
        world, view, target = self._frame.plan.scene.world, self._view, self._target
        with target.framebuffer.bind(), gpu_state(blend="NONE", depth_test="NONE", depth_write=False):
            target.framebuffer.clear(color=(*world.color, 1) if view.sky else (0, 0, 0, 0), depth=1.0)
            if not view.sky:
                self._draw_shapes("shell", shells)
            elif world.panorama:
                self._frame.programs.fill("sky", {**self._inputs, "to_direction": _to_direction(view)})

            gpu.state.depth_test_set("LESS_EQUAL")
            gpu.state.depth_mask_set(True)
            for style, draws in self._runs.items():
                common = self._features | self._shadow_features(style) | more_features
                if style.plain and view.backdrop:
                    own = _CUT_OUT if "ALPHA_CLIP" in style.features else frozenset()
                    program = self._frame.programs.get("surface", "catcher", common | (style.features & own))
                else:
                    program = self._frame.programs.get(
                        "surface", "surface", common | style.features, style.model
                    )
                probe = self._surroundings.probes.get(style.single) if style.live and style.single else None
                program.bind(self._inputs, probe or {})
                culls = style.cull_back_faces and not more_features
                submit(program, style, draws, self._frame.images, culling="BACK" if culls else "NONE")

            gpu.state.blend_set("ADDITIVE_PREMULT")  # of nothing, which leaves only their depth
            self._draw_shapes("shell", shells, features=frozenset({"DEPTH_ONLY"}))

    def _shadow_features(self, style: Style) -> frozenset[str]:
        features = self._shadowing.features
        is_plane = style.single is not None and style.single.plane is not None
        return features if style.receives_shadow and (is_plane or "SHADOW_MAPS" in features) else frozenset()

    def _draw_shapes(
        self, fragment: str, runs: Runs, culling: str = "NONE", features: frozenset[str] = frozenset()
    ) -> None:
        for style, draws in runs.items():
            program = self._frame.programs.get(
                "surface", fragment, self._features & {"CLIP_PLANES"} | features
            )
            program.bind(self._inputs)
            submit(program, style, draws, self._frame.images, culling=culling)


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
