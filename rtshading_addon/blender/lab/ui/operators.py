"""The lab's operators: contact sheets, saved plots and tables, and users' own models."""

import bpy
from bpy.props import EnumProperty, FloatVectorProperty, IntProperty, StringProperty

from ....core.folders import bundled
from ....core.models.custom_models import CUSTOM
from ...settings import custom_code
from ...settings.model_holders import require_editable
from ...types import Context, OperatorResult
from ...ui.layout import draw_props
from ...ui.refusing import OnObject, RefusingOperator, SavingOperator


def _file(suffixes: str) -> object:
    return StringProperty(name="File", description=f"Ends in {suffixes}", subtype="FILE_PATH")


def _axis(name: str, default: str) -> object:
    def choices(self: bpy.types.bpy_struct, context: bpy.types.Context, typed: str) -> list[str]:
        from ..contact_sheet import numeric_parameters

        return ["model", *numeric_parameters(context.object.rtshading)]

    return StringProperty(name=name, description="model, or a parameter", default=default, search=choices)


def _range() -> object:
    return FloatVectorProperty(
        name="Range", description="The first and the last. 0 and 0 are the slider's", size=2
    )


class RTSHADING_OT_contact_sheet(OnObject, SavingOperator, bpy.types.Operator):
    """Save a labelled picture of the active object across models, or across one or two parameters"""

    bl_idname = "rtshading.contact_sheet"
    bl_label = "Contact Sheet"
    default_name = "contact_sheet.png"

    filepath: _file(".png or .exr")
    columns: _axis("Columns", "model")
    column_range: _range()
    rows: _axis("Rows", "")
    row_range: _range()
    steps: IntProperty(name="Steps", description="Along each parameter", default=5, min=2, max=12)
    size: IntProperty(
        name="Size", description="Of each picture", default=256, min=32, max=1024, subtype="PIXEL"
    )

    def invoke(self, context: Context, event: bpy.types.Event) -> OperatorResult:
        # The file browser has no view of its own.
        self._rotation = context.region_data and context.region_data.view_rotation.to_matrix()
        return super().invoke(context, event)

    def draw(self, context: Context) -> None:
        ranges = {
            "column_range": self.columns != "model",
            "rows": True,
            "row_range": self.rows not in ("", "model"),
        }
        draw_props(self.layout, self, columns=True, **ranges, steps=True, size=True)

    def run(self, context: Context) -> None:
        from ..contact_sheet import save_contact_sheet

        axes = ((self.columns, self.column_range), (self.rows, self.row_range))
        ranges, rotation = {name: ends[:] for name, ends in axes if name}, getattr(self, "_rotation", None)
        save_contact_sheet(context, self.filepath, ranges, self.steps, self.size, rotation)


class RTSHADING_OT_save_plots(SavingOperator, bpy.types.Operator):
    """Save the lobe and the chart as a picture, or their numbers as CSV"""

    bl_idname = "rtshading.save_plots"
    bl_label = "Save Plots"
    default_name = "plots.png"

    filepath: _file(".png or .csv")

    def run(self, context: Context) -> None:
        from ..overlays import lab
        from ..plotting import save_plots

        save_plots(context, lab.subject(context) or context.object, self.filepath)


class RTSHADING_OT_save_lookup_tables(OnObject, SavingOperator, bpy.types.Operator):
    """Save the active object's lookup textures, for an engine. OpenEXR keeps values above 1"""

    bl_idname = "rtshading.save_lookup_tables"
    bl_label = "Save Lookup Textures"
    default_name = "lookup.exr"

    filepath: _file(".exr or .png")

    def run(self, context: Context) -> None:
        from ..lookup_textures import save_lookup_tables

        save_lookup_tables(context.object, self.filepath)


class RTSHADING_OT_new_model(OnObject, RefusingOperator, bpy.types.Operator):
    """Start your own model from an example, in a new text that you can edit"""

    bl_idname = "rtshading.new_model"
    bl_label = "New From Example"
    bl_options = {"UNDO"}

    example: EnumProperty(name="Example", items=(("GGX", "GGX", ""), ("WARD", "Ward", "")))
    to_material: bpy.props.BoolProperty(options={"HIDDEN", "SKIP_SAVE"})

    def run(self, context: Context) -> None:
        holder = (self.to_material and context.object.active_material) or context.object
        require_editable(holder)
        text = bpy.data.texts.new(f"{self.example.lower()}.glsl")
        text.from_string(
            (bundled("glsl") / "examples" / f"{self.example.lower()}.glsl").read_text(encoding="utf-8")
        )
        holder.rtshading.custom_text, holder.rtshading.model = text, CUSTOM


class RTSHADING_OT_trust_file(RefusingOperator, bpy.types.Operator):
    """Let this file's shader code run while it is open. Faulty code can hang the graphics driver"""

    bl_idname = "rtshading.trust_file"
    bl_label = "Trust This File"

    def run(self, context: Context) -> None:
        custom_code.trust_file()
        for settings in custom_code.custom_settings():
            settings.id_data.update_tag()


CLASSES = (
    RTSHADING_OT_contact_sheet,
    RTSHADING_OT_save_plots,
    RTSHADING_OT_save_lookup_tables,
    RTSHADING_OT_new_model,
    RTSHADING_OT_trust_file,
)
