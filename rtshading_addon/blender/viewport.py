"""The draw handlers.

A POST_VIEW handler is given the overlay buffer, where it would paint over outlines, wires and the grid.
A PRE_VIEW handler is given the buffer beneath, which the render engine then fills. So the first
handler notes that buffer, and the second draws into it: over Blender's solid, and under every overlay.
"""

import traceback
from dataclasses import dataclass, field
from typing import Any

import bpy
import numpy as np
from bpy.app.handlers import persistent
import gpu

from ..core.scene import Scene, View
from ..rendering.composite import SUPERSAMPLING, Compositor
from ..rendering.target import Target
from . import compat
from .read_material import has_model
from .read_scene import read_scene
from .shared import shared, texture_finder

_OBJECT_TYPES = ("mesh", "curve", "surf", "meta", "font", "empty")


@dataclass
class _Viewport:
    scene: Scene = field(default_factory=Scene)
    read_for: object = None  # what `scene` depends on, besides the depsgraph; None once it is stale
    target: Target | None = None


class Drawing:
    def __init__(self) -> None:
        self.error = ""
        self._viewports: dict[int, _Viewport] = {}  # by the address of the space
        self._beneath_overlays: Any = None
        self._compositor: Compositor | None = None

    def release(self) -> None:
        self.error = ""
        self._viewports.clear()
        self._beneath_overlays = self._compositor = None

    def mark_stale(self) -> None:
        for viewport in self._viewports.values():
            viewport.read_for = None

    def lights_left_out(self, space: Any) -> tuple[str, ...]:
        return self._viewports.get(space.as_pointer(), _Viewport()).scene.lights_left_out

    def before_scene(self) -> None:
        self._beneath_overlays = gpu.state.active_framebuffer_get()

    def after_scene(self) -> None:
        context: Any = bpy.context
        framebuffer, self._beneath_overlays = self._beneath_overlays, None
        if framebuffer is None or not context.scene.rtshading.enabled or why_paused(context.space_data):
            return
        error = ""
        try:
            self._draw(context, framebuffer)
        except Exception as failure:  # raising would print a traceback on every frame
            error = f"{type(failure).__name__}: {failure}"
            if error != self.error:
                traceback.print_exc()
        if error != self.error:
            self.error = error
            _redraw_panels_soon()

    def _draw(self, context: Any, framebuffer: Any) -> None:
        viewport = self._current_viewport(context)
        if not viewport.scene.instances:
            viewport.target = None
            return
        size = (context.region.width * SUPERSAMPLING, context.region.height * SUPERSAMPLING)
        if viewport.target is None or viewport.target.size != size:
            viewport.target = Target(*size, "RGBA16F")
        self._compositor = self._compositor or Compositor(with_points=not compat.FRAGMENT_DEPTH)
        view, find_texture = view_of(context.region_data), texture_finder()
        for in_front in viewport.scene.layers:
            shared().renderer.draw(viewport.scene, view, viewport.target, find_texture, in_front=in_front)
            with framebuffer.bind():
                self._compositor.draw(viewport.target, in_front=in_front)

    def _current_viewport(self, context: Any) -> _Viewport:
        space = context.space_data
        if space.as_pointer() not in self._viewports:
            areas = (area for window in context.window_manager.windows for area in window.screen.areas)
            still_open = {area.spaces.active.as_pointer() for area in areas if area.type == "VIEW_3D"}
            self._viewports = {key: kept for key, kept in self._viewports.items() if key in still_open}
        viewport = self._viewports.setdefault(space.as_pointer(), _Viewport())

        depsgraph = context.evaluated_depsgraph_get()
        wanted = (
            depsgraph.as_pointer(),
            len(bpy.data.images),
            space.local_view is None,
            space.use_local_collections,
            [getattr(space, f"show_object_viewport_{kind}") for kind in _OBJECT_TYPES],
        )
        if viewport.read_for != wanted:
            scene = _read(depsgraph, space)
            if scene.lights_left_out != viewport.scene.lights_left_out:
                _redraw_panels_soon()
            viewport.scene, viewport.read_for = scene, wanted
        return viewport


def why_paused(space: Any) -> str:
    """Empty unless the viewport is set to show something that the models would hide."""
    shading = space.shading
    if shading.type in ("WIREFRAME", "RENDERED"):
        return "Shows in Solid and Material Preview"
    if shading.type == "SOLID" and shading.show_xray and shading.xray_alpha < 1:
        return "Paused while X-Ray is on"
    return ""


def _read(depsgraph: Any, space: Any) -> Scene:
    if not any(map(has_model, bpy.data.objects)) and not any(map(has_model, bpy.data.materials)):
        return Scene()

    # Local view, and hiding the lights' icons, should not put the lights out.
    lit = {member for member in _unhidden(depsgraph.view_layer.layer_collection) if member.type == "LIGHT"}

    def shows(original: Any) -> bool:
        return not original.hide_get() if original in lit else original.visible_get(viewport=space)

    return read_scene(depsgraph, shared().meshes, shows, viewport=True)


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


def redraw_viewports(only: str | None = None) -> None:
    """`only` is a type of region."""
    for window in bpy.context.window_manager.windows:
        for area in window.screen.areas:
            for region in area.regions if area.type == "VIEW_3D" else ():
                if only in (None, region.type):
                    region.tag_redraw()


def _redraw_panels_soon() -> None:
    # Blender forgets a redraw that is asked for while it draws.
    if not bpy.app.timers.is_registered(redraw_viewports):
        bpy.app.timers.register(redraw_viewports)


drawing = Drawing()
_handles: list[object] = []


@persistent
def scene_changed(*_: Any) -> None:
    drawing.mark_stale()


@persistent
def file_closing(*_: Any) -> None:
    drawing.release()


def register() -> None:
    for callback, stage in ((drawing.before_scene, "PRE_VIEW"), (drawing.after_scene, "POST_VIEW")):
        _handles.append(bpy.types.SpaceView3D.draw_handler_add(callback, (), "WINDOW", stage))


def unregister() -> None:
    while _handles:
        bpy.types.SpaceView3D.draw_handler_remove(_handles.pop(), "WINDOW")
    if bpy.app.timers.is_registered(redraw_viewports):
        bpy.app.timers.unregister(redraw_viewports)
    drawing.release()
