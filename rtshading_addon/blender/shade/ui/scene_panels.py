"""The sidebar's panels for the whole scene."""

import bpy

from ...settings.model_holders import can_shade
from ...types import Context
from ...ui.layout import SidebarPanel, draw_props


class RTSHADING_PT_shadows(SidebarPanel, bpy.types.Panel):
    bl_label = "Shadows"
    bl_options = {"DEFAULT_CLOSED"}

    def draw(self, context: Context) -> None:
        settings, active = context.scene.rtshading, context.object
        is_planar = settings.shadows == "PLANAR"
        draw_props(
            self.layout,
            settings,
            shadows=True,
            shadow_resolution=settings.shadows == "MAP",
            shadow_copies=is_planar,
        )
        if can_shade(active) and settings.shadows != "NONE":
            self.layout.label(text=active.name, icon="OBJECT_DATA")
            draw_props(
                self.layout,
                active.rtshading,
                casts_shadow=True,
                receives_shadow=True,
                planar_receiver=is_planar,
            )


class RTSHADING_PT_environment(SidebarPanel, bpy.types.Panel):
    bl_label = "Environment"
    bl_options = {"DEFAULT_CLOSED"}

    def draw(self, context: Context) -> None:
        settings = context.scene.rtshading
        is_file = settings.environment == "CUBEMAP"
        is_placed = is_file or settings.viewport_hdri != "NONE"
        draw_props(
            self.layout,
            settings,
            environment=True,
            environment_light=True,
            cubemap=is_file,
            viewport_hdri=not is_file,
            environment_strength=is_placed,
            environment_rotation=is_placed,
            skybox=True,
            bounces=True,
            node_texture_size=True,
        )


CLASSES = (RTSHADING_PT_shadows, RTSHADING_PT_environment)
