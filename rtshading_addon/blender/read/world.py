"""Reads what surrounds the scene: the World, a cubemap, or one of Blender's HDRIs."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import bpy
import numpy as np

from ...baking.steps import Steps
from ...core.errors import Error
from ...core.images.cubemaps import Panorama
from ...core.scene.looks import Evaluated
from ...core.scene.motion import about
from ...core.scene.scene import World
from ...core.scene.studio import turned
from ..materials import read_sky
from ..materials.cycles import Stage, render_world
from ..types import Scene
from .evaluated.background import Background, Job
from .panoramas import load_panorama, panorama_of

if TYPE_CHECKING:
    from ..settings.scene_settings import SceneSettings

_WIDEST_LIGHT = 1024  # of a panorama that Cycles renders: enough for a sun


def read_world(
    scene: Scene, own: bpy.types.World | None, background: Background, tell: Callable[[str], None]
) -> World:
    settings = scene.rtshading
    if settings.environment == "CUBEMAP":
        if not settings.cubemap:
            raise Error(f'Scene "{scene.name}" has no cubemap. Choose its file, or set Environment to World.')
        return _placed(Path(bpy.path.abspath(settings.cubemap, library=scene.original.library)), settings)
    if settings.environment == "BUNDLED" and (bundled := _bundled(settings)):
        return bundled
    return _own_world(own, int(settings.node_texture_size or 2048), background, tell) if own else World()


def with_bundled_hdri(world: World, settings: "SceneSettings") -> World:
    """For the viewport, where a world of one colour would make glass invisible."""
    if world.panorama or not (bundled := _bundled(settings)):
        return world
    return replace(bundled, color=world.color, only_reflected=not settings.skybox)


def hdri_world(path: Path, strength: float, rotation: float) -> World:
    world = World(panorama=load_panorama(path), tint=(strength, strength, strength))
    return turned(world, about(np.zeros(3), -rotation)[:3, :3])


def _bundled(settings: "SceneSettings") -> World | None:
    if settings.viewport_hdri in ("NONE", ""):
        return None
    folder = bpy.utils.system_resource("DATAFILES", path="studiolights/world")  # type: ignore[attr-defined]
    return _placed(Path(folder, f"{settings.viewport_hdri.lower()}.exr"), settings)


def _placed(path: Path, settings: "SceneSettings") -> World:
    return hdri_world(path, settings.environment_strength, settings.environment_rotation)


def _own_world(own: bpy.types.World, size: int, background: Background, tell: Callable[[str], None]) -> World:
    sky, original, (red, green, blue) = read_sky(own), own.original, own.color[:]
    for notice in sky.notices:
        tell(notice)

    def rendered(width: int, for_camera: bool) -> World:
        def work(_: Stage, width: int) -> Steps[Panorama]:
            return Panorama((yield from render_world(original, width, for_camera)), "EQUIRECTANGULAR")

        job = Job(
            f'World "{own.name}"', (original.session_uid, for_camera), (sky.light, for_camera), width, work
        )
        return World((red, green, blue), background.get(job, tell))

    light = sky.light
    if isinstance(light, Evaluated):
        world = rendered(min(size, _WIDEST_LIGHT), for_camera=False)
    elif light.texture:
        world = World(
            (red, green, blue), panorama_of(light.texture, light.projection), light.color, light.rotation
        )
    else:
        world = World(light.color)
    if not getattr(getattr(own, "cycles_visibility", None), "camera", True):
        return replace(world, background=World())
    return replace(world, background=rendered(size, for_camera=True)) if sky.camera_sees_another else world
