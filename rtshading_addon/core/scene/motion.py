"""Turns the lights, the world and the eye about an upright axis. The objects never move."""

import math
from dataclasses import replace

import numpy as np

from ..arrays import Floats
from .scene import Scene, View


def about(pivot: Floats, angle: float) -> Floats:
    matrix = np.eye(4)
    matrix[:2, :2] = [(math.cos(angle), -math.sin(angle)), (math.sin(angle), math.cos(angle))]
    matrix[:3, 3] = pivot - matrix[:3, :3] @ pivot
    return matrix


def turned_scene(scene: Scene, pivot: Floats, table: float, orbit: float) -> Scene:
    """A turntable that turns by `table` is everything else turning the other way."""
    if not table and not orbit:
        return scene
    lights = tuple(
        replace(light, matrix=about(pivot, orbit - table) @ light.matrix) for light in scene.lights
    )
    rotation = np.array(scene.world.rotation) @ about(pivot, table)[:3, :3]
    return replace(
        scene, lights=lights, world=replace(scene.world, rotation=tuple(map(tuple, rotation.tolist())))
    )


def turned_view(view: View, pivot: Floats, table: float) -> View:
    return replace(view, world_to_view=view.world_to_view @ about(pivot, table))
