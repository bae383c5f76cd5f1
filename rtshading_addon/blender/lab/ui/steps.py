"""The operators of the lab's four steps: open, check, fit and export."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import cast

import bpy
from bpy.props import BoolProperty, EnumProperty, IntProperty, StringProperty
from bpy_extras import view3d_utils

from ....core.brdfs.files import SUFFIXES
from ....core.brdfs.measured import CREDIT, MEASURED
from ....core.errors import Error
from ...handles import Handle
from ...settings.model_holders import can_shade, scene_has_model, shows_model
from ...types import Context, Object, OperatorResult
from ...ui.redraw import redraw_viewports
from ...ui.refusing import OnObject, RefusingOperator

TARGETS = {
    "GLSL": ("GLSL", "GLSL ES 3.0, for OpenGL, WebGL 2 and Vulkan", ".glsl"),
    "HLSL": ("HLSL", "For Unity, Unreal and Direct3D", ".hlsl"),
    "GODOT": ("Godot", "A spatial shader for Godot 4", ".gdshader"),
    "WEB": (
        "Web Page",
        "One file with the object, an orbiting view, a movable light and the sliders",
        ".html",
    ),
}


class _OnModel:
    @classmethod
    def poll(cls, context: Context) -> bool:
        if not shows_model(context.object):
            cast(bpy.types.Operator, cls).poll_message_set("Select an object that has a model")
        return shows_model(context.object)


class RTSHADING_OT_load_brdf(RefusingOperator, bpy.types.Operator):
    """Make a BRDF Explorer file, a measured MERL table or a GLSL file the active object's model"""

    bl_idname = "rtshading.load_brdf"
    bl_label = "Open BRDF"
    bl_options = {"UNDO"}

    filepath: StringProperty(name="File", subtype="FILE_PATH", options={"SKIP_SAVE"})
    filter_glob: StringProperty(default=";".join(f"*{each}" for each in SUFFIXES), options={"HIDDEN"})

    _dropped_on: Object | None = None

    def invoke(self, context: Context, event: bpy.types.Event) -> OperatorResult:
        if not self.filepath:
            context.window_manager.fileselect_add(self)
            return {"RUNNING_MODAL"}
        self._dropped_on = _object_at(context, event)
        return self.execute(context)

    def run(self, context: Context) -> None:
        from ..findings import findings
        from ..opening import counting_holder, load_brdf, usable_file

        usable_file(self.filepath)
        settings, owner = context.scene.rtshading, self._dropped_on or context.object
        if not scene_has_model(context.scene) and not settings.is_property_set("environment_light"):
            settings.environment_light = "MODEL"  # the ambient term knows nothing of a file's colours
        if not can_shade(owner):
            bpy.ops.mesh.primitive_uv_sphere_add(segments=96, ring_count=48)
            owner = cast(Object, context.view_layer.objects.active)
            owner.name = Path(self.filepath).stem
            owner.data.shade_smooth()
        load_brdf(counting_holder(owner), _as_stored(context, self.filepath))
        context.view_layer.objects.active = owner
        owner.select_set(True)
        findings.forget_fits()


def _as_stored(context: Context, path: str) -> str:
    with suppress(ValueError):  # on another drive
        if bpy.data.is_saved and context.preferences.filepaths.use_relative_paths:
            return bpy.path.relpath(path)
    return path


def _object_at(context: Context, event: bpy.types.Event) -> Object | None:
    region, view = context.region, context.region_data
    if region is None or view is None:
        return None
    point = (event.mouse_x - region.x, event.mouse_y - region.y)
    start = view3d_utils.region_2d_to_origin_3d(region, view, point)
    along = view3d_utils.region_2d_to_vector_3d(region, view, point)
    hit = context.scene.ray_cast(context.evaluated_depsgraph_get(), start, along)[4]
    return cast(Object, hit.original) if hit and hit.name in context.view_layer.objects else None


class RTSHADING_FH_brdf(bpy.types.FileHandler):
    bl_label = "BRDF"
    bl_import_operator = RTSHADING_OT_load_brdf.bl_idname
    bl_file_extensions = ".brdf;.binary"

    @classmethod
    def poll_drop(cls, context: bpy.types.Context) -> bool:
        return context.area is not None and context.area.type == "VIEW_3D"


class RTSHADING_OT_load_measured(OnObject, RefusingOperator, bpy.types.Operator):
    bl_idname = "rtshading.load_measured"
    bl_label = "Measured Material"
    bl_description = f"Search 86 real materials by name. {CREDIT}"
    bl_options = {"REGISTER", "UNDO"}
    bl_property = "material"

    material: EnumProperty(
        name="Material", items=[(name, each.label, CREDIT) for name, each in MEASURED.items()]
    )

    def invoke(self, context: Context, event: bpy.types.Event) -> OperatorResult:
        context.window_manager.invoke_search_popup(self)
        return {"RUNNING_MODAL"}

    def run(self, context: Context) -> None:
        from ..findings import findings
        from ..opening import load_measured

        findings.forget_fits()
        warning = load_measured(context.object, self.material)
        self.report({"WARNING" if warning else "INFO"}, warning or CREDIT)


