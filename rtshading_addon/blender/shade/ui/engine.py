"""The render engine."""

import bpy
from bpy.types import Depsgraph, Panel
import gpu

from ....core.errors import Error
from ...types import Context
from ...ui.layout import draw_props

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

    def render(self, depsgraph: Depsgraph) -> None:
        from ..final_render import render_frame

        try:
            render_frame(self, depsgraph)
        except Error as refusal:
            self.report({"ERROR"}, str(refusal))
            self.error_set(str(refusal))

    def view_update(self, context: Context, depsgraph: Depsgraph) -> None:
        from ..viewport import drawing

        drawing.mark_stale()

    def view_draw(self, context: Context, depsgraph: Depsgraph) -> None:
        from ..viewport import drawing

        drawing.draw(context, gpu.state.active_framebuffer_get())


class RTSHADING_PT_render(bpy.types.Panel):
    bl_label = "RT Shading"
    bl_space_type = "PROPERTIES"
    bl_region_type = "WINDOW"
    bl_context = "render"

    @classmethod
    def poll(cls, context: Context) -> bool:
        return context.engine == ENGINE

    def draw(self, context: Context) -> None:
        column = draw_props(self.layout, context.scene.rtshading, samples=True, shadows=True, term=True)
        column.prop(context.scene.render, "film_transparent")


def show_blenders_panels() -> None:
    """EEVEE's for lights, cameras, worlds and materials, and the common ones elsewhere."""
    for panel, engines in _engines_by_panel().items():
        name = panel.__name__.lower()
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
    for engines in _engines_by_panel().values():
        engines.discard(ENGINE)


def _engines_by_panel() -> dict[type[Panel], set[str]]:
    found = {panel: getattr(panel, "COMPAT_ENGINES", None) for panel in Panel.__subclasses__()}
    return {panel: engines for panel, engines in found.items() if isinstance(engines, set)}


CLASSES = (RTSHADING_engine, RTSHADING_PT_render)
