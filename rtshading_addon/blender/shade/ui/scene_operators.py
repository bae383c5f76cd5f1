"""Operators that give the whole scene a model."""

from typing import cast

import bpy
from bpy.props import EnumProperty

from ....core.models.models import MODELS
from ...settings.first_look import follow_materials
from ...settings.model_holders import has_model, has_surface, holders_in, scene_has_model
from ...types import Context, Object, OperatorResult, Scene
from ...ui.refusing import warn_of_linked

_MODELS = [(model.name, model.label, model.tooltip, model.number) for model in MODELS.values()]


class RTSHADING_OT_shade_scene(bpy.types.Operator):
    """Show the scene as its materials and its world mean it. Objects that have a model keep it"""

    bl_idname = "rtshading.shade_scene"
    bl_label = "Shade Scene"
    bl_options = {"REGISTER", "UNDO"}

    def execute(self, context: Context) -> OperatorResult:
        bare = unshaded(context.scene)
        follow_materials(bare)
        settings = context.scene.rtshading
        settings.enabled, settings.environment_light = True, "MODEL"
        warn_of_linked(self, bare)
        return {"FINISHED"}


class _OnShadedScene:
    @classmethod
    def poll(cls, context: Context) -> bool:
        cls.poll_message_set("Nothing has a model yet. Press Shade Scene first")  # type: ignore[attr-defined]
        return scene_has_model(context.scene)


class RTSHADING_OT_switch_model(_OnShadedScene, bpy.types.Operator):
    """Give this model to every object and material of the scene that has one"""

    bl_idname = "rtshading.switch_model"
    bl_label = "Switch the Scene's Model"
    bl_options = {"REGISTER", "UNDO"}

    model: EnumProperty(name="Model", items=_MODELS)

    def execute(self, context: Context) -> OperatorResult:
        shaded = list(filter(has_model, holders_in(context.scene)))
        for holder in shaded:
            holder.rtshading.model = self.model
        warn_of_linked(self, shaded)
        return {"FINISHED"}


class RTSHADING_OT_compare_model(_OnShadedScene, bpy.types.Operator):
    """Split the viewport, and draw its right side with this model"""

    bl_idname = "rtshading.compare_model"
    bl_label = "Split View"
    bl_options = {"REGISTER", "UNDO"}

    model: EnumProperty(name="Model", items=_MODELS)

    def execute(self, context: Context) -> OperatorResult:
        context.scene.rtshading.split, context.scene.rtshading.split_model = True, self.model
        return {"FINISHED"}


def unshaded(scene: Scene) -> list[Object]:
    """An instancer lends its model, so what it instances needs none."""
    return [each for each in cast(list[Object], scene.objects) if has_surface(each) and not has_model(each)]


CLASSES = (RTSHADING_OT_shade_scene, RTSHADING_OT_switch_model, RTSHADING_OT_compare_model)
