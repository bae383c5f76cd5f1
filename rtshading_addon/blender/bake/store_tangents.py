"""Stores a mesh's tangent frames as corner attributes, and as images."""

import bpy
import numpy as np

from ...baking.files.encoding import Encoding
from ...baking.files.frame_maps import frame_maps
from ...baking.files.outputs import Output
from ...core.arrays import Floats
from ...core.errors import Error
from ...core.scene import tangents
from ..files.map_images import store_maps
from ..read.mesh import (
    BITANGENT_ATTRIBUTE,
    SIGN_ATTRIBUTE,
    TANGENT_ATTRIBUTE,
    compute_tangents,
    read_geometry,
    read_uv,
    scratch_mesh,
    uv_map_name,
)
from ..settings.bake_settings import BakeSettings
from ..types import Object
from .read_low import require_sound


def store_tangents(owner: Object, stored: BakeSettings, method: str, axis: str, size: int) -> None:
    """A `size` of 0 makes no images."""
    with scratch_mesh(owner) as data:
        mesh = read_geometry(data)
        require_sound(owner.name, mesh)
        from_uv = method in ("MIKKTSPACE", "TEXTBOOK")
        uv = (
            read_uv(data, uv_map_name(owner.name, data, stored.uv_map))
            if from_uv or size
            else np.empty((0, 2))
        )
        assert uv is not None
        if method == "MIKKTSPACE":
            frames = compute_tangents(data, mesh, uv)
        elif method == "TEXTBOOK":
            frames = tangents.textbook(mesh, uv)
        else:
            flow = tangents.around_axis if method == "RADIAL" else tangents.along_axis
            frames = flow(mesh, "XYZ".index(axis))
    if size:
        _save_images(owner, frame_maps(mesh, uv, frames, size, stored.margin), stored)
    _store(owner, TANGENT_ATTRIBUTE, frames[:, :3])
    _store(owner, BITANGENT_ATTRIBUTE, tangents.bitangents(mesh.normals, frames))
    _store(owner, SIGN_ATTRIBUTE, frames[:, 3])
    owner.data.update()
    owner.rtshading.tangent_source = "STORED"


def _store(owner: Object, name: str, values: Floats) -> None:
    data = owner.data
    assert isinstance(data, bpy.types.Mesh)
    if name in data.attributes:
        data.attributes.remove(data.attributes[name])
    layer = data.attributes.new(name, "FLOAT_VECTOR" if values.ndim > 1 else "FLOAT", "CORNER")
    layer.data.foreach_set("vector" if values.ndim > 1 else "value", values.ravel())


def _save_images(owner: Object, outputs: list[Output], stored: BakeSettings) -> None:
    if not outputs[0].tiles:
        raise Error(
            f'The UVs of "{owner.name}" lie outside the image. Move them into the square from 0 to 1.'
        )
    store_maps(outputs, owner.name, Encoding(stored.format, stored.dither), [owner], stored.output_folder())
