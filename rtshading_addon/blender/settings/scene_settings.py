"""`Scene.rtshading`, and the version stamp that later releases migrate from."""

import warnings
from typing import cast

import bpy
from bpy.app.handlers import persistent
from bpy.props import (
    BoolProperty,
    CollectionProperty,
    EnumProperty,
    FloatProperty,
    FloatVectorProperty,
    IntProperty,
    PointerProperty,
    StringProperty,
)

from ...core.models.models import MODELS
from .. import compat
from ..types import Scene
from .bake_settings import BakeSet, BakeSettings
from .plot_settings import PlotSettings
from .properties import TECHNIQUES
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


class _Lab:
    samples: count("Samples", "For each pixel of a render", 16, 1, 1024)
    term: choice(
        "Show",
        "The whole picture, or one term alone",
        ("FULL", "Everything", "", 0),
        ("DIFFUSE", "Diffuse", "The matte reflection of the lights", 1),
        ("SPECULAR", "Specular", "The highlights", 2),
        ("D", "D: Distribution", "The lobe, for the strongest light", 3),
        (
            "G",
            "G: Shadowing",
            "The facets' shadowing, for the strongest light. 1 in a model that has none",
            4,
        ),
        ("FRESNEL", "F: Fresnel", "For the strongest light. 1 in a model that has none", 5),
        ("NORMAL", "Normal", "In the world, from 0 to 1", 6),
        ("TANGENT", "Tangent", "In the world, from 0 to 1", 7),
        ("SHADOW", "Shadow", "The share of the light that arrives", 8),
    )
    term_scale: amount("Scale", "Multiplies the term, to bring it into view", 1.0, 10)
    split: switch("Split View", "Draw the right of the viewport with another model or technique")
    split_model: choice(
        "Model",
        "On the right of the split",
        ("SAME", "As Set", "", 0),
        *((model.name, model.label, model.tooltip, model.number) for model in MODELS.values()),
    )
    split_technique: choice(
        "Technique", "On the right of the split", ("SAME", "As Set", "", 100), *TECHNIQUES, default="SAME"
    )
    # With no `update`, dragging it does not make the scene be read again.
    split_position: FloatProperty(
        name="Position", description="Of the split", default=0.5, min=0, max=1, subtype="FACTOR"
    )
    turntable: switch(
        "Turntable", "Turn the scene about the 3D cursor, under still lights. Nothing is keyframed"
    )
    orbit_lights: switch("Orbit Lights", "Turn the lights about the 3D cursor. Nothing is keyframed")
    turn_seconds: amount("Seconds", "For one turn", 10.0, 60, min=0.1)
    show_frame_time: switch(
        "Frame Time", "Show how long a frame takes. Waiting for the GPU to tell costs a little"
    )


class SceneSettings(_Lab, PlotSettings, bpy.types.PropertyGroup):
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
        ("BUNDLED", "Blender's HDRI", "One that comes with Blender, in renders too", 2),
    )
    cubemap: StringProperty(
        name="File",
        description="Any one of six faces, a cross, a strip, or an equirectangular image",
        subtype="FILE_PATH",
        options=compat.path_options(),
        update=refresh,
    )
    viewport_hdri: choice(
        "HDRI",
        "In the viewport, replaces a World with no texture: in reflections, or everywhere with the skybox",
        ("NONE", "None", "The World's colour", 0),
        *(
            (name.upper(), name.title(), "One of Blender's HDRIs", number)
            for number, name in enumerate(_HDRIS, 1)
        ),
        default="FOREST",
    )
    environment_strength: amount("Strength", "Of the cubemap or the HDRI", 1.0, 4)
    environment_rotation: amount(
        "Rotation",
        "Of the cubemap or the HDRI, about Z",
        0.0,
        3.1416,
        min=-1e4,
        soft_min=-3.1416,
        subtype="ANGLE",
    )
    environment_light: choice(
        "Light",
        "How the environment lights the scene",
        ("AMBIENT", "Ambient Term", "The classic way: matte light, with no highlights and no shadows", 0),
        ("MODEL", "Through the Model", "Every direction is a light, with its highlight and its shadow", 1),
    )
    viewport_light: choice(
        "Lit By",
        "What lights the models in Solid and Material Preview. Renders always use the scene",
        (
            "SCENE",
            "Scene",
            "The scene's lights and environment. Material Preview follows its own switches",
            0,
        ),
        ("STUDIO", "Studio", "Three lights that follow the view, so that the form always shows", 1),
    )
    # With no `update`, dragging it does not make the scene be read again.
    studio_turn: FloatVectorProperty(
        name="Turn",
        description="Of the studio light: to the right, and up",
        size=2,
        unit="ROTATION",
        step=100,
        options=set(),
    )
    node_texture_size: size(
        "Node Textures",
        "The largest texture that Cycles makes of an object's procedural materials",
        2048,
        *(256, 512, 1024, 2048, 4096),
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
    show_map: StringProperty(
        name="Show Map",
        description="The baked map that is drawn alone on the low meshes. Empty for none",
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
def stamp_version(*_: object) -> None:
    for scene in _scenes():
        if scene.library is None and scene.rtshading.version < SETTINGS_VERSION:
            scene.rtshading.version = SETTINGS_VERSION


@persistent
def warn_if_newer(*_: object) -> None:
    for notice in filter(None, map(newer_version_notice, _scenes())):
        warnings.warn(notice, stacklevel=1)


def _scenes() -> list[Scene]:
    return cast(list[Scene], bpy.data.scenes)


def newer_version_notice(scene: Scene) -> str:
    if scene.rtshading.version <= SETTINGS_VERSION:
        return ""
    return (
        f'Scene "{scene.name}" is from a newer RT Shading. What this one does not know is kept, and not shown'
    )
