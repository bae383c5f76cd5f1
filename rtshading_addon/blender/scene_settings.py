"""`Scene.rtshading`, and the version stamp that later releases migrate from."""

from typing import Any

import bpy
from bpy.app.handlers import persistent
from bpy.props import BoolProperty, CollectionProperty, EnumProperty, IntProperty, PointerProperty

from .bake_settings import BakeSet, BakeSettings
from .properties import refresh

SETTINGS_VERSION = 1


class SceneSettings(bpy.types.PropertyGroup):
    version: IntProperty(description="Of the stored settings; 0 until the file is saved", options={"HIDDEN"})
    enabled: BoolProperty(
        name="Draw in Viewport",
        description="Draw the objects that have a lighting model",
        default=True,
        update=refresh,
    )
    bake_source: EnumProperty(
        name="Bake",
        items=(
            ("SELECTION", "Selection", "Bake the selected objects onto the active one", 0),
            ("SETS", "Bake Sets", "Bake pairs that are kept in the file, whatever is selected or hidden", 1),
        ),
        options=set(),
    )
    bake: PointerProperty(type=BakeSettings)
    bake_sets: CollectionProperty(type=BakeSet)
    active_bake_set: IntProperty(name="Active Bake Set", min=0, options=set())
    show_heat_map: BoolProperty(
        name="Heat Map",
        description="Colour the low mesh by the last bake's error: blue 0°, green 5°, yellow 10°, "
        "red 20° or more, and magenta where a ray missed",
        options=set(),
        update=refresh,
    )
    show_frames: BoolProperty(
        name="Show Frames",
        description="Draw the active mesh's tangents in red, bitangents in green and normals in blue",
        options=set(),
        update=refresh,
    )


@persistent
def stamp_version(*_: Any) -> None:
    scene: Any
    for scene in bpy.data.scenes:
        if scene.library is None and scene.rtshading.version < SETTINGS_VERSION:
            scene.rtshading.version = SETTINGS_VERSION
