"""Presets, and Copy to Selected."""

from typing import cast

import bpy
from bpy.props import BoolProperty, EnumProperty

from ....core.models.models import MODELS
from ....core.models.presets import PRESETS
from ...settings.custom_code import is_trusted
from ...settings.model_holders import can_shade
from ...types import Context, Object, OperatorResult
from ...ui.refusing import OnObject, warn_of_linked


class RTSHADING_OT_apply_preset(OnObject, bpy.types.Operator):
    """Set the model and its parameters to a ready-made look"""

    bl_idname = "rtshading.apply_preset"
    bl_label = "Preset"
    bl_options = {"REGISTER", "UNDO"}

    preset: EnumProperty(
        name="Preset",
        items=[(name, preset.label, MODELS[preset.model].label) for name, preset in PRESETS.items()],
    )
    to_material: BoolProperty(
        name="To Material",
        description="Set the active material's override, and not the object",
        options={"HIDDEN", "SKIP_SAVE"},
    )

    def execute(self, context: Context) -> OperatorResult:
        owner = context.object.active_material if self.to_material else context.object
        if owner is None:
            self.report({"ERROR"}, f'"{context.object.name}" has no material. Add one first.')
            return {"CANCELLED"}
        for name, value in PRESETS[self.preset].settings().items():
            setattr(owner.rtshading, name, value)
        warn_of_linked(self, [owner])
        return {"FINISHED"}


class RTSHADING_OT_copy_to_selected(bpy.types.Operator):
    """Give the other selected objects this object's model and parameters. They keep their own maps"""

    bl_idname = "rtshading.copy_to_selected"
    bl_label = "Copy to Selected"
    bl_options = {"REGISTER", "UNDO"}

    maps: BoolProperty(name="Maps Too", description="Also replace their maps")

    @classmethod
    def poll(cls, context: Context) -> bool:
        if can_shade(context.object) and _receivers(context):
            return True
        cls.poll_message_set("Select the objects to change, then the one to copy from")
        return False

    def execute(self, context: Context) -> OperatorResult:
        source = context.object.rtshading
        if not is_trusted(source):  # choosing code counts as consent, and copying it must not
            self.report(
                {"ERROR"}, f'The shader code of "{context.object.name}" is not trusted. Trust it first.'
            )
            return {"CANCELLED"}
        # A map belongs to one mesh's UV layout, and a baked one is lost once nothing uses it.
        kept = {"rna_type", "name", "baked", "planar_receiver", *(() if self.maps else _MAP_SETTINGS)}
        names = [each.identifier for each in source.bl_rna.properties if each.identifier not in kept]
        for receiver in _receivers(context):
            for name in names:
                setattr(receiver.rtshading, name, getattr(source, name))
            for name, value in context.object.items():
                if name.startswith("rtshading_"):  # the sliders of a user's own model
                    receiver[name] = value
        return {"FINISHED"}


_MAP_SETTINGS = (
    *("gloss_map", "overlay_map", "lit_map", "use_lit_map", "map_tiling", "uv_map"),
    *("normal_map", "normal_space", "normal_convention", "normal_two_channel"),
    *("height_map", "height_scale", "height_offset"),
)


def _receivers(context: Context) -> list[Object]:
    return [
        cast(Object, other)
        for other in context.selected_editable_objects
        if other != context.object and can_shade(other)
    ]


CLASSES = (RTSHADING_OT_apply_preset, RTSHADING_OT_copy_to_selected)
