"""Draws into the viewports.

A POST_VIEW handler is given the overlay buffer, where it would paint over outlines, wires and the grid.
A PRE_VIEW handler is given the buffer beneath, which the render engine then fills. So the first
handler notes that buffer, and the second draws into it: over Blender's solid, and under every overlay.
"""

import time
import traceback
from dataclasses import dataclass, field
from typing import Any

import gpu

from ...core.errors import Error
from ...core.scene.scene import Scene
from ...rendering.device.state import clipped_to
from ...rendering.device.target import Target, sized
from ...rendering.passes.composite import SUPERSAMPLING, composite, remove_background
from ...rendering.renderer import Canvas
from .. import compat, events
from ..draw.live_updates import start_timers, stop_timers
from ..draw.resources import resources
from ..draw.views import in_motion, is_rendered, read_scenes, unannounced_state, view_of, why_paused
from ..settings import usage
from ..ui.redraw import cancel_redraw, redraw_panels_soon, viewport_areas

_MOST_CANVASES = 8  # a quad view with a split; any more are of regions that are gone


@dataclass
class _Viewport:
    scenes: list[Scene] = field(default_factory=list)
    read_for: object = None  # None once they are stale
    canvases: dict[tuple[int, int], Canvas] = field(default_factory=dict)  # by region and side
    target: Target | None = None
    notices: tuple[str, ...] = ()


class Drawing:
    def __init__(self) -> None:
        self.error = ""
        self._viewports: dict[int, _Viewport] = {}  # by the address of the space
        self._beneath_overlays: Any = None

    def release(self) -> None:
        self.error = ""
        self._viewports.clear()
        self._beneath_overlays = None
        stop_timers()
        cancel_redraw()

    def mark_stale(self) -> None:
        for viewport in self._viewports.values():
            viewport.read_for = None

    def notices(self, space: Any) -> tuple[str, ...]:
        return self._viewports.get(space.as_pointer(), _Viewport()).notices

    def before_scene(self) -> None:
        self._beneath_overlays = gpu.state.active_framebuffer_get()

    def after_scene(self, context: Any) -> None:
        framebuffer, self._beneath_overlays = self._beneath_overlays, None
        is_wanted = context.scene.rtshading.enabled and not why_paused(context) and not is_rendered(context)
        if framebuffer is not None and is_wanted:
            self.draw(context, framebuffer)

    def draw(self, context: Any, framebuffer: Any) -> None:
        error = ""
        try:
            self._draw(context, framebuffer)
        except Exception as failure:  # raising would print a traceback on every frame
            error = str(failure) if isinstance(failure, Error) else f"{type(failure).__name__}: {failure}"
            if error != self.error and not isinstance(failure, Error):
                traceback.print_exc()
        if error != self.error:
            self.error = error
            redraw_panels_soon()

    def _draw(self, context: Any, framebuffer: Any) -> None:
        started, viewport = time.perf_counter(), self._current_viewport(context)
        settings, notices = context.scene.rtshading, viewport.scenes[0].notices
        if viewport.scenes[0].instances or settings.skybox or is_rendered(context):
            notices = _draw_sides(context, viewport, framebuffer)
        else:
            viewport.canvases, viewport.target = {}, None
        if settings.show_frame_time and viewport.target:
            viewport.target.wait()
            resources().frame_seconds = time.perf_counter() - started
        if notices != viewport.notices:
            viewport.notices = notices
            redraw_panels_soon()

    def _current_viewport(self, context: Any) -> _Viewport:
        space = context.space_data
        if space.as_pointer() not in self._viewports:
            still_open = {area.spaces.active.as_pointer() for area in viewport_areas()}
            self._viewports = {key: kept for key, kept in self._viewports.items() if key in still_open}
        viewport = self._viewports.setdefault(space.as_pointer(), _Viewport())
        depsgraph = context.evaluated_depsgraph_get()
        if viewport.read_for != (wanted := unannounced_state(context, depsgraph)):
            start_timers(context.scene)
            viewport.scenes, viewport.read_for = read_scenes(context, depsgraph), wanted
        return viewport


def _draw_sides(context: Any, viewport: _Viewport, framebuffer: Any) -> tuple[str, ...]:
    """Gives the renderer's notices."""
    region, view, renderer, images = (
        context.region,
        view_of(context),
        resources().renderer,
        resources().images(),
    )
    size = (region.width * SUPERSAMPLING, region.height * SUPERSAMPLING)
    viewport.target = target = sized(viewport.target, size, "RGBA16F")
    split = [round(context.scene.rtshading.split_position * region.width)] * (len(viewport.scenes) - 1)
    edges = [0, *split, region.width]
    if len(viewport.canvases) > _MOST_CANVASES:
        viewport.canvases.clear()
    for side, scene in enumerate(viewport.scenes):
        canvas, moved = (
            viewport.canvases.setdefault((region.as_pointer(), side), Canvas()),
            in_motion(context, scene),
        )
        for in_front in scene.layers:
            renderer.draw(moved, view, canvas, target, images, in_front=in_front)
            outgrows_blenders = view.sky or (canvas.plan and canvas.plan.shells)
            if view.backdrop and outgrows_blenders and not side and not in_front:
                remove_background(renderer.programs, target, view.backdrop)
            on_top = in_front or view.backdrop is None
            with framebuffer.bind(), clipped_to(edges[side], 0, edges[side + 1] - edges[side], region.height):
                composite(
                    renderer.programs,
                    target,
                    with_points=not (compat.FRAGMENT_DEPTH or on_top),
                    on_top=on_top,
                )
    return canvas.notices


drawing = Drawing()
events.on_scene_change.append(drawing.mark_stale)
events.on_file_close.append(drawing.release)
usage.on_unused.append(drawing.release)
