"""Stores a mesh's tangent frames as corner attributes, and as images."""

from typing import Any

import bpy
from bpy.props import BoolProperty, EnumProperty, IntProperty

from ..baking.encoding import Encoding
from ..baking.frame_maps import frame_maps
from ..baking.outputs import Output
from ..core import tangents
from ..core.arrays import Floats
from ..core.errors import Error
from .layout import draw_props
from .map_images import store_maps
from .read_low import require_sound, uv_map_name
from .read_mesh import (
    BITANGENT_ATTRIBUTE,
    SIGN_ATTRIBUTE,
    TANGENT_ATTRIBUTE,
    compute_tangents,
    read_geometry,
    read_uv,
    scratch_mesh,
)
from .refusing import RefusingOperator


class RTSHADING_OT_bake_tangents(RefusingOperator, bpy.types.Operator):
    """Store the active mesh's tangent, bitangent and sign as attributes, for anisotropy and export"""

    bl_idname = "rtshading.bake_tangents"
    bl_label = "Bake Tangents"
    bl_options = {"REGISTER", "UNDO"}

    method: EnumProperty(
        name="Method",
        items=(
            (
                "MIKKTSPACE",
                "MikkTSpace",
                "The frame that Blender, glTF and game engines read normal maps in",
                0,
            ),
            ("TEXTBOOK", "Textbook", "From each triangle's UVs, averaged at vertices and made orthogonal", 1),
            ("RADIAL", "Radial", "Circles around an axis of the object, as on turned metal", 2),
            ("AXIS", "Along Axis", "Straight along an axis of the object, as on brushed metal", 3),
        ),
    )
    axis: EnumProperty(
        name="Axis", items=[(name, name, f"The object's {name} axis") for name in "XYZ"], default="Z"
    )
    images: BoolProperty(name="Images", description="Also bake images, with the Bake panel's output settings")
    size: IntProperty(
        name="Size", description="Of the images", default=1024, min=1, max=8192, subtype="PIXEL"
    )

    @classmethod
    def poll(cls, context: Any) -> bool:
        active = context.active_object
        if active and active.type == "MESH" and active.mode == "OBJECT" and not active.data.library:
            return True
        cls.poll_message_set("Select a local mesh, in Object Mode")
        return False

    def draw(self, context: Any) -> None:
        draw_props(
            self.layout,
            self,
            method=True,
            axis=self.method in ("RADIAL", "AXIS"),
            images=True,
            size=self.images,
        )

    def run(self, context: Any) -> None:
        owner, stored = context.active_object, context.scene.rtshading.bake
        with scratch_mesh(owner) as data:
            mesh = read_geometry(data)
            require_sound(owner.name, mesh)
            from_uv = self.method in ("MIKKTSPACE", "TEXTBOOK")
            uv: Any = (
                read_uv(data, uv_map_name(owner.name, data, stored.uv_map))
                if from_uv or self.images
                else None
            )
            if self.method == "MIKKTSPACE":
                frames = compute_tangents(data, mesh, uv)
            elif self.method == "TEXTBOOK":
                frames = tangents.textbook(mesh, uv)
            else:
                flow = tangents.around_axis if self.method == "RADIAL" else tangents.along_axis
                frames = flow(mesh, "XYZ".index(self.axis))
        if self.images:
            _save_images(owner, frame_maps(mesh, uv, frames, self.size, stored.margin), stored)
        _store(owner.data, TANGENT_ATTRIBUTE, frames[:, :3])
        _store(owner.data, BITANGENT_ATTRIBUTE, tangents.bitangents(mesh.normals, frames))
        _store(owner.data, SIGN_ATTRIBUTE, frames[:, 3])
        owner.data.update()
        owner.rtshading.tangent_source = "STORED"


def _store(data: Any, name: str, values: Floats) -> None:
    if name in data.attributes:
        data.attributes.remove(data.attributes[name])
    kind, field = ("FLOAT_VECTOR", "vector") if values.ndim > 1 else ("FLOAT", "value")
    data.attributes.new(name, kind, "CORNER").data.foreach_set(field, values.ravel())


def _save_images(owner: Any, outputs: list[Output], stored: Any) -> None:
    if not outputs[0].tiles:
        raise Error(
            f'The UVs of "{owner.name}" lie outside the image. Move them into the square from 0 to 1.'
        )
    store_maps(outputs, owner.name, Encoding(stored.format, stored.dither), [owner], stored.output_folder())
