"""The render engine."""

from functools import cache
from typing import Any

import bpy
import gpu

from ..core.errors import Error
from ..rendering.programs import Programs
from ..rendering.renderer import Renderer
from .gpu_context import avoid_software_blur
from .layout import draw_props
from .read_scene import SceneReader
from .render import MAX_SIDE, camera_view, draw_still, in_motion, require_camera
from .shared import Shared
from .viewport import drawing

ENGINE = "RTSHADING"
_EEVEE_ONLY = (
    "volume",
    "probe",
    "sun",
    "influence",
    "distance",
    "thickness",
    "world_settings",
    "light_linking",
)


class RTSHADING_engine(bpy.types.RenderEngine):
    bl_idname = ENGINE
    bl_label = "RT Shading"
    bl_use_gpu_context = True
    bl_use_eevee_viewport = True
    bl_use_shading_nodes_custom = False

    def render(self, depsgraph: Any) -> None:  # type: ignore[override]
        try:
            self._render(depsgraph)
        except Error as refusal:
            self.report({"ERROR"}, str(refusal))
            self.error_set(str(refusal))

    def view_update(self, context: Any, depsgraph: Any) -> None:
        drawing.mark_stale()

    def view_draw(self, context: Any, depsgraph: Any) -> None:
        drawing.draw(context, gpu.state.active_framebuffer_get())

    def _render(self, depsgraph: Any) -> None:
        scene = depsgraph.scene_eval
        output, camera = scene.render, self.camera_override or scene.camera
        width, height = (
            side * output.resolution_percentage // 100 for side in (output.resolution_x, output.resolution_y)
        )
        require_camera(scene, camera)
        if max(width, height) > MAX_SIDE:
            raise Error(f"A picture of {width} x {height} is too large. The limit is {MAX_SIDE}.")
        avoid_software_blur()
        # A render has its own thread and GPU context, so it shares no buffer with the viewport.
        state = Shared(Renderer(final_programs()))
        plain = SceneReader(state.meshes, viewport=False).read(depsgraph, lambda original: True)
        plain, view = in_motion(scene, plain, camera_view(scene, depsgraph, width, height, camera))

        def goes_on(fraction: float) -> bool:
            self.update_progress(fraction)
            return not self.test_break()

        pixels = draw_still(state, plain, view, (width, height), scene.rtshading.samples, goes_on)
        for notice in state.still.notices:
            self.report({"WARNING"}, notice)
        result: Any = self.begin_result(0, 0, width, height, layer=depsgraph.view_layer.name)
        x, y = (
            (int(output.border_min_x * width), int(output.border_min_y * height))
            if output.use_border
            else (0, 0)
        )
        shown = pixels[y : y + result.resolution_y, x : x + result.resolution_x]
        result.layers[0].passes["Combined"].rect.foreach_set(shown.ravel())
        self.end_result(result)


class RTSHADING_PT_render(bpy.types.Panel):
    bl_label = "RT Shading"
    bl_space_type = "PROPERTIES"
    bl_region_type = "WINDOW"
    bl_context = "render"

    @classmethod
    def poll(cls, context: Any) -> bool:
        return context.engine == ENGINE

    def draw(self, context: Any) -> None:
        column = draw_props(self.layout, context.scene.rtshading, samples=True, shadows=True, term=True)
        column.prop(context.scene.render, "film_transparent")


@cache
def final_programs() -> Programs:
    """Kept from frame to frame of an animation."""
    return Programs()


def show_blenders_panels() -> None:
    """EEVEE's for lights, cameras, worlds and materials, and the common ones elsewhere."""
    for panel in _panels():
        engines, name = panel.COMPAT_ENGINES, panel.__name__.lower()
        if getattr(panel, "bl_context", "") in ("material", "world", "data"):
            wanted = any("EEVEE" in each for each in engines) and not any(
                word in name for word in _EEVEE_ONLY
            )
            wanted = wanted or {"BLENDER_RENDER", "BLENDER_WORKBENCH"} < engines
        else:
            wanted = "BLENDER_RENDER" in engines and not any(word in name for word in ("freestyle", "pencil"))
        if wanted:
            engines.add(ENGINE)


def hide_blenders_panels() -> None:
    final_programs.cache_clear()
    for panel in _panels():
        panel.COMPAT_ENGINES.discard(ENGINE)


def _panels() -> list[Any]:
    return [
        panel
        for panel in bpy.types.Panel.__subclasses__()
        if isinstance(getattr(panel, "COMPAT_ENGINES", None), set)
    ]


CLASSES = (RTSHADING_engine, RTSHADING_PT_render)
