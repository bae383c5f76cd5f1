"""`Scene.rtshading`, and the version stamp that later releases migrate from."""

from typing import Any

import bpy
from bpy.app.handlers import persistent
from bpy.props import (
    BoolProperty,
    CollectionProperty,
    EnumProperty,
    IntProperty,
    PointerProperty,
    StringProperty,
)

from . import compat
from .bake_settings import BakeSet, BakeSettings
from .props import amount, choice, count, refresh, size, switch

SETTINGS_VERSION = 1
_HDRIS = (
    "city",
    "courtyard",
    "forest",
    "interior",
    "night",
    "studio",
    "sunrise",
    "sunset",
)  # only add at the end


class SceneSettings(bpy.types.PropertyGroup):
    version: IntProperty(description="Of the stored settings; 0 until the file is saved", options={"HIDDEN"})
    enabled: BoolProperty(
        name="Draw in Viewport",
        description="Draw the objects that have a lighting model",
        default=True,
        update=refresh,
    )
    shadows: choice(
        "Shadows",
        "How shadows are made",
        ("MAP", "Shadow Maps", "Everything can shadow everything", 0),
        ("PLANAR", "Planar", "Casters are flattened onto the objects marked as planar receivers", 1),
        ("NONE", "None", "No shadows", 2),
    )
    shadow_resolution: size(
        "Resolution",
        "Of each map. A lamp that shines all round has six of half that",
        2048,
        256,
        512,
        1024,
        2048,
        4096,
    )
    shadow_copies: count(
        "Light Copies", "Of each light that has a size: more give a smoother penumbra", 20, 1, 256
    )
    environment: choice(
        "Environment",
        "What surrounds the scene",
        ("WORLD", "World", "The World's colour, or its environment texture", 0),
        ("CUBEMAP", "Cubemap", "A file", 1),
    )
    cubemap: StringProperty(
        name="File",
        description="Any one of six faces, a cross, a strip, or an equirectangular image",
        subtype="FILE_PATH",
        options=compat.path_options(),
        update=refresh,
    )
    viewport_hdri: choice(
        "Stand-in",
        "In the viewport, replaces a World with no texture: in reflections, or everywhere with the skybox",
        ("NONE", "None", "The World's colour", 0),
        *(
            (name.upper(), name.title(), "One of Blender's HDRIs", number)
            for number, name in enumerate(_HDRIS, 1)
        ),
        default="FOREST",
    )
    environment_strength: amount("Strength", "Of the cubemap or the stand-in", 1.0, 4)
    environment_rotation: amount(
        "Rotation",
        "Of the cubemap or the stand-in, about Z",
        0.0,
        3.1416,
        min=-1e4,
        soft_min=-3.1416,
        subtype="ANGLE",
    )
    skybox: switch("Skybox", "Show the environment behind the scene in the viewport")
    bounces: count("Bounces", "How many times objects with live cubemaps show again in each other", 1, 0, 8)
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
