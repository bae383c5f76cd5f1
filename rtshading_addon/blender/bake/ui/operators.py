"""The operators that bake, and the one that previews the cage."""

from typing import TYPE_CHECKING

import bpy
from bpy.props import BoolProperty, EnumProperty, FloatProperty, IntProperty, StringProperty

from ....baking.settings import FILL
from ....baking.steps import Steps
from ....core.errors import Error
from ...settings.bake_settings import BakeSettings
from ...settings.first_look import show_well_lit
from ...settings.properties import CONVENTIONS, SPACES
from ...types import Context, OperatorResult
from ...ui.redraw import redraw_viewports
from ...ui.stepped_operator import SteppedOperator

if TYPE_CHECKING:
    from ....baking.rays.projection import Projector
    from ..jobs import Job, Outcome

_ONCE = {"SKIP_SAVE"}  # so that what is not given comes from the panel, and not from the last call


class _BakeOperator(SteppedOperator):
    bl_options = {"UNDO"}
    options: bpy.types.OperatorOptions

    def jobs(self, context: Context) -> "list[Job]":
        raise NotImplementedError

    def steps(self, context: Context) -> "Steps[list[Outcome]]":
        from ..jobs import run_jobs

        return run_jobs(self.jobs(context))

    def finished(self, context: Context, result: "list[Outcome]") -> None:
        from .. import history
        from ..overlays import findings

        findings.show_outcomes(result)
        for outcome in result:
            name, failure = outcome.job.name, outcome.report.failure
            if not failure:
                self.report({"INFO"}, f'Baked "{name}": {". ".join(outcome.report.summary())}')
            for warning in outcome.report.warnings():
                is_fatal = failure and warning == failure.text and not outcome.sets
                self.report({"ERROR" if is_fatal else "WARNING"}, f'"{name}": {warning}')
        lows = {source.low.get(): each.job for each in result if each.sets for source in each.job.sources}
        if lows and self.options.is_invoke:  # a script's scene stays as it was
            history.show(lows, high=False)
            show_well_lit(context.scene, lows)
        for low, job in lows.items():
            if low.rtshading.model == "NONE" and {"NORMAL", "HEIGHT"} & set(job.settings.maps):
                low.rtshading.model = "BLINN_PHONG"  # or nothing would draw the map
        redraw_viewports()


class RTSHADING_OT_bake(_BakeOperator, bpy.types.Operator):
    """Bake the chosen maps"""

    bl_idname = "rtshading.bake"
    bl_label = "Bake"

    def invoke(self, context: Context, event: bpy.types.Event) -> OperatorResult:
        from ..requests import lacking_uvs

        if lacking_uvs(context):
            bpy.ops.rtshading.unwrap("INVOKE_DEFAULT", then_bake=True)  # type: ignore[attr-defined]
            return {"CANCELLED"}
        return super().invoke(context, event)

    def jobs(self, context: Context) -> "list[Job]":
        from ..requests import panel_jobs

        return panel_jobs(context)


class RTSHADING_OT_bake_sets(_BakeOperator, bpy.types.Operator):
    """Bake every bake set of the scene"""

    bl_idname = "rtshading.bake_sets"
    bl_label = "Bake All Sets"

    name: StringProperty(name="Name", description="Bake only the set of this name", options=_ONCE)

    def jobs(self, context: Context) -> "list[Job]":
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

    def jobs(self, context: Context) -> "list[Job]":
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

    def steps(self, context: Context) -> "Steps[list[Projector]]":
        from ..jobs import aim_jobs
        from ..requests import panel_jobs

        return aim_jobs(panel_jobs(context))

    def finished(self, context: Context, result: "list[Projector]") -> None:
        from ..overlays import findings

        findings.show_cages(result)
        redraw_viewports()


class RTSHADING_OT_hide_cage(bpy.types.Operator):
    """Stop showing the cage"""

    bl_idname = "rtshading.hide_cage"
    bl_label = "Hide Cage"
    bl_options = {"INTERNAL"}

    def execute(self, context: bpy.types.Context) -> OperatorResult:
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
