"""The draw handlers.

A POST_VIEW handler is given the overlay buffer, where it would paint over outlines, wires and the grid.
A PRE_VIEW handler is given the buffer beneath, which the render engine then fills. So the first
handler notes that buffer, and the second draws into it: over Blender's solid, and under every overlay.
"""

import traceback
from dataclasses import dataclass, field, replace
from typing import Any

import bpy
import numpy as np
from bpy.app.handlers import persistent
import gpu

from ..core.images import srgb_to_linear
from ..core.materials import Color
from ..core.scene import Scene, View
from ..rendering.composite import SUPERSAMPLING, composite
from ..rendering.renderer import Canvas
from ..rendering.target import Target, sized
from . import compat
from .read_material import has_model
from .read_scene import SceneReader
from .shared import shared

_OBJECT_TYPES = ("mesh", "curve", "surf", "meta", "font", "empty")


@dataclass
class _Viewport:
    scene: Scene = field(default_factory=Scene)
    read_for: object = None  # what `scene` depends on, besides the depsgraph; None once it is stale
    regions: dict[int, tuple[Canvas, Target]] = field(default_factory=dict)  # four in a quad view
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
        scene, region, sky = viewport.scene, context.region, context.scene.rtshading.skybox
        if not scene.instances and not sky:
            viewport.regions, viewport.notices = {}, ()
            return
        if len(viewport.regions) > 4:
            viewport.regions.clear()
        canvas, target = viewport.regions.get(region.as_pointer()) or (Canvas(), None)
        target = sized(target, (region.width * SUPERSAMPLING, region.height * SUPERSAMPLING), "RGBA16F")
        viewport.regions[region.as_pointer()] = (canvas, target)

        renderer, images = shared().renderer, shared().images()
        view = replace(view_of(context.region_data), sky=sky, backdrop=_backdrop(context))
        for in_front in scene.layers:
            renderer.draw(scene, view, canvas, target, images, in_front=in_front)
            with framebuffer.bind():
                composite(renderer.programs, target, with_points=not compat.FRAGMENT_DEPTH, in_front=in_front)
        if canvas.notices != viewport.notices:
            viewport.notices = canvas.notices
            _redraw_panels_soon()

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
            viewport.scene, viewport.read_for = _read(depsgraph, space), wanted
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
    owners = (*bpy.data.objects, *bpy.data.materials)
    if not depsgraph.scene.rtshading.skybox and not any(map(has_model, owners)):
        return Scene()

    # Local view, and hiding the lights' icons, should not put the lights out.
    lit = {member for member in _unhidden(depsgraph.view_layer.layer_collection) if member.type == "LIGHT"}

    def shows(original: Any) -> bool:
        return not original.hide_get() if original in lit else original.visible_get(viewport=space)

    return SceneReader(shared().meshes, viewport=True).read(depsgraph, shows)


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
