"""Baking, against Cycles. The rings are a woven one of 1,000,000 triangles, and a low one of 1,920."""

import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import cast

import bpy
import numpy as np
from bpy.types import Object

from rtshading_addon import api
from rtshading_addon.baking.parallel import core_count, in_parallel
from rtshading_addon.baking.settings import Settings
from rtshading_addon.baking.steps import finish
from rtshading_addon.baking.surfaces.low import LowSurface
from rtshading_addon.baking.surfaces.samples import table
from rtshading_addon.baking.texels.raster import Raster, blocks
from rtshading_addon.baking.vectors import normalize
from rtshading_addon.blender import compat
from rtshading_addon.blender.bake import high_cache
from rtshading_addon.blender.bake.live.session import session
from rtshading_addon.blender.bake.read_low import read_low
from rtshading_addon.blender.bake.source import make_source
from rtshading_addon.blender.bake.tracers import best_tracer
from rtshading_addon.blender.types import Context
from rtshading_addon.core.arrays import Floats, unit
from tools import cycles, shapes

from .looks import DATA
from .timing import Row, best_seconds, lock_share, measured

REACH = 0.05
DEFAULTS = {"front": None, "back": None, "samples": 4}
CYCLES_RAYS = 112  # as quiet as 64 of ours without the filter
WHOLE_SET = ("NORMAL", "AO", "BASE_COLOR", "ROUGHNESS", "METALLIC")


def rings(columns: int = 1000, rows: int = 500) -> tuple[Object, Object]:
    return shapes.torus("low", 48, 20), shapes.torus("high", columns, rows, shapes.woven)


def from_nothing(low: Object, high: Object, **options: object) -> api.Result:
    high_cache.forget()
    return api.bake(low, [high], **{"front": REACH, "back": REACH, "samples": 1, **options})  # type: ignore[arg-type]


def million() -> Iterator[Row]:
    low, high = rings()
    peer, given, default, again, rays = best_seconds(
        lambda: cycles.bake(low, [high], 2048, reach=REACH),
        lambda: from_nothing(low, high),
        lambda: from_nothing(low, high, **DEFAULTS),
        lambda: api.bake(low, [high], samples=1, front=REACH, back=REACH),
        _rays_alone(low, high),
    )
    yield Row("Bake, 2048², 1 sample", given, "Cycles", peer, goal=6)
    yield Row("The same with the default settings", default, "Cycles, 1 sample", peer, goal=2)
    yield Row("1 sample again, high mesh unchanged", again, "from nothing", given)
    yield Row("1 sample, against its floor", given, "its rays alone", rays)


def supersampled() -> Iterator[Row]:
    low, high = rings()
    ours, peer = best_seconds(
        lambda: from_nothing(low, high, samples=16),
        lambda: cycles.bake(low, [high], 2048, reach=REACH, samples=16),
        rounds=1,
    )
    yield Row("Bake, 2048², 16 samples", ours, "Cycles, 16 samples", peer, goal=1)

    large = 2 * cycles.bake(low, [high], 4096, reach=REACH) - 1
    truth = unit(large.reshape(512, 8, 512, 8, 3).mean(axis=(1, 3)))

    def error(texels: Floats) -> float:
        return float(np.degrees(np.linalg.norm(unit(2 * texels - 1) - truth, axis=2)).mean())

    best = min(error(cycles.bake(low, [high], 512, reach=REACH, samples=count)) for count in (1, 16, 64))
    ours = error(from_nothing(low, high, size=512, samples=16).maps["NORMAL"])
    yield Row("Error at 512², 16 samples", ours, "Cycles' best", best, "°", goal=5)
    ours = error(from_nothing(low, high, size=512, **DEFAULTS).maps["NORMAL"])
    yield Row("The same with the default settings", ours, "Cycles' best", best, "°", goal=1)


def occlusion(size: int = 1024) -> Iterator[Row]:
    """On a scanned skull. The error is the root mean square from 512 unfiltered rays, over the islands."""
    low, high = (_imported(DATA / "skull" / name) for name in ("skull_low_resolution.obj", "skull.obj"))
    shapes.select(low)
    bpy.ops.object.mode_set(mode="EDIT")
    bpy.ops.mesh.select_all(action="SELECT")
    bpy.ops.uv.smart_project(island_margin=0.02)
    bpy.ops.object.mode_set(mode="OBJECT")
    found = {}

    def ours() -> None:
        found["ours"] = from_nothing(low, high, size=size, maps=["NORMAL", "AO"], **DEFAULTS).maps["AO"]

    def theirs() -> None:
        cycles.bake(low, [high], size, reach=0.01 * max(low.dimensions))
        found["theirs"] = _cycles_occlusion(low, high, size)

    [seconds], [peer] = best_seconds(ours), best_seconds(theirs, rounds=1)
    yield Row(
        f"Normal and occlusion of a skull, {size}²", seconds, f"Cycles, {CYCLES_RAYS} samples", peer, goal=15
    )
    truth = api.bake(low, [high], size=size, maps=["AO"], occlusion_rays=512, occlusion_filter=False)
    error = float(np.sqrt(np.mean((found["ours"] - truth.maps["AO"])[truth.covered] ** 2)))
    yield Row("Its error", error, "the limit", 0.012, "", goal=1)
    # Along an island's edge, Cycles' one ray a texel lands elsewhere: the median leaves that out.
    medians = (float(np.median(np.abs(found[name] - truth.maps["AO"])[truth.covered])) for name in found)
    yield Row("Its median error", next(medians), "Cycles", next(medians), "")


