"""One view's shadow maps, in one atlas. A tile is drawn again only when its view or a caster changed."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import gpu

from ...core.arrays import Floats, unit
from ...core.scene import bounds
from ...core.scene.scene import Light, LightKind, View
from ..device.blocks import LIGHT_ROWS, SHADOW_ROWS, sample_point
from ..device.state import gpu_state
from ..device.target import Target, sized
from ..device.uploads import uniform_block
from ..frame import Frame, Shadowing
from ..lighting import Lighting
from ..plan import Runs, submit
from .shadow_fit import MAX_CASCADES, Fit, fit_lamp, fit_sun, view_slices

ATLAS_SIDE = 8192  # 256 MiB
Place = tuple[int, int, int]  # the corner of a light's row of tiles, and their size


class ShadowMaps:
    def __init__(self) -> None:
        self._atlas: Target | None = None
        self._sheer: Target | None = None
        self._drawn: dict[Place, object] = {}
        self._casters: object = None
        self._last: tuple[Lighting, object, Shadowing] | None = None

    def update(self, frame: Frame, view: View, fit_to_view: bool) -> Shadowing:
        """Unless they are fitted to the view, each sun has one map around all the casters."""
        plan = frame.plan
        lights = {index: light for index, light in enumerate(frame.lighting.lights) if light.casts_shadow}
        if not lights or not len(plan.shadow_boxes):
            return Shadowing()
        has_sun = any(light.kind == LightKind.SUN for light in lights.values())
        slices = view_slices(view, plan.few_boxes) if fit_to_view and has_sun else []
        fits = {
            index: fit_sun(light, plan.shadow_boxes, plan.few_boxes, slices)
            for index, light in lights.items()
            if light.kind == LightKind.SUN
        }
        areas = [index for index, light in lights.items() if light.has_area and view.samples > 1]
        partners = dict(zip(areas, range(LIGHT_ROWS, SHADOW_ROWS), strict=False))
        windows = ([fit.windows for fit in fits.values()], partners and (view.sample, view.samples))
        if self._last and self._last[:2] == (frame.lighting, windows):
            return self._last[2]
        for index, partner in partners.items():
            lights[index], lights[partner] = _parts(lights[index], view)
        for index in lights.keys() - fits.keys():
            fits[index] = fit_lamp(lights[index], plan.shadow_boxes, plan.few_boxes)
        self._last = (
            frame.lighting,
            windows,
            self._refresh(frame, lights, dict(sorted(fits.items())), partners),
        )
        return self._last[2]

    def _refresh(
        self, frame: Frame, lights: dict[int, Light], fits: dict[int, Fit], partners: dict[int, int]
    ) -> Shadowing:
        wanted = frame.scene.shadows.resolution
        resolution, places, size = _lay_out(list(fits.values()), [lights[index] for index in fits], wanted)
        atlas = sized(self._atlas, size, None)
        if atlas is not self._atlas or self._casters != frame.plan.caster_signature:
            self._atlas, self._casters, self._drawn = atlas, frame.plan.caster_signature, {}
        has_sheer = any("LAYERED" in style.features for style in frame.plan.casters)
        self._sheer = sized(self._sheer, (size[0] // 2, size[1] // 2), "RGBA8") if has_sheer else None

        drawn: dict[Place, object] = {}
        rows = np.zeros((SHADOW_ROWS, 6 + MAX_CASCADES, 4), np.float32)
        for (index, fit), (x, y, side) in zip(fits.items(), places, strict=True):
            for tile in range(fit.tile_count):
                place, to_clip = (x + tile * side, y, side), fit.to_clip(tile)
                drawn[place] = (to_clip.tobytes(), lights[index].name)
                if self._drawn.get(place) != drawn[place]:
                    casters = frame.plan.casters_for(fit.light, lights[index].name)
                    _draw_tile(frame, casters, atlas, place, to_clip)
                    if self._sheer:
                        _draw_sheer(frame, casters, atlas, self._sheer, place, to_clip)
            rows[index, :3] = (x, y, side, fit.tile_count), fit.depth, (*fit.origin, fit.is_sun)
            rows[index, 3 : 6 + len(fit.windows), :3] = *fit.axes, *fit.windows
            rows[index, 4:6, 3] = lights[index].has_area and not partners, partners.get(index, 0)
        self._drawn = drawn

        features = {
            "SOFT_SHADOWS": any(fit.depth[3] > 0 for fit in fits.values()),
            "LAMP_SHADOWS": not all(fit.is_sun for fit in fits.values()),
            "AREA_SHADOWS": partners,
            "SHEER_SHADOWS": has_sheer,
        }
        sheer = {"sheer_atlas": self._sheer.color, "sheer_depth": self._sheer.depth} if self._sheer else {}
        lowered = (
            f"Shadow resolution is lowered from {wanted} to {resolution}, to fit "
            f"{len(fits) - len(partners)} light(s) into {4 * ATLAS_SIDE**2 >> 20} MiB. "
            "Turn Shadow off on some lights"
        )
        return Shadowing(
            features=frozenset(
                {"SHADOWED", "SHADOW_MAPS", *(name for name, used in features.items() if used)}
            ),
            inputs={"shadows": uniform_block(rows), "shadow_atlas": atlas.depth, **sheer},
            notices=(lowered,) * (resolution < wanted),
        )


def _parts(light: Light, view: View) -> tuple[Light, Light]:
    """Two small parts of an area light: its centre, and one that differs from sample to sample."""
    x, y = sample_point(view)
    offset = (
        np.sqrt(x) * np.array((np.cos(2 * np.pi * y), np.sin(2 * np.pi * y))) / 2
        if light.is_round
        else np.array((x, y)) - 0.5
    )
    matrix = light.matrix.copy()
    matrix[:3, 3] += offset * light.size @ unit(matrix[:3, :2].T)
    part = replace(light, radius=light.radius / view.samples**0.5, coarseness=2)
    return part, replace(part, matrix=matrix)


def _lay_out(
    fits: Sequence[Fit], lights: Sequence[Light], resolution: int
) -> tuple[int, list[Place], tuple[int, int]]:
    """The highest resolution that fits, the place of each light's row, and the atlas's size."""
    limit = min(ATLAS_SIDE, gpu.capabilities.max_texture_size_get())
    while True:
        sides = [
            resolution // (1 + fit.is_cube) // light.coarseness
            for fit, light in zip(fits, lights, strict=True)
        ]
        places: dict[int, Place] = {}
        x = y = width = top = 0
        for index in sorted(range(len(fits)), key=lambda index: -sides[index]):
            length = sides[index] * fits[index].tile_count
            if x + length > limit:
                x, y = 0, top
            places[index] = (x, y, sides[index])
            x += length
            width, top = max(width, x), max(top, y + sides[index])
        if max(width, top) <= limit:
            return resolution, [places[index] for index in range(len(fits))], (width, top)
        resolution //= 2


def _draw_tile(frame: Frame, casters: Runs, atlas: Target, place: Place, to_clip: Floats) -> None:
    frame.work["shadow maps"] += 1
    x, y, side = place
    with atlas.region(x, y, side, side), gpu_state(blend="NONE", depth_test="ALWAYS", depth_write=True):
        if atlas.size == (side, side):
            atlas.framebuffer.clear(depth=1.0)
        else:  # Vulkan clears the whole atlas, whatever the scissor
            frame.programs.fill("nothing", {})
        clip = bounds.corners(frame.plan.shadow_boxes) @ to_clip[:, :3].T + to_clip[:, 3]
        beyond = np.concatenate([clip[..., :2], -clip[..., :2]], axis=2) > clip[..., 3:]
        if beyond.all(axis=1).any(axis=1).all():
            return
        gpu.state.depth_test_set("LESS")
        for style, draws in casters.items():
            program = style.caster(frame.programs, "shadow_depth")
            program.bind(frame.plan.inputs, {"to_clip": to_clip})
            submit(program, style, draws, frame.images)


def _draw_sheer(
    frame: Frame, casters: Runs, atlas: Target, sheer: Target, place: Place, to_clip: Floats
) -> None:
    x, y, side = (each // 2 for each in place)
    with sheer.region(x, y, side, side), gpu_state(blend="NONE", depth_test="ALWAYS", depth_write=True):
        frame.programs.fill("constant", {"fill_value": (1, 1, 1, 1)})
        gpu.state.blend_set("MULTIPLY")
        for is_depth in (False, True):
            gpu.state.depth_test_set("LESS" if is_depth else "NONE")
            for style, draws in casters.items():
                if "LAYERED" in style.features:
                    program = style.caster(frame.programs, "shadow_sheer")
                    inputs = {"to_clip": to_clip, "shadow_atlas": atlas.depth, "only_depth": float(is_depth)}
                    program.bind(frame.plan.inputs, inputs)
                    submit(program, style, draws, frame.images)
