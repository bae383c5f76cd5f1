"""Lays a surface out in texels, and packs what Cycles finds there into as few textures as it can."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from ....baking.steps import Progress, Steps
from ....baking.surfaces.samples import table
from ....baking.texels import margin
from ....baking.texels.raster import Raster, blocks
from ....core.arrays import Floats, Ints, normal_matrix, ramps, transform_points, unit
from ....core.scene.charts import GAP, Charts, Layout
from ....core.scene.looks import Channel, Plain
from ....core.scene.materials import COLOR_INPUTS, NormalMap, Space
from ....core.scene.mesh import Mesh
from ...images import made_texture
from ..hair import Hair

_DIRECTIONS = ("normal", "coat_normal")
_HALVINGS = 6
_BLOCK = 2**17  # texels
_LAYING_OUT = Progress("Laying out", 0.0)


@dataclass(frozen=True, eq=False)
class Atlas:
    uv: Floats  # (corners, 2)
    shape: tuple[int, int]
    texels: Ints  # those that lie on the surface, counted along the rows
    points: Floats  # (3, texels), in the world
    normals: Floats
    texel_size: float
    clearance: Floats | None = None  # around the points, where they are not on the surface but within it


def atlas_of(mesh: Mesh, slot: int, matrix: Floats, size: int) -> Steps[Atlas]:
    corners = mesh.triangles[mesh.slots == slot]
    local = mesh.positions[mesh.corner_vertices[corners]]
    # The object's own axes follow its flat sides, however it is turned.
    charts = Charts(local * np.linalg.norm(matrix[:3, :3], axis=0), mesh.normals[corners], corners)
    for _ in range(_HALVINGS):
        yield _LAYING_OUT
        if not len(covering := _covering(charts.packed(min(size, 512)))):
            break
        charts.halve(covering)
    layout = charts.packed(size)
    uv = np.zeros((len(mesh.normals), 2), np.float32)
    uv[corners] = layout.uv

    facing = np.cross(local[:, 1] - local[:, 0], local[:, 2] - local[:, 0]).astype(np.float64)
    facing = unit(unit(facing) @ normal_matrix(matrix).T).T.astype(np.float32)
    positions = table(transform_points(matrix, local))
    raster, parts = Raster(layout.uv, layout.width, layout.height, 1), []
    for block in blocks(layout.width, layout.height, _BLOCK):
        yield _LAYING_OUT
        found = raster.cover(block)
        rows, columns = np.divmod(found.texels, block.width)
        texels = (rows + block.y) * layout.width + columns + block.x
        parts.append((texels, found.samples.interpolate(positions), found.samples.spread(facing)))
    texels, points, normals = (np.concatenate(each, axis=-1) for each in zip(*parts, strict=True))
    return Atlas(uv, (layout.height, layout.width), texels, points, normals, layout.texel_size)


def hair_atlas(hair: Hair, slot: int, matrix: Floats) -> Atlas:
    """A texel for each point, with each strand along a row. `uv` is by point."""
    longest, strands = int(hair.counts.max()), np.arange(len(hair.counts)).repeat(hair.counts)
    across = max(int((len(hair.counts) / longest) ** 0.5), 1)
    shape = (-(-len(hair.counts) // across), across * longest)
    texels, chosen = strands * longest + ramps(hair.counts), hair.slots[strands] == slot
    uv = (np.column_stack(np.divmod(texels, shape[1])[::-1]) + 0.5) / shape[::-1] * chosen[:, None]

    points, is_tip = transform_points(matrix, hair.points), np.diff(strands, append=-1) != 0
    is_end = is_tip | np.roll(is_tip, 1)
    onward = points[np.arange(len(points)) + np.where(is_tip, -1, 1)] - points
    normals = unit(np.cross(onward, np.eye(3)[np.abs(onward).argmin(axis=1)]))
    clearance = 3 * hair.radii * np.linalg.norm(matrix[:3, :3], 2)
    inward = 0.02 + clearance / np.maximum(10 * np.linalg.norm(onward, axis=1), 1e-20)
    inside = (
        points + inward.clip(max=0.5)[:, None] * onward * is_end[:, None]
    )  # a ray at the very end would pass
    size = float(clearance.mean())
    return Atlas(uv, shape, texels[chosen], inside[chosen].T, normals[chosen].T, size, clearance[chosen])


def _covering(layout: Layout) -> Ints:
    """Some triangles of each chart that covers itself."""
    raster, found = Raster(layout.uv, layout.width, layout.height, 1), []
    for block in blocks(layout.width, layout.height, _BLOCK):
        coverage = raster.cover(block)
        found.append(coverage.samples.triangle[np.isin(coverage.texels, coverage.overlapped)])
    return np.concatenate(found)


def inputs_of(
    atlas: Atlas, values: Mapping[str, Floats], matrix: Floats, uv_map: str
) -> Steps[dict[str, Plain | NormalMap]]:
    """From each field's (3, texels). What turns out to be the same everywhere needs no texture."""
    inputs: dict[str, Plain | NormalMap] = {}
    varying: dict[str, Floats] = {}
    for name, found in values.items():
        found = np.nan_to_num(found).clip(-6e4, 6e4)  # the range of a half float
        if name in _DIRECTIONS:
            varying[name] = unit(found.T @ matrix[:3, :3]) / 2 + 0.5
        elif np.ptp(found, axis=1).max() <= 1e-5 * np.abs(found).max():
            inputs[name] = Plain.of(tuple(found[:, 0].tolist()))
        else:
            varying[name] = found.T if name in COLOR_INPUTS else found[:1].T
    for names in _shares(varying):
        pixels = yield from _image(atlas, np.hstack([varying[name] for name in names]))
        texture, first = made_texture(pixels, uv_map), 0
        for name in names:
            width = varying[name].shape[1]
            plain = Plain(texture=texture, channel=Channel.COLOR if width == 3 else Channel(first))
            inputs[name] = NormalMap(texture, Space.OBJECT) if name in _DIRECTIONS else plain
            first += width
    return inputs


def _shares(values: Mapping[str, Floats]) -> Iterator[list[str]]:
    """The names that go into each texture: a colour and a number, or four numbers."""
    numbers = [name for name, each in values.items() if each.shape[1] == 1]
    for name in [name for name in values if name not in numbers]:
        yield [name, numbers.pop()] if numbers and name not in _DIRECTIONS else [name]
    for first in range(0, len(numbers), 4):
        yield numbers[first : first + 4]


def _image(atlas: Atlas, channels: Floats) -> Steps[Floats]:
    """Beyond the margin it has the mean, which is what the coarse mipmaps should find."""
    pixels, covered = np.ones((*atlas.shape, 4), np.float16), np.zeros(atlas.shape, bool)
    pixels[..., : channels.shape[1]] = channels.mean(axis=0, dtype=np.float64)
    pixels.reshape(-1, 4)[atlas.texels, : channels.shape[1]] = channels
    covered.reshape(-1)[atlas.texels] = True
    for _ in margin.grow([pixels], covered, 4 * GAP):
        yield Progress("Packing", 1.0)
    return pixels
