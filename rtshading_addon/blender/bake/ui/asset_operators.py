"""The operators before and after a bake: the low mesh, its UVs, and the export."""

from pathlib import Path
from typing import TYPE_CHECKING

import bpy
from bpy.props import BoolProperty, EnumProperty, IntProperty, StringProperty

from ....baking.steps import Steps, finish
from ....core.errors import some_of
from ....core.names import file_stem
from ...handles import Handle
from ...settings.bake_settings import active_set, panel_settings
from ...settings.baked_maps import map_names
from ...settings.model_holders import has_surface
from ...types import Context, Object, OperatorResult
from ...ui.refusing import RefusingOperator
from ...ui.stepped_operator import SteppedOperator

if TYPE_CHECKING:
    from ...settings.bake_settings import BakeSettings


def _settings(context: Context) -> "BakeSettings":
    return panel_settings(context) or context.scene.rtshading.bake


def _is_idle(operator: type[bpy.types.Operator], context: Context) -> bool:
    operator.poll_message_set("Works in Object Mode, when no bake is running")
    return context.mode == "OBJECT" and SteppedOperator.running is None


class RTSHADING_OT_make_low(SteppedOperator, bpy.types.Operator):
    """Make one light, unwrapped mesh from the selected ones, ready to bake. They stay as they are"""

    bl_idname = "rtshading.make_low"
    bl_label = "Make Low Mesh"
    bl_options = {"UNDO"}

    triangles: IntProperty(
        name="Triangles", description="At most. 0 takes the panel's number", min=0, options={"SKIP_SAVE"}
    )

    @classmethod
    def poll(cls, context: Context) -> bool:
        return _is_idle(cls, context)

    def steps(self, context: Context) -> Steps[Object]:
        from ..asset.low_mesh import make_low

        stored = context.scene.rtshading.bake
        members = sorted(context.selected_objects, key=lambda each: each != context.active_object)
        self._triangles = self.triangles or stored.triangles
        return make_low(
            [Handle.of(each) for each in members if has_surface(each)], self._triangles, stored.size
        )

    def finished(self, context: Context, result: Object) -> None:
        from .. import history
        from ..asset.low_mesh import warnings_of

        for member in context.selected_objects:
            member.select_set(False)
        context.view_layer.objects.active = result
        history.show([result], high=False)
        context.scene.rtshading.bake_source = "SELECTION"
        self.report({"INFO"}, f'Made "{result.name}", with {len(result.data.polygons):,} triangles')
        for warning in warnings_of(result, self._triangles):
            self.report({"WARNING"}, warning)


class RTSHADING_OT_unwrap(RefusingOperator, bpy.types.Operator):
    """Give the low meshes that have no UV map one, with Smart UV Project and Pack Islands"""

    bl_idname = "rtshading.unwrap"
    bl_label = "Unwrap"
    bl_options = {"UNDO"}

    then_bake: BoolProperty(name="Then Bake", description="Start the bake", options={"SKIP_SAVE", "HIDDEN"})

    @classmethod
    def poll(cls, context: Context) -> bool:
        return SteppedOperator.running is None

    def invoke(self, context: Context, event: bpy.types.Event) -> OperatorResult:
        from ..requests import lacking_uvs

        if not self.then_bake:
            return self.execute(context)
        names = some_of([each.name for each in lacking_uvs(context)], 3)
        return context.window_manager.invoke_confirm(
            self,
            event,
            title="A bake needs a UV map",
            message=f"{names} has none.",
            confirm_text="Unwrap and Bake",
        )

    def run(self, context: Context) -> None:
        from ..asset.unwrap import unwrap
        from ..requests import lacking_uvs

        lows, stored = lacking_uvs(context), context.scene.rtshading
        is_atlas = stored.bake_source == "SETS" and getattr(active_set(context), "atlas", False)
        for group in filter(None, [lows] if is_atlas else [[low] for low in lows]):
            unwrap(group, _settings(context).size)
        if self.then_bake and lows and not lacking_uvs(context):
            bake_again(self)


def bake_again(operator: bpy.types.Operator) -> bool:
    """As the operator was called: by a person, or by a script. False if the bake was refused."""
    try:
        bpy.ops.rtshading.bake("INVOKE_DEFAULT" if operator.options.is_invoke else "EXEC_DEFAULT", True)  # type: ignore[attr-defined]
    except RuntimeError as refusal:
        operator.report({"ERROR"}, str(refusal).strip().removeprefix("Error: "))
        return False
    return True


def baked_lows(context: Context) -> list[Object]:
    from ..requests import panel_lows

    selected = context.selected_objects if context.scene.rtshading.bake_source == "SELECTION" else []
    return [
        low
        for low in dict.fromkeys([*panel_lows(context), *selected])
        if low.type == "MESH" and map_names(low)
    ]


class RTSHADING_OT_export(RefusingOperator, bpy.types.Operator):
    """Write the baked low meshes for an engine: in triangles, with their tangents and maps"""

    bl_idname = "rtshading.export"
    bl_label = "Export"

    filepath: StringProperty(name="File", description="It ends in .glb or .fbx", subtype="FILE_PATH")
    filter_glob: StringProperty(default="*.glb;*.fbx", options={"HIDDEN"})
    format: EnumProperty(
        name="Format",
        description="Of the file",
        items=(
            ("GLB", "glTF (.glb)", "One file, with the maps inside it", 0),
            ("FBX", "FBX", "With the maps beside it, packed and named for the target", 1),
        ),
    )

    @classmethod
    def poll(cls, context: Context) -> bool:
        return _is_idle(cls, context)

    def invoke(self, context: Context, event: bpy.types.Event) -> OperatorResult:
        self.format = "FBX" if _settings(context).target in ("UNREAL", "UNITY") else "GLB"
        name = next((file_stem(low.name) for low in baked_lows(context)), "asset")
        self.filepath = str(Path(self.filepath or bpy.data.filepath).parent / f"{name}.{self.format.lower()}")
        self._format = self.format
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def check(self, context: bpy.types.Context) -> bool:
        """Keeps the name's suffix and the format in step, whichever was changed."""
        stem, dot, suffix = self.filepath.rpartition(".")
        is_known = bool(dot) and suffix.upper() in ("GLB", "FBX")
        if is_known and self.format == getattr(self, "_format", self.format):
            self.format = suffix.upper()
        before, self._format = self.filepath, self.format
        self.filepath = f"{stem if is_known else before}.{self.format.lower()}"
        return self.filepath != before

    def run(self, context: Context) -> None:
        from ....baking.files.encoding import Encoding
        from ..asset.export import export

        stored, path = _settings(context), Path(bpy.path.abspath(self.filepath)).absolute()
        lows = [Handle.of(low) for low in baked_lows(context)]
        done = finish(export(lows, path, stored.plain_target(), Encoding(stored.format)))
        self.report({"INFO"}, f"Wrote {some_of([each.name for each in done.paths])}")
        for warning in done.warnings:
            self.report({"WARNING"}, warning)


CLASSES = (RTSHADING_OT_make_low, RTSHADING_OT_unwrap, RTSHADING_OT_export)
