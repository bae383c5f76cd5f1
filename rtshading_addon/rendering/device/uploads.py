"""Turns arrays into GPU buffers."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from gpu.types import Buffer, GPUBatch, GPUIndexBuf, GPUTexture, GPUUniformBuf, GPUVertBuf, GPUVertFormat

from ...core.arrays import Floats
from ...core.scene.mesh import Mesh

_ROWS_ACROSS = 4096  # as row_texel() in glsl/lib/math.glsl has it


def vertex_buffer(attributes: Mapping[str, Floats]) -> GPUVertBuf:
    layout = GPUVertFormat()
    for name, values in attributes.items():
        layout.attr_add(id=name, comp_type="F32", len=values.shape[1], fetch_mode="FLOAT")
    buffer = GPUVertBuf(layout, len(attributes["position"]))
    for name, values in attributes.items():
        buffer.attr_fill(name, np.ascontiguousarray(values, np.float32))
    return buffer


def mesh_batches(mesh: Mesh) -> dict[int, GPUBatch]:
    """A batch for each material slot in use, all on one vertex buffer."""
    corners = {"position": mesh.positions.take(mesh.corner_vertices, axis=0)} | mesh.corner_layers
    # Corners that are alike share a vertex, so a smooth mesh is transformed a quarter as often.
    same = np.zeros(len(mesh.positions), np.int32)
    own = np.arange(len(mesh.corner_vertices), dtype=np.int32)
    same[mesh.corner_vertices] = own
    same = same.take(mesh.corner_vertices)
    for values in mesh.corner_layers.values():
        for channel in (values.take(same, axis=0) != values).T:
            np.copyto(same, own, where=channel)
    kept = np.flatnonzero(same == own)
    triangles = (np.cumsum(same == own, dtype=np.int32) - 1).take(same).take(mesh.triangles)
    vertices = vertex_buffer({name: values.take(kept, axis=0) for name, values in corners.items()})
    return {
        int(slot): GPUBatch(
            type="TRIS", buf=vertices, elem=GPUIndexBuf(type="TRIS", seq=triangles[mesh.slots == slot])
        )
        for slot in np.flatnonzero(np.bincount(mesh.slots))
    }


def uniform_block(*parts: Any) -> GPUUniformBuf:
    return GPUUniformBuf(b"".join(np.asarray(part, np.float32).tobytes() for part in parts))


def row_texture(rows: Floats) -> GPUTexture:
    """A long list of vec4, which a shader indexes."""
    rows = rows.reshape(-1, 4)
    width = min(max(len(rows), 1), _ROWS_ACROSS)
    padded = np.zeros((max(-(-len(rows) // width), 1), width, 4), np.float32)
    padded.reshape(-1, 4)[: len(rows)] = rows
    return float_texture(padded)


def float_texture(pixels: Floats, layout: str = "RGBA32F") -> GPUTexture:
    height, width, channels = pixels.shape
    if channels == 3:
        pixels = np.concatenate([pixels, np.ones((height, width, 1), np.float32)], axis=2)
    data = Buffer("FLOAT", pixels.size, np.ascontiguousarray(pixels, np.float32).ravel())
    return GPUTexture((width, height), format=layout, data=data)
