"""What the viewport and `api.render` share: one renderer, and the meshes read so far."""

from dataclasses import dataclass, field
from functools import cache
from typing import Any

import bpy
import gpu

from ..core.scene import Scene
from ..rendering.renderer import FindTexture, Renderer
from .mesh_cache import MeshCache


@dataclass
class Shared:
    renderer: Renderer = field(default_factory=Renderer)
    meshes: MeshCache = field(default_factory=MeshCache)
    last_still: Scene | None = None  # holding it keeps its meshes on the GPU for the next picture


@cache
def shared() -> Shared:
    return Shared()


def texture_finder() -> FindTexture:
    """Good for one frame. Blender uploads an image again by itself when its pixels change."""

    @cache
    def images() -> dict[int, Any]:
        return {image.session_uid: image for image in bpy.data.images}

    return cache(lambda uid: gpu.texture.from_image(images()[uid]))
