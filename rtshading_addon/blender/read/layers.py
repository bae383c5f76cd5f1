"""Reads the UV maps and attributes that a mesh's materials name."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...core.arrays import Floats
from ...core.scene.materials import Material
from ...core.scene.mesh import Mesh
from .mesh import TANGENT_ATTRIBUTE, read_colors, read_uv, read_vectors


@dataclass(frozen=True)
class Layers:
    """The names of the layers that one material slot needs, or None."""

    uv: str | None = None
    color_uv: str | None = None
    colors: str | None = None
    tangents: bool = False
    gradients: bool = False
    flow: str | None = None  # an attribute; empty for the tangents

    @classmethod
    def of(cls, material: Material | None, unwrapped_on: str | None = None) -> "Layers":
        if material is None:
            return cls()
        anisotropic = material.has_tangent
        tangents = anisotropic or material.normal_map is not None
        return cls(
            uv=material.uv_map if tangents or material.textures.keys() - {"color_image"} else unwrapped_on,
            color_uv=material.base.texture.uv_map if material.base.texture else None,
            colors=material.base.attribute,
            tangents=tangents,
            gradients=material.relief is not None,
            flow=(TANGENT_ATTRIBUTE if material.stored_flow else "") if anisotropic else None,
        )


def with_layers(data: Any, mesh: Mesh, layers: Sequence[Layers], made_uv: Mapping[str, Floats] = {}) -> Mesh:
    """`made_uv` has (corners, 2) UV maps that are not on the mesh, by name."""

    def uv_named(name: str) -> Floats | None:
        return made_uv[name].copy() if name in made_uv else read_uv(data, name)

    origin, white = (0.0, 0.0), (1.0, 1.0, 1.0, 1.0)
    return replace(
        mesh,
        flow=_merge(
            mesh, [slot.flow for slot in layers], lambda name: read_vectors(data, name), (0.0, 0.0, 0.0)
        ),
        uv=_merge(mesh, [slot.uv for slot in layers], uv_named, origin),
        color_uv=_merge(mesh, [slot.color_uv for slot in layers], uv_named, origin),
        colors=_merge(
            mesh,
            [slot.colors for slot in layers],
            lambda name: read_colors(data, name, mesh.corner_vertices),
            white,
        ),
    )


def _merge(
    mesh: Mesh, names: Sequence[str | None], read: Callable[[str], Floats | None], absent: tuple[float, ...]
) -> Floats | None:
    """One layer, in which each slot's corners come from the layer that it names."""
    distinct = dict.fromkeys(names)
    if not any(name is not None for name in distinct):
        return None
    merged = None
    for name in distinct:
        values = None if name is None else read(name)
        if values is None:
            values = np.full((len(mesh.normals), len(absent)), absent, np.float32)
        if merged is None:
            merged = values
        else:
            corners = mesh.triangles[np.array([other == name for other in names])[mesh.slots]]
            merged[corners] = values[corners]
    return merged
