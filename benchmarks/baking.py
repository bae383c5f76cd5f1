"""Baking, against Cycles. The high mesh is a woven ring of 1,000,000 triangles, and the low one has 1,920."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from rtshading_addon import api
from rtshading_addon.baking.parallel import core_count, in_parallel
from rtshading_addon.baking.steps import finish
from rtshading_addon.baking.surfaces.low import LowSurface
from rtshading_addon.baking.surfaces.samples import table
from rtshading_addon.baking.texels.raster import Raster, blocks
from rtshading_addon.baking.vectors import normalize
from rtshading_addon.blender.bake import high_cache
from rtshading_addon.blender.bake.read_low import read_low
from rtshading_addon.blender.bake.source import make_source
from rtshading_addon.blender.bake.tracers import best_tracer
from rtshading_addon.core.arrays import Floats, unit
from tools import cycles, shapes

from .timing import Row, measured, median_seconds

REACH = 0.05


def rings(columns: int = 1000, rows: int = 500) -> tuple[Any, Any]:
    return shapes.torus("low", 48, 20), shapes.torus("high", columns, rows, shapes.woven)


def from_nothing(low: Any, high: Any, **options: Any) -> api.Result:
    high_cache.forget()
    options = {"front": REACH, "back": REACH, "samples": 1} | options
    return api.bake(low, [high], **options)


def million() -> Iterator[Row]:
    low, high = rings()
    peer, given, found, again, rays = median_seconds(
        lambda: cycles.bake(low, [high], 2048, reach=REACH),
        lambda: from_nothing(low, high),
        lambda: from_nothing(low, high, front=None, back=None),
        lambda: api.bake(low, [high], samples=1, front=REACH, back=REACH),
        _rays_alone(low, high),
    )
    yield Row("Bake, 2048², 1 sample", given, "Cycles", peer, goal=5)
    yield Row("The same with automatic distances", found, "Cycles", peer, goal=4)
    yield Row("The same again, high mesh unchanged", again, "from nothing", given)
    yield Row("The same, against its floor", given, "its rays alone", rays)


def supersampled() -> Iterator[Row]:
    low, high = rings()
    ours, peer = median_seconds(
        lambda: from_nothing(low, high, samples=16),
        lambda: cycles.bake(low, [high], 2048, reach=REACH, samples=16),
        rounds=3,
    )
    yield Row("Bake, 2048², 16 samples", ours, "Cycles, 16 samples", peer, goal=1)

    large = 2 * cycles.bake(low, [high], 4096, reach=REACH) - 1
    truth = unit(large.reshape(512, 8, 512, 8, 3).mean(axis=(1, 3)))

    def error(texels: Floats) -> float:
        return float(np.degrees(np.linalg.norm(unit(2 * texels - 1) - truth, axis=2)).mean())

    best = min(error(cycles.bake(low, [high], 512, reach=REACH, samples=count)) for count in (1, 16, 64))
    ours = error(from_nothing(low, high, size=512, samples=16).maps["NORMAL"])
    yield Row("Error at 512², 16 samples", ours, "Cycles' best", best, "°", goal=5)


def occlusion() -> Iterator[Row]:
    """Cycles gets the fewest samples that are as quiet as our 64 rays."""
    low, high = rings()
    low.visible_diffuse = low.visible_shadow = False
    low.users_scene[0].cycles.use_adaptive_sampling = False  # it would stop before it is as quiet

    def noise(a: Floats, b: Floats) -> float:
        return float(np.std(a - b))

    def theirs(count: int, size: int, seed: int = 0) -> Floats:
        low.users_scene[0].cycles.seed = seed
        return cycles.bake(low, [high], size, reach=REACH, samples=count, kind="AO")[..., 0]

    shapes.world((1, 1, 1)).light_settings.distance = 10
    ours, settled = (
        from_nothing(low, high, size=256, maps=["AO"], occlusion_rays=n).maps["AO"] for n in (64, 2048)
    )
    count = next(
        n
        for n in range(32, 513, 8)
        if noise(theirs(n, 256), theirs(n, 256, 1)) / 2**0.5 <= noise(ours, settled)
    )
    together, peer = median_seconds(
        lambda: from_nothing(low, high, size=512, maps=["NORMAL", "HEIGHT", "AO"]),
        lambda: (cycles.bake(low, [high], 512, reach=REACH), theirs(count, 512)),
        rounds=3,
    )
    yield Row("Normal, height and 64-ray occlusion, 512²", together, f"Cycles, {count} samples", peer, goal=1)


def large() -> Iterator[Row]:
    """Cycles needs about 17 GiB and three minutes for this."""
    low, high = rings()
    shapes.select(low, high)
    small = measured(lambda: from_nothing(low, high))
    many_samples = measured(lambda: from_nothing(low, high, size=8192, samples=16))
    yield Row("Memory at 8192², 16 samples", many_samples[1], "the limit", 3, "GiB", goal=1)
    high_cache.forget()
    low, high = rings(3200, 1563)
    shapes.select(low, high)
    ours = measured(lambda: from_nothing(low, high, size=8192))
    high_cache.forget()
    peer = measured(lambda: cycles.bake(low, [high], 8192, reach=REACH))
    growth = (10e6 + 8192**2) / (1e6 + 2048**2)
    for index, (name, unit_name) in enumerate((("Time", "s"), ("Memory", "GiB"))):
        case = f"{name} for 10,000,000 triangles, 8192²"
        yield Row(case, ours[index], "Cycles", peer[index], unit_name, goal=1)
        yield Row("The same", ours[index], "the small bake, scaled", small[index] * growth, unit_name, goal=1)


def _rays_alone(low: Any, high: Any) -> Any:
    source = make_source(low, [high])
    surface, _ = high_cache.high_surface(source, (), best_tracer())
    start = LowSurface(read_low(source), surface.origin)
    raster, ends = Raster(start.uv, 2048, 2048, 1), table(np.dstack([start.corners, start.averaged_normals]))
    batches = []
    for block in blocks(2048, 2048, 65_536):
        points, outward = np.split(raster.cover(block).samples.interpolate(ends), 2)
        outward = normalize(outward)
        batches.append(
            (points + np.float32(REACH) * outward, -outward, np.full(points.shape[1], 2 * REACH, np.float32))
        )

    def cast(batch: Any) -> None:
        surface.tracer.cast(*batch)

    return lambda: finish(in_parallel("", cast, batches, core_count()))
