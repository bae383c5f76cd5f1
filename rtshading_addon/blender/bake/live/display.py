"""Draws Live Bake's maps on the low meshes, as clay. It needs no image and no material."""

import time
from collections.abc import Sequence
from typing import cast
from weakref import WeakKeyDictionary

import bpy
import numpy as np
from gpu.types import GPUBatch, GPUTexture

from ....baking.live.sheet import Sheet
from ....baking.maps.tiles import Tile
from ....baking.rays.projection import Projector
from ....baking.settings import Settings
from ....core.arrays import normal_matrix
from ....core.scene.scene import View
from ....rendering.device.programs import Programs
from ....rendering.device.state import gpu_state
from ....rendering.device.target import Target
from ....rendering.device.uploads import float_texture, vertex_buffer
from ...draw.resources import resources
from ...draw.views import view_of
from ...types import Context, Object
from ...ui.redraw import redraw_viewports
from ..source import Source
from .follower import Follower

_LARGEST = 4096  # a larger map is shown at this size
_UPLOAD_SECONDS = 0.02  # in one frame


class Textures:
    """A texel is the map's vector and its occlusion, which is -1 where a ray missed. An empty one is 0."""

    def __init__(self, sheet: Sheet, settings: Settings) -> None:
        self._green = -1 if settings.convention == "DIRECTX" else 1
        self._scale = min(_LARGEST / max(settings.width, settings.height), 1)
        self._fine = Target(*self._scaled(settings.width, settings.height), "RGBA16F", depth=False)
        self._coarse: GPUTexture | None = None
        self._revision = -1
        self._shown = np.zeros_like(sheet.stale)
        self._cells = (settings.width / sheet.cells[0].width, settings.height / sheet.cells[0].height)

    def inputs(self, sheet: Sheet, programs: Programs) -> dict[str, object]:
        if self._revision != sheet.revision:
            self._revision, self._coarse = sheet.revision, self._texture(sheet.coarse, np.s_[:, :])
        deadline = time.monotonic() + _UPLOAD_SECONDS
        with gpu_state(blend="NONE", depth_test="NONE", depth_write=False):
            while sheet.unseen and time.monotonic() < deadline:
                cell = sheet.cells[index := sheet.unseen.pop()]
                left, bottom = self._scaled(cell.x, cell.y)
                right, top = self._scaled(cell.x + cell.width, cell.y + cell.height)
                with self._fine.region(left, bottom, right - left, top - bottom):
                    programs.fill("copy", {"source": self._texture(sheet.tile, cell.slices)})
                self._shown.flat[index] = True
        self._shown &= ~sheet.stale
        if sheet.unseen and not bpy.app.timers.is_registered(redraw_viewports):
            bpy.app.timers.register(redraw_viewports)  # Blender forgets a redraw that is asked for now
        return {
            "fine_map": self._fine.color,
            "coarse_map": self._coarse,
            "fine_cells": float_texture(self._shown[..., None].repeat(4, axis=2).astype(np.float32)),
            "tile_and_cells": (*sheet.corner.tolist(), *self._cells),
        }

    def _scaled(self, x: int, y: int) -> tuple[int, int]:
        return int(np.ceil(x * self._scale)), int(np.ceil(y * self._scale))

    def _texture(self, tile: Tile, part: tuple[slice, slice]) -> GPUTexture:
        missed = tile.missed[part]
        texels = np.empty((*missed.shape, 4), np.float32)
        texels[..., :3] = 2 * tile.maps["NORMAL"][part] - 1
        texels[..., 1] *= self._green
        texels[..., 3] = tile.maps["AO"][part] if "AO" in tile.maps else 1
        texels[missed] = (0, 0, 1, -1)
        texels[~tile.covered[part]] = 0
        return float_texture(texels, "RGBA16F")


_textures: WeakKeyDictionary[Sheet, Textures] = WeakKeyDictionary()
_batches: WeakKeyDictionary[Projector, dict[Sheet, GPUBatch]] = WeakKeyDictionary()


def draw(followers: Sequence[Follower]) -> None:
    context = cast(Context, bpy.context)
    space = context.space_data
    for follower in followers if space.shading.type != "WIREFRAME" else ():
        looks = {}
        for index, source in enumerate(follower.sources):
            low = source.low.find()
            if low and low.visible_get(viewport=space):
                reach = float(follower.bake.subjects[index].projector.reach[..., 0].max())
                lift = 1e-3 * context.region_data.view_distance + 2 * reach * _is_smothered(
                    source, low, context
                )
                looks[index] = (lift, _painted(source, low))
        draw_maps(follower, view_of(context), looks)


def draw_maps(follower: Follower, view: View, looks: dict[int, tuple[float, tuple[float, float]]]) -> None:
    """`looks` has, for each pair to draw, how far it moves towards the eye, and which weights tint it."""
    bake, programs = follower.bake, resources().renderer.programs
    firsts = np.cumsum([0, *(len(subject.projector.reach) for subject in bake.subjects)])
    for sheet in bake.sheets:
        assert bake.settings
        if sheet not in _textures:
            _textures[sheet] = Textures(sheet, bake.settings)
        maps = _textures[sheet].inputs(sheet, programs)
        program = programs.get("live_bake", "live_bake", [f"IN_{bake.settings.space}_SPACE"])
        for index, (lift, painted) in looks.items():
            projector = bake.subjects[index].projector
            batches, part = _batches.setdefault(projector, {}), projector.low.part
            members = sheet.members[firsts[index] : firsts[index + 1]]
            if not members.any():
                continue
            if sheet not in batches:
                batches[sheet] = _batch(projector, part.mesh.triangles[members].ravel())
            to_view = view.world_to_view @ part.matrix
            turn = normal_matrix(view.world_to_view if bake.settings.space == "WORLD" else to_view)
            inputs = {
                "to_clip": view.lifted(part.matrix, lift, part.mesh.bounds.mean(axis=0), 0.5),
                "to_view_x": (*turn[0].tolist(), painted[0]),
                "to_view_y": (*turn[1].tolist(), painted[1]),
                "to_view_z": (*turn[2].tolist(), 0.0),
            }
            with gpu_state(blend="NONE", depth_test="LESS_EQUAL", depth_write=True):
                program.bind(maps, inputs)
                batches[sheet].draw(program.shader)


def _batch(projector: Projector, corners: np.ndarray) -> GPUBatch:
    part = projector.low.part
    mesh, vertices = part.mesh, part.mesh.corner_vertices[corners]
    assert mesh.uv is not None and mesh.tangents is not None
    weights = [
        np.ones(len(corners)) if each is None else each[vertices]
        for each in (part.distance_weights, part.deskew_weights)
    ]
    layers = {
        "position": mesh.positions[vertices],
        "normal": mesh.normals[corners],
        "tangent": mesh.tangents[corners],
        "uv_and_weights": np.column_stack([mesh.uv[corners], *weights]),
    }
    return GPUBatch(type="TRIS", buf=vertex_buffer(layers))


def _is_smothered(source: Source, low: Object, context: Context) -> bool:
    """By its high meshes or a solid cage, unless one of them is being worked on."""
    around = [each.find() for each in (*source.highs, source.cage) if each]
    shown = [each for each in around if each and each.visible_get(viewport=context.space_data)]
    return bool(shown) and low.mode != "EDIT" and all(each.mode == "OBJECT" for each in shown)


def _painted(source: Source, low: Object) -> tuple[float, float]:
    group = low.vertex_groups.active if low.mode == "WEIGHT_PAINT" else None
    name = group.name if group else None
    return float(name == source.distance_group), float(name == source.deskew_group != source.distance_group)
