"""Tells when a normal map looks like the other convention."""

from functools import lru_cache

from ...core.images.normal_maps import likely_convention
from ...core.scene.materials import Space, Texture
from ..images import Images
from ..materials import read_look
from ..read.material import normal_map_of
from ..settings.properties import ShadingSettings
from ..types import Object


def convention_hint(owner: Object, settings: ShadingSettings) -> str:
    normals = normal_map_of(owner.rtshading, settings, read_look(owner.active_material))
    if normals is None or normals.space != Space.TANGENT:
        return ""
    likely = _likely_convention(normals.texture)
    if likely is None or (likely == "DIRECTX") == normals.flip_green:
        return ""
    remedy = "Change Convention" if settings.normal_map else "Choose it above, and set Convention"
    return f"This normal map looks like {'DirectX' if likely == 'DIRECTX' else 'OpenGL'}. {remedy}"


@lru_cache(maxsize=32)
def _likely_convention(texture: Texture) -> str | None:
    values = Images().values(texture)
    step = 1 + max(values.shape) // 1025
    return likely_convention(values[::step, ::step])
