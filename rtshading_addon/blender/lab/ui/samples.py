"""Adds the sample scenes."""

import bpy
from bpy.props import EnumProperty

from ....core.errors import Error
from ....core.folders import bundled
from ...types import Context
from ...ui.refusing import RefusingOperator

SAMPLES = {
    "models": "The Classic Models Side by Side",
    "anisotropy": "Anisotropy",
    "five_lights": "Five Coloured Lights",
    "rgb_cook_torrance": "RGB Cook-Torrance",
    "surface_detail": "Bump, Normal, Parallax and Displacement",
    "glass_and_metal": "Glass and Metal",
    "shadow_maps_outdoors": "Shadow Maps Outdoors",
    "shadow_maps_indoors": "Shadow Maps Indoors",
    "planar_shadows_outdoors": "Planar Shadows Outdoors",
    "planar_shadows_indoors": "Planar Shadows Indoors",
    "bake": "A Pair Ready to Bake",
    "barrel": "A Textured Barrel Ready to Bake",
}


class RTSHADING_OT_add_sample(RefusingOperator, bpy.types.Operator):
    """Add a sample as a new scene, and show it. Your own scenes stay as they are"""

    bl_idname = "rtshading.add_sample"
    bl_label = "Add Sample Scene"
    bl_options = {"UNDO"}

    sample: EnumProperty(name="Sample", items=[(name, label, "") for name, label in SAMPLES.items()])

    def run(self, context: Context) -> None:
        path = bundled("blend_samples") / f"{self.sample}.blend"
        if not path.is_file() or str(path) == bpy.data.filepath:
            raise Error(f'Cannot add "{path}": it is missing, or is the open file.')
        with bpy.data.libraries.load(str(path)) as (offered, wanted):
            wanted.scenes = offered.scenes
        if context.window:
            context.window.scene = wanted.scenes[0]
        if context.area and context.area.type == "VIEW_3D":
            context.space_data.region_3d.view_perspective = "CAMERA"


class RTSHADING_MT_samples(bpy.types.Menu):
    bl_label = "Add Sample Scene"

    def draw(self, context: Context) -> None:
        self.layout.operator_enum(RTSHADING_OT_add_sample.bl_idname, "sample")


CLASSES = (RTSHADING_OT_add_sample, RTSHADING_MT_samples)
