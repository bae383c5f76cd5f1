"""Builds each sample's .blend. Run it with the oldest supported Blender, so that all can open them."""

import sys
from pathlib import Path
from typing import cast

import bpy

import rtshading_addon
from rtshading_addon.blender.lab.ui.samples import SAMPLES
from rtshading_addon.blender.types import Scene
from tools.shapes import forget_folders

from . import scenes


def build(name: str) -> None:
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    scene = cast(Scene, bpy.context.scene)
    scene.name, scene.render.engine = SAMPLES[name], "RTSHADING"
    scene.render.resolution_x, scene.render.resolution_y = 1200, 600
    scene.view_settings.view_transform = "Standard"
    getattr(scenes, name)(scene)
    for screen in bpy.data.screens:
        for space in (
            space
            for area in screen.areas
            for space in area.spaces
            if isinstance(space, bpy.types.SpaceView3D)
        ):
            space.region_3d.view_perspective, space.region_3d.view_camera_zoom = "CAMERA", 25
    forget_folders()
    bpy.context.preferences.filepaths.save_version = 0
    bpy.context.preferences.filepaths.file_preview_type = "NONE"
    bpy.ops.wm.save_as_mainfile(filepath=str(Path(__file__).with_name(f"{name}.blend")), compress=True)


if __name__ == "__main__":
    rtshading_addon.register()
    for each in sys.argv[1:] or SAMPLES:
        build(each)