def whole_set(size: int = 2048) -> Iterator[Row]:
    """Cycles takes one sample for each map but occlusion, which is timed once for both materials."""
    high = _imported(DATA / "khronos" / "WaterBottle" / "WaterBottle.gltf")
    low = shapes.add("low", high.data.copy())
    low.matrix_world = high.matrix_world
    low.data.materials.clear()
    [occluding] = best_seconds(lambda: _cycles_occlusion(low, high, size), rounds=1)

    def theirs() -> None:
        # Cycles has no metallic bake. The usual way round is one of emission.
        for kind in ("NORMAL", "DIFFUSE", "ROUGHNESS", "EMIT"):
            passes = {"pass_filter": {"COLOR"}} if kind == "DIFFUSE" else {}
            cycles.bake(low, [high], size, reach=0.01 * max(low.dimensions), kind=kind, **passes)  # type: ignore[arg-type]

    for case, goal in (
        (f"A whole set of a textured bottle, {size}²", 10),
        ("The same with a procedural material", 4),
    ):
        seconds, peer = best_seconds(
            lambda: from_nothing(low, high, size=size, maps=WHOLE_SET, **DEFAULTS), theirs, rounds=1
        )
        yield Row(case, seconds, "Cycles' five bakes", peer + occluding, goal=goal)
        _make_procedural(high)


def live(size: int = 2048) -> Iterator[Row]:
    """The distances change, with the default settings otherwise. Drawing is left out."""
    low, high = rings()
    shapes.select(low, high)
    weights = low.vertex_groups.new(name="Reach")
    weights.add(range(len(low.data.vertices)), 1, "REPLACE")
    stored = bpy.context.scene.rtshading.bake
    stored.size, stored.distance_group = size, weights.name
    [full] = best_seconds(lambda: api.bake(low, [high], size=size))
    session.start(cast(Context, bpy.context))

    def follow() -> tuple[float, list[float]]:
        """The seconds until the first update, and those of each turn."""
        turns: list[float] = []
        first, before = 0.0, session.revisions()
        while not turns or session.is_busy:
            start = time.perf_counter()
            session.take_turn()
            turns.append(time.perf_counter() - start)
            first = first or sum(turns) * (session.revisions() != before)
        return first, turns

    follow()
    weights.add(range(20), 0.05, "REPLACE")  # so that rays miss
    painted = follow()
    stored.auto_distance = False
    everywhere = follow()
    session.stop()
    yield Row("Live Bake's first update, after a stroke", painted[0], "a full bake", full, goal=10)
    yield Row("The same, after a change of all distances", everywhere[0], "a full bake", full, goal=10)
    yield Row("Its longest step", max(painted[1] + everywhere[1]), "the limit", 0.1, goal=1)


def lock() -> Iterator[Row]:
    """The speeds follow from the share by Amdahl's law, and are not measured."""
    low, high = rings()
    from_nothing(low, high, size=64)  # which imports what it needs
    share = lock_share(lambda: from_nothing(low, high, threads=1, **DEFAULTS))
    yield Row("Share of a default bake that holds the lock", 100 * share, "the limit", 10, "%", goal=1)
    for cores in (8, 16):
        yield Row(
            f"Predicted time on {cores} cores", 100 * (share + (1 - share) / cores), "one core", 100, "%"
        )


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


def _rays_alone(low: Object, high: Object) -> Callable[[], None]:
    source = make_source(low, [high])
    surface, _ = high_cache.high_surface(source, Settings(), best_tracer())
    start = LowSurface(read_low(source), surface.origin)
    raster, ends = Raster(start.uv, 2048, 2048, 1), table(np.dstack([start.corners, start.averaged_normals]))
    batches = []
    for block in blocks(2048, 2048, 65_536):
        points, outward = np.split(raster.cover(block).samples.interpolate(ends), 2)
        outward = normalize(outward)
        batches.append(
            (points + np.float32(REACH) * outward, -outward, np.full(points.shape[1], 2 * REACH, np.float32))
        )

    def cast(batch: tuple[Floats, Floats, Floats]) -> None:
        surface.tracer.cast(*batch)

    return lambda: finish(in_parallel("", cast, batches, core_count()))


def _imported(path: Path) -> Object:
    if not path.exists():
        raise SystemExit(f"This case needs the public test data: there is no {path}.")
    (bpy.ops.wm.obj_import if path.suffix == ".obj" else bpy.ops.import_scene.gltf)(filepath=str(path))
    made = bpy.context.selected_objects[0]
    made.data.shade_smooth()
    return made


def _cycles_occlusion(low: Object, high: Object, size: int) -> Floats:
    low.visible_diffuse = low.visible_shadow = False
    bpy.context.scene.cycles.use_adaptive_sampling = False  # it would stop before it is as quiet
    shapes.world((1, 1, 1)).light_settings.distance = 10 * max(high.dimensions)
    reach = 0.01 * max(low.dimensions)
    return cycles.bake(low, [high], size, reach=reach, samples=CYCLES_RAYS, kind="AO")[..., 0]


def _make_procedural(owner: Object) -> None:
    """Noise through a ramp for the colour, the roughness and the metal, and a bump."""
    owner.data.materials[0] = material = bpy.data.materials.new("Procedural")
    tree = compat.ensure_node_tree(material)
    noise, ramp, bump = (tree.nodes.new(f"ShaderNode{kind}") for kind in ("TexNoise", "ValToRGB", "Bump"))
    tree.links.new(noise.outputs[0], ramp.inputs[0])
    tree.links.new(noise.outputs[0], bump.inputs["Height"])
    for name, node in {"Base Color": ramp, "Roughness": noise, "Metallic": ramp, "Normal": bump}.items():
        tree.links.new(node.outputs[0], tree.nodes["Principled BSDF"].inputs[name])