class RTSHADING_OT_check_brdf(_OnModel, RefusingOperator, bpy.types.Operator):
    """Tell whether the active object's model is reciprocal and conserves energy, and where it does not"""

    bl_idname = "rtshading.check_brdf"
    bl_label = "Check Physics"

    def run(self, context: Context) -> None:
        from ....core.brdfs.checks import check
        from ..findings import findings
        from ..measuring import measure_of, studied_material

        findings.checks = check(measure_of(studied_material(context.object)))
        findings.checked = Handle.of(context.object)
        redraw_viewports("UI")


class RTSHADING_OT_fit_models(_OnModel, RefusingOperator, bpy.types.Operator):
    """Fit each built-in model to the active object's own, and rank them by error. This takes a few seconds"""

    bl_idname = "rtshading.fit_models"
    bl_label = "Fit All Models"

    def run(self, context: Context) -> None:
        from ..findings import findings
        from ..fits import rank
        from ..measuring import studied_material

        with _waiting(context):
            findings.ranking = tuple(rank(studied_material(context.object)))
        findings.fitted = Handle.of(context.object)
        _show_fit(context, 0)


@contextmanager
def _waiting(context: Context) -> Iterator[None]:
    if context.window:
        context.window.cursor_modal_set("WAIT")
    try:
        yield
    finally:
        if context.window:
            context.window.cursor_modal_restore()


class RTSHADING_OT_choose_fit(RefusingOperator, bpy.types.Operator):
    bl_idname = "rtshading.choose_fit"
    bl_label = "Choose Fit"
    bl_options = {"UNDO"}

    rank: IntProperty(name="Rank", description="0 is the best", min=0, options={"SKIP_SAVE"})
    use: BoolProperty(name="Use", description="Also give it to the object", options={"SKIP_SAVE"})

    @classmethod
    def description(cls, context: bpy.types.Context, properties: bpy.types.OperatorProperties) -> str:
        if properties.use:
            return "Give the object this model with its fitted settings"
        return "Show this fit beside the original, with their difference"

    def run(self, context: Context) -> None:
        from ..findings import findings
        from ..opening import wear

        owner = findings.fitted.find() if findings.fitted else None
        if owner is None or self.rank >= len(findings.ranking):
            raise Error("There is no such fit. Press Fit All Models first.")
        _show_fit(context, self.rank)
        chosen = findings.ranking[self.rank]
        if self.use and (warning := wear(owner, {"model": chosen.model, **chosen.settings})):
            self.report({"WARNING"}, warning)


def _show_fit(context: Context, rank: int) -> None:
    from ..findings import findings

    findings.shown = rank
    context.scene.rtshading.chart, context.scene.rtshading.show_plots = "FIT", True
    redraw_viewports()


class RTSHADING_OT_export_shader(_OnModel, RefusingOperator, bpy.types.Operator):
    """Save the active object's model, with its settings"""

    bl_idname = "rtshading.export_shader"
    bl_label = "Export Shader"

    filepath: StringProperty(name="File", subtype="FILE_PATH", options={"SKIP_SAVE"})
    check_existing: BoolProperty(default=True, options={"HIDDEN"})
    target: EnumProperty(
        name="Target",
        items=[(name, *each[:2], number) for number, (name, each) in enumerate(TARGETS.items())],
        options={"HIDDEN"},
    )

    @classmethod
    def description(cls, context: bpy.types.Context, properties: bpy.types.OperatorProperties) -> str:
        return f"{cls.__doc__}. {TARGETS[properties.target][1]}"

    def invoke(self, context: Context, event: bpy.types.Event) -> OperatorResult:
        self.filepath = self.filepath or bpy.path.clean_name(context.object.name) + TARGETS[self.target][2]
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def run(self, context: Context) -> None:
        from ..exporting import export_shader, left_out

        written = export_shader(context.scene, context.object, self.filepath, self.target)
        self.report({"INFO"}, f"Saved {' and '.join(each.name for each in written)}")
        if warning := left_out(context.object):
            self.report({"WARNING"}, warning)


CLASSES = (
    RTSHADING_OT_load_brdf,
    RTSHADING_FH_brdf,
    RTSHADING_OT_load_measured,
    RTSHADING_OT_check_brdf,
    RTSHADING_OT_fit_models,
    RTSHADING_OT_choose_fit,
    RTSHADING_OT_export_shader,
)
