"""Operators that draw one object's surroundings, or its lighting, into images."""

from dataclasses import replace
from typing import Any

import bpy
import numpy as np
from bpy.props import EnumProperty, IntProperty, StringProperty

from ..baking import margin
from ..baking.encoding import Encoding
from ..baking.maps import Content
from ..baking.outputs import single_output
from ..core import cubemaps
from ..core.errors import Error
from ..core.scene import Instances, Scene, View
from ..rendering.still import render_still
from .map_files import save_pictures
from .map_images import store_maps
from .read_low import uv_map_name
from .read_material import has_model
from .refusing import AskingOperator, SavingOperator
from .render import camera_view, read_for_still
from .shading_operators import can_shade
from .shared import shared


class RTSHADING_OT_save_cubemap(SavingOperator, bpy.types.Operator):
    """Save what the active object sees from its centre"""

    bl_idname = "rtshading.save_cubemap"
    bl_label = "Save Cubemap"
    default_name = "cubemap.exr"

    filepath: StringProperty(name="File", description="Ends in .exr, .png, .tga or .dpx", subtype="FILE_PATH")
    form: EnumProperty(
        name="Layout",
        items=(
            ("FACES", "Six Faces", "Files that end in _posx, _negx and so on"),
            ("CROSS", "Cross", "One horizontal cross"),
            ("EQUIRECTANGULAR", "Equirectangular", "As Blender's Environment Texture reads it"),
        ),
    )
    size: EnumProperty(
        name="Face Size", items=[(str(2**power),) * 3 for power in range(7, 12)], default="512"
    )

    @classmethod
    def poll(cls, context: Any) -> bool:
        return can_shade(context.object)

    def run(self, context: Any) -> None:
        state = shared()
        scene, single, _ = _read_apart(context)
        faces = state.renderer.cube_around(scene, single, int(self.size), state.still, state.images()).faces()
        if self.form == "FACES":
            pictures = {f"_{name}": face for name, face in zip(cubemaps.FACES, faces, strict=True)}
        else:
            pictures = {
                "": (cubemaps.as_cross if self.form == "CROSS" else cubemaps.as_equirectangular)(faces)
            }
        save_pictures(self.filepath, pictures)


class RTSHADING_OT_bake_lighting(AskingOperator, bpy.types.Operator):
    """Draw the active object's shading and shadows into its UV layout. Highlights follow the camera"""

    bl_idname = "rtshading.bake_lighting"
    bl_label = "Bake Lighting"
    bl_options = {"REGISTER", "UNDO"}

    size: IntProperty(name="Size", default=1024, min=1, max=8192, subtype="PIXEL")
    samples: IntProperty(name="Samples", default=4, min=1, max=256)

    @classmethod
    def poll(cls, context: Any) -> bool:
        return context.object is not None and context.object.type == "MESH" and not context.object.library

    def run(self, context: Any) -> None:
        owner, stored, state = context.object, context.scene.rtshading.bake, shared()
        uv_map_name(owner.name, owner.data, owner.rtshading.uv_map)
        if not has_model(owner):
            raise Error(f'"{owner.name}" has no lighting model. Choose one first.')
        scene, single, depsgraph = _read_apart(context, unwrapped=True)
        camera = context.scene.camera
        has_camera = camera is not None and camera.type == "CAMERA"
        view = (
            camera_view(context.scene, depsgraph, 1, 1, camera) if has_camera else View(np.eye(4), np.eye(4))
        )
        images, size = state.images(), (self.size, self.size)

        def draw(shifted: View, target: Any) -> None:
            state.renderer.draw_unwrapped(scene, shifted, single, state.still, target, images)

        pixels = render_still(draw, replace(view, sky=False), size, self.samples)
        covered = pixels[..., 3] > 0
        colors = np.ascontiguousarray(pixels[..., :3] / np.maximum(pixels[..., 3:], 1e-6))
        for _ in margin.grow([colors], covered, stored.margin):
            pass
        output = single_output("LIGHTING", Content.COLOR, colors)
        [owner.rtshading.lit_map] = store_maps(
            [output], owner.name, Encoding("EXR"), [owner], stored.output_folder()
        )


def _read_apart(context: Any, *, unwrapped: bool = False) -> tuple[Scene, Instances, Any]:
    uid = context.object.session_uid
    scene, depsgraph = read_for_still(context.scene, apart=uid, unwrapped=unwrapped)
    single = next(
        (group for group in scene.instances if group.owner == uid and len(group.mesh.triangles)), None
    )
    if single is None:
        raise Error(f'"{context.object.name}" is not drawn. Give it faces, and enable it for renders.')
    return scene, single, depsgraph


CLASSES = (RTSHADING_OT_save_cubemap, RTSHADING_OT_bake_lighting)
