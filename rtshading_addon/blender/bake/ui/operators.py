"""The operators that bake, and the one that previews the cage."""

from typing import Any

import bpy
from bpy.props import BoolProperty, EnumProperty, FloatProperty, IntProperty, StringProperty

from ....baking.settings import FILL
from ....baking.steps import Steps
from ....core.errors import Error
from ...settings.bake_settings import BakeSettings
from ...settings.properties import CONVENTIONS, SPACES
from ...ui.redraw import redraw_viewports
from ...ui.stepped_operator import SteppedOperator

_ONCE: set[Any] = {"SKIP_SAVE"}  # so that what is not given comes from the panel, and not from the last call


class _BakeOperator(SteppedOperator):
    bl_options: Any = {"UNDO"}

    def jobs(self, context: Any) -> list[Any]:
        raise NotImplementedError

    def steps(self, context: Any) -> Steps[list[Any]]:
        from ..jobs import run_jobs

        return run_jobs(self.jobs(context))

    def finished(self, context: Any, result: list[Any]) -> None:
        from ..overlays import findings

        findings.show_outcomes(result)
        for outcome in result:
            self.report({"INFO"}, f'Baked "{outcome.job.name}": {". ".join(outcome.report.summary())}')
            for warning in outcome.report.warnings():
                self.report({"WARNING"}, f'"{outcome.job.name}": {warning}')
        redraw_viewports()


class RTSHADING_OT_bake(_BakeOperator, bpy.types.Operator):
    """Bake the chosen maps"""

    bl_idname = "rtshading.bake"
    bl_label = "Bake"

    def jobs(self, context: Any) -> list[Any]:
        from ..requests import panel_jobs

        return panel_jobs(context)


class RTSHADING_OT_bake_sets(_BakeOperator, bpy.types.Operator):
    """Bake every bake set of the scene"""

    bl_idname = "rtshading.bake_sets"
    bl_label = "Bake All Sets"

    name: StringProperty(name="Name", description="Bake only the set of this name", options=_ONCE)

    def jobs(self, context: Any) -> list[Any]:
        from ..requests import set_jobs

        chosen = [each for each in context.scene.rtshading.bake_sets if self.name in ("", each.name)]
        if not chosen:
            raise Error(
                f'Scene "{context.scene.name}" has no bake set {self.name}'.strip() + ". Add one first."
            )
        return [job for each in chosen for job in set_jobs(each)]


class RTSHADING_OT_bake_normal_map(_BakeOperator, bpy.types.Operator):
    """Bake the selected objects' normals onto the active one. What is not given comes from the Bake panel"""

    bl_idname = "rtshading.bake_normal_map"
    bl_label = "Bake Normal Map"

    # No ranges: Blender would clamp a wrong value silently, where the baker refuses it.
    size: IntProperty(name="Size", description="Width and height", default=2048, options=_ONCE)
    samples: IntProperty(name="Samples", description="Rays a texel: 1, 4, 16 or 64", default=4, options=_ONCE)
    front: FloatProperty(name="Front", description="How far outside to search", unit="LENGTH", options=_ONCE)
    back: FloatProperty(name="Back", description="How far inside to search", unit="LENGTH", options=_ONCE)
    margin: IntProperty(
        name="Margin", description=f"In texels; {FILL} fills the image", default=16, options=_ONCE
    )
    space: EnumProperty(name="Space", items=SPACES, options=_ONCE)
    convention: EnumProperty(name="Convention", items=CONVENTIONS, options=_ONCE)
    hit: EnumProperty(name="Hit", items=BakeSettings.__annotations__["hit"].keywords["items"], options=_ONCE)
    deskew: BoolProperty(name="Deskew", description="Aim rays straight at flat faces", options=_ONCE)
    cage: StringProperty(name="Cage", description="The name of a cage object", options=_ONCE)

    def jobs(self, context: Any) -> list[Any]:
        from ..requests import selection_job

        names = ("samples", "front", "back", "margin", "space", "convention", "hit", "deskew")
        changes = {name: getattr(self, name) for name in names if self.properties.is_property_set(name)}
        if self.properties.is_property_set("size"):
            changes |= {"width": self.size, "height": self.size}
        if self.cage and self.cage not in bpy.data.objects:
            raise Error(f'There is no object "{self.cage}" to use as the cage. Check its name.')
        return [selection_job(context, bpy.data.objects.get(self.cage), maps=("NORMAL",), **changes)]


class RTSHADING_OT_preview_cage(SteppedOperator, bpy.types.Operator):
    """Show where the rays will start, with the settings as they are now"""

    bl_idname = "rtshading.preview_cage"
    bl_label = "Preview Cage"

    def steps(self, context: Any) -> Steps[list[Any]]:
        from ..jobs import aim_jobs
        from ..requests import panel_jobs

        return aim_jobs(panel_jobs(context))

    def finished(self, context: Any, result: list[Any]) -> None:
        from ..overlays import findings

        findings.show_cages(result)
        redraw_viewports()


class RTSHADING_OT_hide_cage(bpy.types.Operator):
    """Stop showing the cage"""

    bl_idname = "rtshading.hide_cage"
    bl_label = "Hide Cage"
    bl_options = {"INTERNAL"}

    def execute(self, context: Any) -> Any:
        from ..overlays import findings

        findings.show_cages([])
        redraw_viewports()
        return {"FINISHED"}


CLASSES = (
    RTSHADING_OT_bake,
    RTSHADING_OT_bake_sets,
    RTSHADING_OT_bake_normal_map,
    RTSHADING_OT_preview_cage,
    RTSHADING_OT_hide_cage,
)
