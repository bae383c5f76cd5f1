"""Draws a mesh's own tangent frames into its UV layout."""

import numpy as np

from ...core.arrays import Floats
from ...core.scene.mesh import Mesh
from ...core.scene.tangents import bitangents
from ..kinds import Content
from ..maps.tiles import tile_corner, tile_numbers
from ..surfaces.samples import table
from ..texels import margin
from ..texels.raster import Raster, blocks
from ..vectors import normalize
from .outputs import Output


def frame_maps(mesh: Mesh, uv: Floats, frames: Floats, size: int, rings: int) -> list[Output]:
    """The tangent and bitangent, in object space, and the sign, each from 0 to 1."""
    layers = np.column_stack([frames[:, :3], bitangents(mesh.normals, frames), frames[:, 3]])
    values = table(layers[mesh.triangles])
    numbers = tile_numbers(uv[mesh.triangles])
    tiles = {}
    for number in np.unique(numbers[numbers > 0]).tolist():
        raster = Raster(uv[mesh.triangles] - tile_corner(number), size, size, 1)
        image, covered = np.full((size, size, 7), 0.5, np.float32), np.zeros((size, size), bool)
        for block in blocks(size, size, 32_768):
            coverage = raster.cover(block)
            found = coverage.samples.interpolate(values)
            found = np.concatenate([normalize(found[:3]), normalize(found[3:6]), np.sign(found[6:])])
            places = np.divmod(coverage.texels, block.width)
            image[block.slices][places] = found.T / 2 + 0.5
            covered[block.slices][places] = True
        for _ in margin.grow([image], covered, rings):
            pass
        tiles[number] = image
    channels = {"TANGENT": slice(0, 3), "BITANGENT": slice(3, 6), "BITANGENT_SIGN": slice(6, 7)}
    return [
        Output(name, Content.FRACTION, {number: image[..., own] for number, image in tiles.items()})
        for name, own in channels.items()
    ]
