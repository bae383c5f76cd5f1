"""Draws one object's surroundings, its lighting, or its lookup textures, into images."""

from dataclasses import replace
from typing import cast

import numpy as np
from bpy.types import Mesh

from ...baking.files.encoding import Encoding
from ...baking.files.outputs import single_output
from ...baking.kinds import Content
from ...baking.texels import margin
from ...core.images import cubemaps
from ...core.scene.scene import View
from ...rendering.device.target import Target
from ...rendering.still import render_still
from ..draw.resources import resources
from ..draw.stills import camera_view, read_apart
from ..files.map_files import save_pictures
from ..files.map_images import store_maps
from ..read.mesh import uv_map_name
from ..settings.model_holders import require_model
from ..types import Object, Scene


def save_cubemap(scene: Scene, owner: Object, filepath: str, form: str, size: int) -> None:
    state, (plain, own, _) = resources(), read_apart(scene, owner)
    faces = state.renderer.cube_around(plain, own[0], size, state.still, state.images()).faces()
    if form == "FACES":
        save_pictures(filepath, {f"_{name}": face for name, face in zip(cubemaps.FACES, faces, strict=True)})
    else:
        lay_out = cubemaps.as_cross if form == "CROSS" else cubemaps.as_equirectangular
        save_pictures(filepath, {"": lay_out(faces)})


def bake_lighting(scene: Scene, owner: Object, size: int, samples: int) -> None:
    uv_map_name(owner.name, cast(Mesh, owner.data), owner.rtshading.uv_map)
    require_model(owner)
    stored, state, camera = scene.rtshading.bake, resources(), scene.camera
    plain, own, depsgraph = read_apart(scene, owner, unwrapped=True)
    has_camera = camera is not None and camera.type == "CAMERA"
    view = camera_view(scene, depsgraph, 1, 1, camera) if has_camera else View(np.eye(4), np.eye(4))
    images = state.images()

    def draw(shifted: View, target: Target) -> None:
        state.renderer.draw_unwrapped(plain, shifted, own[0], state.still, target, images)

    pixels = render_still(draw, replace(view, sky=False), (size, size), samples)
    colors = np.ascontiguousarray(pixels[..., :3] / np.maximum(pixels[..., 3:], 1e-6))
    for _ in margin.grow([colors], pixels[..., 3] > 0, stored.margin):
        pass
    output = single_output("LIGHTING", Content.COLOR, colors)
    [owner.rtshading.lit_map] = store_maps(
        [output], owner.name, Encoding("EXR"), [owner], stored.output_folder()
    )
