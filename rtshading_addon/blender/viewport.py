"""The draw handlers.

A POST_VIEW handler is given the overlay buffer, where it would paint over outlines, wires and the grid.
A PRE_VIEW handler is given the buffer beneath, which the render engine then fills. So the first
handler notes that buffer, and the second draws into it: over Blender's solid, and under every overlay.
"""

import time
import traceback
from dataclasses import dataclass, field, replace
from typing import Any

import bpy
import numpy as np
from bpy.app.handlers import persistent
import gpu

from ..core.errors import Error
from ..core.images import srgb_to_linear
from ..core.materials import Color
from ..core.motion import turned_scene
from ..core.scene import Scene, View
from ..rendering.composite import SUPERSAMPLING, composite
from ..rendering.renderer import Canvas
from ..rendering.state import clipped_to
from ..rendering.target import Target, sized
from . import compat
from .live_updates import clock, start_timers, stop_timers
from .read_material import has_model
from .read_scene import SceneReader
from .redraw import cancel_redraw, redraw_panels_soon, viewport_areas
from .shared import shared

_OBJECT_TYPES = ("mesh", "curve", "surf", "meta", "font", "empty")


@dataclass
class _Viewport:
    scenes: list[Scene] = field(default_factory=list)  # two with a split
    read_for: object = None  # what they depend on, besides the depsgraph; None once they are stale
    canvases: dict[tuple[int, int], Canvas] = field(default_factory=dict)  # by region and side
    target: Target | None = None
    notices: tuple[str, ...] = ()


class Drawing:
    def __init__(self) -> None:
        self.error = ""
        self.frame_seconds = 0.0
        self._viewports: dict[int, _Viewport] = {}  # by the address of the space
        self._beneath_overlays: Any = None

    def release(self) -> None:
        self.error = ""
        self._viewports.clear()
        self._beneath_overlays = None

    def mark_stale(self) -> None:
        for viewport in self._viewports.values():
            viewport.read_for = None

    def notices(self, space: Any) -> tuple[str, ...]:
        return self._viewports.get(space.as_pointer(), _Viewport()).notices

    def before_scene(self) -> None:
        self._beneath_overlays = gpu.state.active_framebuffer_get()

    def after_scene(self) -> None:
        context: Any = bpy.context
        framebuffer, self._beneath_overlays = self._beneath_overlays, None
        is_wanted = context.scene.rtshading.enabled and not why_paused(context) and not _is_rendered(context)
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
        settings, region, rendered = context.scene.rtshading, context.region, _is_rendered(context)
        view = replace(view_of(context.region_data), sky=settings.skybox, backdrop=_backdrop(context))
        if rendered:
            view = replace(
                view, sky=not context.scene.render.film_transparent, backdrop=None, headlight=False
            )
        notices = viewport.scenes[0].notices
        if viewport.scenes[0].instances or view.sky:
            size = (region.width * SUPERSAMPLING, region.height * SUPERSAMPLING)
            viewport.target = target = sized(viewport.target, size, "RGBA16F")
            edge = round(settings.split_position * region.width) if len(viewport.scenes) > 1 else region.width
            for side, (scene, left, right) in enumerate(
                zip(viewport.scenes, (0, edge), (edge, region.width), strict=False)
            ):
                if len(viewport.canvases) > 8:  # of regions that are gone
                    viewport.canvases.clear()
                canvas = viewport.canvases.setdefault((region.as_pointer(), side), Canvas())
                _draw_side(_in_motion(context, scene), view, canvas, target, framebuffer, (left, right))
                notices = canvas.notices
            if settings.show_frame_time:
                target.wait()
                self.frame_seconds = time.perf_counter() - started
        else:
            viewport.canvases, viewport.target = {}, None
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
        wanted = (
            depsgraph.as_pointer(),
            len(bpy.data.images),
            _is_rendered(context),
            space.local_view is None,
            space.use_local_collections,
            [getattr(space, f"show_object_viewport_{kind}") for kind in _OBJECT_TYPES],
        )
        if viewport.read_for != wanted:
            viewport.scenes, viewport.read_for = _read(context, depsgraph), wanted
        return viewport


