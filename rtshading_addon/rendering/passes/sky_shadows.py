"""Small shadow maps from all round the sky. They are drawn once, for all the samples of a picture."""

import math

import numpy as np

from ...core.arrays import Floats, Ints, basis_around, sum_at, unit
from ...core.scene import bounds
from ...core.scene.scene import View
from ..device.blocks import MAX_SKY_MAPS
from ..device.state import gpu_state
from ..device.target import Target, sized
from ..device.uploads import uniform_block
from ..frame import Frame, Shadowing
from ..plan import Plan, Runs, submit

_TILE = 256
_FEWEST = 6  # along a side of the atlas
_MOST_TRIANGLES, _MOST_DRAWS = 60_000_000, 40_000  # over all the maps


class SkyShadows:
    def __init__(self) -> None:
        self._atlas: Target | None = None
        self._last: tuple[object, object, Shadowing] | None = None

    def update(self, frame: Frame, view: View, fit_to_view: bool) -> Shadowing:
        plan = frame.plan
        if frame.lighting.sky is None or not len(plan.shadow_boxes) or view.samples == 1:
            return Shadowing()
        to_clip = view.projection.astype(np.float64) @ view.world_to_view
        asked = (frame.lighting, view.samples, to_clip.tobytes() if fit_to_view else None)
        if self._last and self._last[0] == asked:
            return self._last[2]
        side = _maps_across(plan, view.samples)
        seen = bounds.seen_points(plan.few_boxes, to_clip) if fit_to_view else np.empty((0, 3))
        directions = _directions(side, *frame.lighting.patches)
        maps = np.array([_fit(direction, plan, seen) for direction in directions])
        drawn = (plan.caster_signature, maps.tobytes())
        if self._last and self._last[1] == drawn:
            shadowing = self._last[2]
        else:
            self._atlas = sized(self._atlas, (side * _TILE, side * _TILE), None)
            casters = [plan.casters_for(np.append(direction, 0)) for direction in directions]
            shadowing = Shadowing(frozenset({"SKY_SHADOWS"}), _draw_maps(frame, self._atlas, maps, casters))
        self._last = (asked, drawn, shadowing)
        return shadowing


def _maps_across(plan: Plan, samples: int) -> int:
    draws = sum(map(len, plan.casters.values()))
    count = min(4 * samples, _MOST_TRIANGLES // plan.caster_triangles, _MOST_DRAWS // draws, MAX_SKY_MAPS)
    return max(math.isqrt(count) // 2 * 2, _FEWEST)


def _tiles_of(directions: Floats, side: int) -> Ints:
    """As sky_visibility() in glsl/sky/shadows.glsl finds them."""
    d = directions / np.abs(directions).sum(axis=1, keepdims=True)
    unfolded = np.where(d[:, 2:] >= 0, d[:, :2], np.copysign(1 - np.abs(d[:, 1::-1]), d[:, :2]))
    return (np.minimum(unfolded / 2 + 0.5, 0.9999) * side).astype(int) @ (1, side)


def _directions(side: int, patches: Floats, light: Floats) -> Floats:
    """The centre of each tile's light."""
    weights = np.abs(light).sum(axis=1, keepdims=True)
    return unit(
        sum_at(_tiles_of(patches, side), patches * (weights + 1e-6 * weights.mean() + 1e-20), side * side)
    )


def _fit(direction: Floats, plan: Plan, seen: Floats) -> Floats:
    """(3, 4) from the world to a unit cube, around the part of the casters that can shade what is seen."""
    axes = basis_around(-direction)
    casters, everything = (
        bounds.corners(each).reshape(-1, 3) @ axes.T for each in (plan.shadow_boxes, plan.few_boxes)
    )
    low, high = casters.min(axis=0), casters.max(axis=0)
    if len(seen):
        shaded = seen @ axes.T
        low, high = (end.clip(low, high) for end in (shaded.min(axis=0), shaded.max(axis=0)))
    padding = 1e-3 * np.ptp(everything, axis=0).max() + 1e-9
    centre, sizes = (low + high) / 2, np.full(3, 1.04 * (high - low)[:2].max() + 1e-3 * padding)
    centre[2], sizes[2] = (
        (everything[:, 2].min() + everything[:, 2].max()) / 2,
        np.ptp(everything[:, 2]) + padding,
    )
    return np.column_stack([axes, sizes / 2 - centre]) / sizes[:, None]


def _draw_maps(frame: Frame, atlas: Target, maps: Floats, casters: list[Runs]) -> dict[str, object]:
    frame.work["sky shadows"] += 1
    side = math.isqrt(len(maps))
    tile = atlas.size[0] // side
    with gpu_state(blend="NONE", depth_test="LESS", depth_write=True):
        with atlas.framebuffer.bind():
            atlas.framebuffer.clear(depth=1.0)
        for index, (to_cube, runs) in enumerate(zip(maps, casters, strict=True)):
            to_clip = np.vstack([2 * to_cube - (0, 0, 0, 1), (0, 0, 0, 1)])
            with atlas.region(index % side * tile, index // side * tile, tile, tile):
                for style, draws in runs.items():
                    program = style.caster(
                        frame.programs, "shadow_depth", *["DITHERED"] * ("LAYERED" in style.features)
                    )
                    program.bind(frame.plan.inputs, {"to_clip": to_clip})
                    submit(program, style, draws, frame.images)
    rows = np.zeros((MAX_SKY_MAPS, 3, 4))
    rows[: len(maps)] = maps * [[tile], [tile], [1]]
    return {"sky_shadows": uniform_block((side, tile, 0, 0), rows), "sky_atlas": atlas.depth}
