"""Blender's types as they are with the add-on enabled: with our settings on them.

At run time each is Blender's own. Where its stubs hand out the plain type, `cast` to one of these.
"""

from typing import TYPE_CHECKING, Literal

import bpy

OperatorResult = set[Literal["RUNNING_MODAL", "CANCELLED", "FINISHED", "PASS_THROUGH", "INTERFACE"]]

if TYPE_CHECKING:
    from .settings.properties import LightSettings, ShadingSettings
    from .settings.scene_settings import SceneSettings

    class Material(bpy.types.Material):
        rtshading: ShadingSettings

    class Light(bpy.types.Light):
        rtshading: LightSettings

    class Object(bpy.types.Object):
        rtshading: ShadingSettings
        active_material: Material | None

    class Scene(bpy.types.Scene):
        rtshading: SceneSettings

    class Context(bpy.types.Context):
        """That of a 3D viewport."""

        scene: Scene
        object: Object
        active_object: Object
        selected_objects: list[Object]
        space_data: bpy.types.SpaceView3D

else:
    from bpy.types import Context, Light, Material, Object, Scene

__all__ = ["Context", "Light", "Material", "Object", "OperatorResult", "Scene"]