def _draw_side(
    scene: Scene, view: View, canvas: Canvas, target: Target, framebuffer: Any, span: tuple[int, int]
) -> None:
    renderer, images = shared().renderer, shared().images()
    for in_front in scene.layers:
        renderer.draw(scene, view, canvas, target, images, in_front=in_front)
        with framebuffer.bind(), clipped_to(span[0], 0, span[1] - span[0], target.size[1] // SUPERSAMPLING):
            on_top = in_front or view.backdrop is None
            composite(
                renderer.programs, target, with_points=not compat.FRAGMENT_DEPTH and not on_top, on_top=on_top
            )


def _in_motion(context: Any, scene: Scene) -> Scene:
    settings = context.scene.rtshading
    turns = settings.turntable and context.region_data.view_perspective != "CAMERA"
    pivot = np.array(context.scene.cursor.location)
    return turned_scene(scene, pivot, clock.table * turns, clock.orbit * settings.orbit_lights)


def _is_rendered(context: Any) -> bool:
    return context.space_data.shading.type == "RENDERED" and context.engine == "RTSHADING"


def why_paused(context: Any) -> str:
    """Empty unless the viewport is set to show something that the models would hide."""
    shading = context.space_data.shading
    if shading.type in ("WIREFRAME", "RENDERED") and not _is_rendered(context):
        return "Shows in Solid and Material Preview, and in Rendered with the RT Shading engine"
    if shading.type == "SOLID" and shading.show_xray and shading.xray_alpha < 1:
        return "Paused while X-Ray is on"
    return ""


def _read(context: Any, depsgraph: Any) -> list[Scene]:
    settings, space, rendered = context.scene.rtshading, context.space_data, _is_rendered(context)
    if (
        not rendered
        and not settings.skybox
        and not any(map(has_model, (*bpy.data.objects, *bpy.data.materials)))
    ):
        return [Scene()]

    # Local view, and hiding the lights' icons, should not put the lights out.
    lit = {member for member in _unhidden(depsgraph.view_layer.layer_collection) if member.type == "LIGHT"}

    def shows(original: Any) -> bool:
        return not original.hide_get() if original in lit else original.visible_get(viewport=space)

    other = {"model": settings.split_model, "technique": settings.split_technique}
    sides = [None, {name: value for name, value in other.items() if value != "SAME"}][: 1 + settings.split]
    readers = [SceneReader(shared().meshes, viewport=not rendered, changes=changes) for changes in sides]
    try:
        return [reader.read(depsgraph, shows) for reader in readers]
    finally:
        start_timers(context.scene, readers[0].has_code)


def _unhidden(layer: Any) -> set[Any]:
    """The objects of the collections whose eye is open."""
    if layer.hide_viewport or layer.exclude:
        return set()
    return set(layer.collection.objects).union(*map(_unhidden, layer.children))


def view_of(region: Any) -> View:
    return View(
        world_to_view=np.array(region.view_matrix),
        projection=np.array(region.window_matrix),
        headlight=True,
        clip_planes=np.array([plane[:] for plane in region.clip_planes]) if region.use_clip_planes else None,
    )


def _backdrop(context: Any) -> Color:
    shading, world = context.space_data.shading, context.scene.world
    if shading.type == "SOLID" and shading.background_type == "VIEWPORT":
        return shading.background_color[:]
    if shading.type == "SOLID" and shading.background_type == "WORLD" and world:
        return world.color[:]
    red, green, blue = srgb_to_linear(
        np.array(context.preferences.themes[0].view_3d.space.gradients.high_gradient)
    )
    return (red, green, blue)


drawing = Drawing()


@persistent
def scene_changed(*_: Any) -> None:
    drawing.mark_stale()


@persistent
def file_closing(*_: Any) -> None:
    drawing.release()
    stop_timers()
    cancel_redraw()
