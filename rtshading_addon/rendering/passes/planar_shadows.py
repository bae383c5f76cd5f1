"""Flattens the casters onto each receiver, into masks that match the picture pixel for pixel."""

from contextlib import AbstractContextManager
from itertools import product

import numpy as np

from ...core.arrays import Floats, basis_around, unit
from ...core.scene.scene import Instances, Light, LightKind, View
from ..device.blocks import SHADOW_ROWS
from ..device.state import gpu_state
from ..device.target import Target, sized
from ..device.uploads import uniform_block
from ..frame import Frame, Shadowing
from ..plan import submit
from .shadow_fit import MAX_CASCADES

MAX_PLANAR_LIGHTS = 8  # two masks of four channels


class PlanarShadows:
    def __init__(self) -> None:
        self._receivers: Target | None = None
        self._hidden: Target | None = None
        self._masks: dict[int, Target] = {}

    def update(self, frame: Frame, view: View, size: tuple[int, int]) -> Shadowing:
        scene = frame.scene
        planes = [group for group in scene.instances if group.plane is not None and group.receives_shadow]
        lights = [(index, light) for index, light in enumerate(frame.lighting.lights) if light.casts_shadow]
        if not planes or not lights:
            return Shadowing()
        used, left_out = lights[:MAX_PLANAR_LIGHTS], [light.name for _, light in lights[MAX_PLANAR_LIGHTS:]]
        self._receivers = sized(self._receivers, size, "RGBA16F")
        self._hidden = sized(self._hidden, size, "RGBA8", depth=False)
        self._masks = {
            at: sized(self._masks.get(at), size, "RGBA16F", depth=False) for at in range(-(-len(used) // 4))
        }
        _mark_receivers(frame, view, planes, self._receivers)

        rows = np.zeros((SHADOW_ROWS, 6 + MAX_CASCADES, 4), np.float32)
        for slot, (index, light) in enumerate(used):
            layer, channel = divmod(slot, 4)
            count = scene.shadows.copies if light.radius else 1
            copies = _copies_of(light, count, view.seed)
            for first in range(0, count, 4):
                _flatten(
                    frame, view, planes, light.name, copies[first : first + 4], self._receivers, self._hidden
                )
                with self._masks[layer].framebuffer.bind(), _adding():
                    if not channel and not first:
                        self._masks[layer].framebuffer.clear(color=(0, 0, 0, 0))
                    inputs = {"hidden": self._hidden.color, "channel": np.eye(4)[channel]}
                    frame.programs.fill("planar_count", inputs)
            rows[index, 0] = (layer, channel, count, 1)

        masks = {f"planar_mask_{layer}": self._masks.get(layer, self._masks[0]).color for layer in (0, 1)}
        notice = f"{MAX_PLANAR_LIGHTS} lights cast planar shadows. These cast none: {', '.join(left_out)}"
        return Shadowing(
            frozenset({"SHADOWED", "PLANAR_SHADOWS"}),
            {"shadows": uniform_block(rows), **masks},
            (notice,) * bool(left_out),
        )


def flattening(plane: Floats, light: Floats) -> Floats:
    """The matrix that projects onto a plane, from a light in homogeneous coordinates."""
    return (plane @ light) * np.eye(4) - np.outer(light, plane)


def _mark_receivers(frame: Frame, view: View, planes: list[Instances], target: Target) -> None:
    with target.framebuffer.bind(), gpu_state(blend="NONE", depth_test="LESS_EQUAL", depth_write=True):
        target.framebuffer.clear(color=(0, 0, 0, 0), depth=1.0)
        for style, draws in frame.plan.runs.items():
            if style.single in planes:
                program = style.caster(frame.programs, "planar_receiver")
                number = planes.index(style.single) + 1
                program.bind(frame.plan.inputs, {"to_clip": view.world_to_clip, "number": number})
                submit(
                    program, style, draws, frame.images, culling="BACK" if style.cull_back_faces else "NONE"
                )


def _copies_of(light: Light, count: int, seed: float) -> Floats:
    """(count, 4), in a Fibonacci spiral over the light's disc, or its ball."""
    is_sun = light.kind == LightKind.SUN
    centre = unit(light.matrix[:3, 2]) if is_sun else light.matrix[:3, 3]
    shares, angles = (np.arange(count) + 0.5) / count, 2.399963 * np.arange(count) + 2 * np.pi * seed
    radii, heights = np.sqrt(shares), np.zeros(count)
    if light.kind in (LightKind.POINT, LightKind.SPOT):
        # Seen from any side, a shell of this size is spread as widely as the light's disc.
        radii, heights = np.sqrt(3 * shares * (1 - shares)), np.sqrt(3) * (shares - 0.5)
    offsets = np.stack([radii * np.cos(angles), radii * np.sin(angles), heights], axis=1)
    points = centre + light.radius * (count > 1) * offsets @ basis_around(light.matrix[:3, 2])
    return np.hstack([points, np.full((count, 1), float(not is_sun))])


def _flatten(
    frame: Frame,
    view: View,
    planes: list[Instances],
    name: str,
    copies: Floats,
    receivers: Target,
    hidden: Target,
) -> None:
    """Each copy gets a channel. Eight bits stop at 1, so casters that overlap darken once."""
    with hidden.framebuffer.bind(), _adding():
        hidden.framebuffer.clear(color=(0, 0, 0, 0))
        for (channel, light), (number, receiver) in product(enumerate(copies), enumerate(planes, 1)):
            assert receiver.plane is not None
            plane = receiver.plane * np.sign(receiver.plane @ light)
            inputs = {
                "to_clip": view.world_to_clip @ flattening(plane, light),
                "plane": plane,
                "light": (plane @ light, light[3], 0, number),
                "channel": np.eye(4)[channel],
                "receivers": receivers.color,
            }
            for style, draws in frame.plan.casters.items():
                if style.single is not receiver and name not in style.unshadowed_lights:
                    program = style.caster(frame.programs, "planar_shadow", "FLATTENED")
                    program.bind(frame.plan.inputs, inputs)
                    submit(program, style, draws, frame.images)


def _adding() -> AbstractContextManager[None]:
    return gpu_state(blend="ADDITIVE_PREMULT", depth_test="NONE", depth_write=False)
