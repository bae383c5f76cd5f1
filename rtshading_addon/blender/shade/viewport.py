"""Draws into the viewports.

A POST_VIEW handler is given the overlay buffer, where it would paint over outlines, wires and the grid.
A PRE_VIEW handler is given the buffer beneath, which the render engine then fills. So the first
handler notes that buffer, and the second draws into it: over Blender's solid, and under every overlay.
"""

import time
import traceback
from dataclasses import dataclass, field

import bpy
from bpy.types import Space
import blf
import gpu
from gpu.types import GPUFrameBuffer

from ...core.errors import Error, some_of
from ...core.scene.scene import Scene
from .. import events
from ..draw.live_updates import start_evaluating, start_timers, stop_timers
from ..draw.resources import resources
from ..draw.views import is_rendered, read_scenes, unannounced_state, why_paused
from ..read.evaluated.background import for_viewports
from ..settings import usage
from ..types import Context
from ..ui.redraw import cancel_redraw, redraw_panels_soon, viewport_areas
from .canvases import Side

_TICK_SECONDS = 0.005


@dataclass
class _Viewport:
    scenes: list[Scene] = field(default_factory=list)
    read_for: object = None  # None once they are stale
    sides: dict[tuple[int, int], Side] = field(default_factory=dict)  # by region and side
    notices: tuple[str, ...] = ()


class Drawing:
    def __init__(self) -> None:
        self.error = ""
        self._viewports: dict[int, _Viewport] = {}  # by the address of the space
        self._beneath_overlays: GPUFrameBuffer | None = None
        self._unrefined: dict[int, Side] = {}  # by region

    def release(self) -> None:
        self.error = ""
        self._viewports.clear()
        self._unrefined.clear()
        self._beneath_overlays = None
        if bpy.app.timers.is_registered(_refine):
            bpy.app.timers.unregister(_refine)
        stop_timers()
        cancel_redraw()

    def mark_stale(self) -> None:
        for viewport in self._viewports.values():
            viewport.read_for = None

    def notices(self, space: Space) -> tuple[str, ...]:
        return self._viewports.get(space.as_pointer(), _Viewport()).notices

    def lit_scene(self, space: Space) -> Scene | None:
        """As that viewport last drew it."""
        sides = self._viewports.get(space.as_pointer(), _Viewport()).sides
        return next((side.scene for side in sides.values()), None)

    @property
    def is_finished(self) -> bool:
        sides = [side for viewport in self._viewports.values() for side in viewport.sides.values()]
        return not for_viewports.waiting and all(side.is_done for side in sides)

    def before_scene(self) -> None:
        self._beneath_overlays = gpu.state.active_framebuffer_get()

    def after_scene(self, context: Context) -> None:
        framebuffer, self._beneath_overlays = self._beneath_overlays, None
        is_wanted = context.scene.rtshading.enabled and not why_paused(context) and not is_rendered(context)
        if framebuffer is not None and is_wanted:
            self.draw(context, framebuffer)

    def draw(self, context: Context, framebuffer: GPUFrameBuffer) -> None:
        error = ""
        try:
            self._draw(context, framebuffer)
        except Exception as failure:  # raising would print a traceback on every frame
            error = str(failure) if isinstance(failure, Error) else f"{type(failure).__name__}: {failure}"
            if error != self.error and not isinstance(failure, Error):
                traceback.print_exc()
        start_evaluating()  # also after a reading that failed half way
        if error != self.error:
            self.error = error
            redraw_panels_soon()

    def say_what_is_awaited(self, context: Context) -> None:
        if names := list(dict.fromkeys(job.name for job in for_viewports.waiting.values())):
            text, scale = f"Waiting for Cycles: {some_of(names, 2)}", context.preferences.system.ui_scale
            blf.size(0, 12 * scale)
            x = 60 * scale  # beside the toolbar
            for shade, offset in ((0.0, 1), (1.0, 0)):
                blf.color(0, shade, shade, shade, 1)
                blf.position(0, x + offset, 24 * scale - offset, 0)
                blf.draw(0, text)

    def refine(self) -> bool:
        """Has each region that is still, and not finished, drawn again. Gives whether any is left."""
        regions = {each.as_pointer(): each for area in viewport_areas() for each in area.regions}
        for key, side in list(self._unrefined.items()):
            if side.is_settled:
                del self._unrefined[key]
                if key in regions:
                    regions[key].tag_redraw()
        return bool(self._unrefined)

    def _draw(self, context: Context, framebuffer: GPUFrameBuffer) -> None:
        started, viewport = time.perf_counter(), self._current_viewport(context)
        settings, notices = context.scene.rtshading, viewport.scenes[0].notices
        if viewport.scenes[0].instances or settings.skybox or is_rendered(context):
            sides = _draw_sides(context, viewport, framebuffer)
            notices = tuple(
                dict.fromkeys(text for side in sides for text in (*side.scene.notices, *side.canvas.notices))
            )
            if unfinished := [side for side in sides if not side.is_done]:
                self._unrefined[context.region.as_pointer()] = unfinished[-1]
                if not bpy.app.timers.is_registered(_refine):
                    bpy.app.timers.register(_refine)
            if settings.show_frame_time and sides[-1].picture and sides[-1].has_drawn:
                sides[-1].picture.wait()
                resources().frame_seconds = time.perf_counter() - started
        else:
            viewport.sides = {}
        if notices != viewport.notices:
            viewport.notices = notices
            redraw_panels_soon()

    def _current_viewport(self, context: Context) -> _Viewport:
        space = context.space_data
        if space.as_pointer() not in self._viewports:
            still_open = {area.spaces.active.as_pointer() for area in viewport_areas()}
            self._viewports = {key: kept for key, kept in self._viewports.items() if key in still_open}
        viewport = self._viewports.setdefault(space.as_pointer(), _Viewport())
        depsgraph = context.evaluated_depsgraph_get()
        if viewport.read_for != (wanted := unannounced_state(context, depsgraph)):
            start_timers(context.scene)
            viewport.scenes, viewport.read_for = read_scenes(context, depsgraph), wanted
            redraw_panels_soon()  # they tell whether this scene is dark
        return viewport


def _draw_sides(context: Context, viewport: _Viewport, framebuffer: GPUFrameBuffer) -> list[Side]:
    region, count = context.region, len(viewport.scenes)
    regions = {each.as_pointer() for each in context.area.regions}
    viewport.sides = {
        key: side for key, side in viewport.sides.items() if key[0] in regions and key[1] < count
    }
    edges = [0, *[round(context.scene.rtshading.split_position * region.width)] * (count - 1), region.width]
    sides = [viewport.sides.setdefault((region.as_pointer(), index), Side()) for index in range(count)]
    for index, side in enumerate(sides):
        side.draw(
            context, viewport.scenes[index], framebuffer, (edges[index], edges[index + 1]), is_first=not index
        )
    return sides


def _refine() -> float | None:
    return _TICK_SECONDS if drawing.refine() else None


drawing = Drawing()
events.on_scene_change.append(drawing.mark_stale)
events.on_file_close.append(drawing.release)
usage.on_unused.append(drawing.release)
