"""Timers, each running only while needed: they watch users' code, drive the motion, and wait for Cycles."""

import math
import time
from typing import cast

import bpy
import numpy as np
from mathutils import Matrix

from ...core.errors import Error
from ...core.scene.motion import about
from .. import events
from ..read.evaluated.background import for_viewports
from ..settings import custom_code
from ..types import Scene
from ..ui.redraw import redraw_viewports, viewport_areas

_WATCH_SECONDS, _FRAME_SECONDS = 0.3, 1 / 60
_WORK_SECONDS = 0.03  # before Blender gets its turn
_PAUSE_SECONDS = 0.25  # so that Cycles does not start on each step of a drag


class Clock:
    """The viewport's angles. They are not stored, and no property is animated."""

    def __init__(self) -> None:
        self.table = self.orbit = 0.0
        self.last = time.monotonic()


clock = Clock()
_seen_code: list[object] = []


def angles_at_frame(scene: Scene) -> tuple[float, float]:
    """For renders, where time is the frame."""
    settings, seconds = (
        scene.rtshading,
        (scene.frame_current_final - scene.frame_start) * scene.render.fps_base / scene.render.fps,
    )
    angle = 2 * math.pi * seconds / settings.turn_seconds
    return angle * settings.turntable, angle * settings.orbit_lights


def start_timers(scene: Scene) -> None:
    settings = scene.rtshading
    if (settings.turntable or settings.orbit_lights) and not bpy.app.timers.is_registered(_move):
        clock.last = time.monotonic()
        bpy.app.timers.register(_move)
    if not bpy.app.timers.is_registered(_watch_code) and custom_code.custom_settings():
        bpy.app.timers.register(_watch_code)


def start_evaluating() -> None:
    if for_viewports.waiting and not bpy.app.timers.is_registered(_evaluate):
        bpy.app.timers.register(_evaluate, first_interval=_PAUSE_SECONDS)


def stop_timers() -> None:
    for_viewports.release()
    clock.table = clock.orbit = 0.0
    for timer in filter(bpy.app.timers.is_registered, (_move, _watch_code, _evaluate)):
        bpy.app.timers.unregister(timer)


def _ask_again() -> None:
    """A change drops what is waiting, and some changes, such as those of saving, bring no new reading."""
    if bpy.app.timers.is_registered(_evaluate):
        redraw_viewports()


def _evaluate() -> float | None:
    before, deadline = for_viewports.results, time.monotonic() + _WORK_SECONDS
    for_viewports.step()
    while for_viewports.is_working and for_viewports.results == before and time.monotonic() < deadline:
        if not for_viewports.waiting:  # handing over was itself a change: the next reading will ask again
            break
        for_viewports.step()
    if for_viewports.results != before:
        redraw_viewports()
    if for_viewports.is_working:
        return _FRAME_SECONDS
    return _PAUSE_SECONDS if for_viewports.waiting else None


def _move() -> float | None:
    scene = cast(Scene, bpy.context.scene)
    settings, now = scene.rtshading, time.monotonic()
    step, clock.last = 2 * math.pi * (now - clock.last) / settings.turn_seconds, now
    clock.table = (clock.table + step) * settings.turntable
    clock.orbit = (clock.orbit + step) * settings.orbit_lights
    turn = Matrix(about(np.array(scene.cursor.location), -step).tolist())
    for area in viewport_areas() if settings.turntable else ():
        view = area.spaces.active.region_3d
        if view.view_perspective != "CAMERA":
            view.view_location, view.view_rotation = (
                turn @ view.view_location,
                turn.to_quaternion() @ view.view_rotation,
            )
    redraw_viewports("WINDOW")
    return _FRAME_SECONDS if settings.enabled and (settings.turntable or settings.orbit_lights) else None


def _watch_code() -> float | None:
    """Editing a text, or a file, sends no update."""
    users = custom_code.custom_settings()
    code: list[object] = []
    for settings in users:
        try:
            code.append(custom_code.declared_model(settings))
        except Error as refusal:
            code.append(str(refusal))
    if code != _seen_code:
        _seen_code[:] = code
        for settings in users:
            custom_code.add_sliders(settings)
            settings.id_data.update_tag()
        redraw_viewports()
    return _WATCH_SECONDS if users else None


events.on_scene_change.append(_ask_again)
