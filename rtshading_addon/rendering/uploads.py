"""Turns arrays into GPU buffers."""

from collections.abc import Mapping

import numpy as np
from gpu.types import Buffer, GPUBatch, GPUIndexBuf, GPUTexture, GPUUniformBuf, GPUVertBuf, GPUVertFormat

from ..core.arrays import Floats
from ..core.mesh import Mesh

_MATRICES_PER_ROW = 1024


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
    layers = {
        "position": mesh.positions.take(mesh.corner_vertices, axis=0),
        "normal": mesh.normals,
        "tangent": mesh.tangents,
        "flow": mesh.flow,
        "uv": mesh.uv,
        "color_uv": mesh.color_uv,
        "color": mesh.colors,
    }
    vertices = vertex_buffer({name: values for name, values in layers.items() if values is not None})
    return {
        int(slot): GPUBatch(
            type="TRIS", buf=vertices, elem=GPUIndexBuf(type="TRIS", seq=mesh.triangles[mesh.slots == slot])
        )
        for slot in np.flatnonzero(np.bincount(mesh.slots))
    }


def uniform_block(data: bytes) -> GPUUniformBuf:
    return GPUUniformBuf(data)


def matrix_texture(matrices: Floats) -> GPUTexture:
    """The top three rows of each matrix, one texel a row."""
    columns = min(len(matrices), _MATRICES_PER_ROW)
    rows = -(-len(matrices) // columns)
    padded = np.zeros((rows * columns, 3, 4), np.float32)
    padded[: len(matrices)] = matrices[:, :3]
    return float_texture(padded.reshape(rows, 3 * columns, 4))


def float_texture(pixels: Floats) -> GPUTexture:
    height, width, _ = pixels.shape
    data = Buffer("FLOAT", pixels.size, np.ascontiguousarray(pixels, np.float32).ravel())
    return GPUTexture((width, height), format="RGBA32F", data=data)
