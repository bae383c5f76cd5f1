"""A scene's lights and its world, made ready."""

from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np

from ..core.arrays import Floats, basis_around, unit
from ..core.images.cubemaps import Panorama
from ..core.scene import bounds
from ..core.scene.scene import MAX_LIGHTS, Light, LightKind, Scene, View, World
from ..core.scene.sky import Sky, matte_forms
from .device import blocks, uploads
from .device.programs import Inputs, Programs
from .passes.cubes import Cube, cube_of, white_cube
from .plan import Plan

_SKY_FACE = 512  # the most that a sky without its suns gets


@dataclass(frozen=True, eq=False)
class SkyLight:
    sky: Sky

    @cached_property
    def draws(self) -> object:
        return uploads.float_texture(self.sky.sampling_table(), "R32F")

    @cached_property
    def patches(self) -> tuple[Floats, Floats]:
        return self.sky.coarse(2)


class Worlds:
    """What is worked out once for each panorama."""

    def __init__(self, work: Counter[str], programs: Programs) -> None:
        self._work, self._programs = work, programs
        self._cubes: WeakKeyDictionary[Panorama, Cube] = WeakKeyDictionary()
        self._skies: WeakKeyDictionary[Panorama, SkyLight] = WeakKeyDictionary()

    def cube(self, panorama: Panorama | None, largest_face: int | None = None) -> Cube:
        if panorama is None:
            return self._white
        if panorama not in self._cubes:
            self._work["panoramas"] += 1
            self._cubes[panorama] = cube_of(panorama, self._programs, largest_face)
        return self._cubes[panorama]

    def sky(self, panorama: Panorama | None) -> SkyLight:
        if panorama is None:
            return self._even
        if panorama not in self._skies:
            self._skies[panorama] = SkyLight(Sky.of(panorama))
        return self._skies[panorama]

    @cached_property
    def _white(self) -> Cube:
        return white_cube(self._programs)

    @cached_property
    def _even(self) -> SkyLight:
        return SkyLight(Sky.even())


class Lighting:
    def __init__(self, scene: Scene, plan: Plan, worlds: Worlds) -> None:
        self.scene, self._plan, self._worlds = scene, plan, worlds
        world = scene.world
        self._panorama = None if world.only_reflected else world.panorama
        self._tint = np.array(world.tint if self._panorama else world.color)
        self._to_world = np.linalg.pinv(np.array(world.rotation)) if self._panorama else np.eye(3)
        is_model = scene.environment_light == "MODEL" and self._tint.any()
        self.sky = worlds.sky(self._panorama) if is_model else None
        glows = (
            plan.glows[: max(MAX_LIGHTS - len(scene.lights), 0)] if scene.environment_light == "MODEL" else ()
        )
        self.lights = scene.lights + glows + self._suns()
        self._rows = blocks.light_rows(self.lights)

    def features(self, view: View) -> frozenset[str]:
        features = {
            "WORLD_MAP": self._panorama,
            "AREA_LIGHTS": any(light.has_area for light in self.lights),
            "SIZED_LIGHTS": self.sky,
            "SKY_LIGHT": self.sky,
            "SKY_SAMPLED" if view.samples > 1 else "SKY_ESTIMATE": self.sky,
        }
        return frozenset(name for name, used in features.items() if used)

    def frame_inputs(self, view: View, height: int, unlit_by: frozenset[str] = frozenset()) -> Inputs:
        rows = self._rows
        if unlit_by:
            rows = rows.copy()
            rows[[light.name in unlit_by for light in self.lights], 1, :3] = 0
        if view.headlight and not self.scene.lights:
            rows = np.concatenate([rows, blocks.light_rows([_headlight(view.view_to_world)])])
        return {"frame": blocks.frame_block(self.scene.world.color, rows, view, height)}

    def inputs(self, features: frozenset[str]) -> Inputs:
        """Those that a shader with these features reads. Each is made when it is first asked for."""
        inputs: dict[str, object] = {}
        if "OPTICS" in features:
            inputs |= self._mirrored
        if "WORLD_MAP" in features:
            rest = self.sky and self.sky.sky.rest
            cube = self._worlds.cube(rest, _SKY_FACE) if rest else self._worlds.cube(self._panorama)
            inputs |= {"world_cube": self._block, "world_sharp": cube.sharp.color}
            if "WORLD_BLURRED" in features:
                inputs["world_blurred"] = cube.blurred.color
        if self.sky and "SKY_SAMPLED" in features:
            inputs["sky_draws"] = self.sky.draws
        if "SKY_ESTIMATE" in features:
            inputs["sky"] = self._estimate
        return inputs

    @cached_property
    def background(self) -> Inputs:
        """Nothing, if it is of one colour."""
        world = self.scene.world.background or self.scene.world
        if world.panorama is None:
            return {}
        return {
            "background": _block_of(world),
            "background_sharp": self._worlds.cube(world.panorama).sharp.color,
        }

    @cached_property
    def patches(self) -> tuple[Floats, Floats]:
        """Directions in the world, and the light from around each."""
        assert self.sky is not None
        directions, light = self.sky.patches
        return unit(directions @ self._to_world.T), light * self._tint

    @cached_property
    def _block(self) -> object:
        return _block_of(self.scene.world)

    @cached_property
    def _mirrored(self) -> Inputs:
        return {"cube": self._block, **self._worlds.cube(self.scene.world.panorama).inputs}

    @cached_property
    def _estimate(self) -> object:
        """A flat ground hides a cone of the sky from what stands on it."""
        (directions, light), cone = self.patches, np.array((0.0, 0.0, 1.0, 9.0))
        if self.scene.shadows.method != "NONE" and self._plan.ground:
            plane, box = self._plan.ground
            height = plane[:3] @ bounds.enclosing(self._plan.shadow_boxes)[0].mean(axis=0) + plane[3]
            radius = np.linalg.norm(box[1] - box[0]) / np.sqrt(2 * np.pi)  # of a square's area
            cone = np.append(plane[:3] * (np.sign(height) or 1), abs(height) / np.hypot(height, radius))
        seen = directions @ cone[:3] > -cone[3]
        return uploads.uniform_block(matte_forms(directions, light * seen[:, None]), cone)

    def _suns(self) -> tuple[Light, ...]:
        lights = []
        for number, sun in enumerate(self.sky.sky.suns if self.sky else (), 1):
            matrix = np.eye(4)
            matrix[:3, :3] = basis_around(self._to_world @ sun.direction).T
            red, green, blue = (self._tint * sun.irradiance).tolist()
            light = Light(f"Sun {number} of the world", LightKind.SUN, matrix, (red, green, blue))
            lights.append(
                replace(light, casts_shadow=True, radius=sun.radius, of_world=True, coarseness=min(number, 2))
            )
        return tuple(lights)


def _block_of(world: World) -> object:
    return blocks.cube_block(world.tint, world.rotation) if world.panorama else blocks.cube_block(world.color)


def _headlight(view_to_world: Floats) -> Light:
    # From over the left shoulder: a light exactly at the eye flattens every shape.
    matrix = np.eye(4)
    matrix[:, 2] = view_to_world @ (-0.3, 0.4, 1.0, 0.0)
    return Light("Headlight", LightKind.SUN, matrix, (2.5, 2.5, 2.5))
