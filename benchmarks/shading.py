"""Drawing, against Workbench and EEVEE. The scene is a woven ring of 63,000 triangles over a floor."""

import itertools
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from types import SimpleNamespace
from typing import cast

import bpy
import numpy as np
from gpu.types import GPUBatch
from mathutils import Matrix

from rtshading_addon import api
from rtshading_addon.blender.draw.resources import resources
from rtshading_addon.blender.draw.stills import camera_view, read_for_still
from rtshading_addon.blender.types import Object, Scene
from rtshading_addon.core.scene.motion import about
from rtshading_addon.rendering.device.target import Target
from rtshading_addon.rendering.renderer import Canvas
from tools import shapes

from .looks import EEVEE, set_up
from .timing import Row, median_seconds

SIZE = 900


def stage() -> tuple[Scene, Object, Object]:
    scene = cast(Scene, bpy.context.scene)
    ring, floor = shapes.torus("Ring", 250, 126, shapes.woven), shapes.sheet("Floor")
    floor.location.z, floor.scale, floor.rtshading.planar_receiver = -0.5, (3, 3, 1), True
    for each in (ring, floor):
        shapes.shade(each, "COOK_TORRANCE")
    shapes.camera((0, -3.6, 3))
    scene.render.resolution_x = scene.render.resolution_y = SIZE
    scene.display.render_aa, scene.display.shading.show_shadows, scene.eevee.taa_render_samples = (
        "OFF",
        True,
        1,
    )
    return scene, ring, shapes.light("SUN", (3, 1, 3), 3.0)


def moving(scene: Scene, sun: Object, engine: str | None = None, **settings: object) -> Callable[[], object]:
    """A frame with the sun moved on."""

    def frame() -> object:
        sun.rotation_euler.z += 0.05
        scene.display.light_direction = sun.matrix_basis.transposed()[2][:3]
        scene.rtshading.shadows, sun.data.angle = settings.get("shadows", "MAP"), settings.get("angle", 0)
        return _rendered(scene, engine)

    frame()
    return frame


def frames() -> Iterator[Row]:
    scene, _, sun = stage()
    ours, workbench = median_seconds(moving(scene, sun), moving(scene, sun, "BLENDER_WORKBENCH"), rounds=15)
    yield Row("A frame with a moving sun's shadows, 900²", ours, "Workbench", workbench, goal=1.5)
    ours, eevee = median_seconds(moving(scene, sun), moving(scene, sun, EEVEE), rounds=3)
    yield Row("The same", ours, "EEVEE", eevee, goal=20)


def asset_frames() -> Iterator[Row]:
    """The camera circles. Each side draws one sample, which is what a viewport shows in motion."""
    scene = asset_stage()
    ours, eevee = median_seconds(circling(scene), circling(scene, EEVEE), rounds=5)
    yield Row("A bottle under an HDRI and a sun, in motion, 900²", ours, "EEVEE", eevee, goal=15)
    scene.rtshading.environment_light = "AMBIENT"
    for each in scene.objects:
        cast(Object, each).rtshading.model, cast(Object, each).rtshading.from_material = (
            "COOK_TORRANCE",
            False,
        )
    classic = _drawing(scene)
    scene.rtshading.environment_light = "MODEL"
    ambient, through = median_seconds(classic, _drawing(scene), rounds=25)
    yield Row("Light through Cook-Torrance, in motion", through, "the ambient term", ambient, goal=0.5)


def asset_stage() -> Scene:
    set_up("WaterBottle", "hdri")
    scene = cast(Scene, bpy.context.scene)
    scene.render.resolution_x = scene.render.resolution_y = SIZE
    scene.eevee.taa_render_samples = 1
    bpy.ops.rtshading.shade_scene()  # type: ignore[attr-defined]
    return scene


def circling(scene: Scene, engine: str | None = None) -> Callable[[], object]:
    """A frame with the camera moved on."""

    def frame() -> object:
        scene.camera.matrix_world = Matrix.Rotation(0.05, 4, "Z") @ scene.camera.matrix_world
        return _rendered(scene, engine)

    frame()
    return frame


def first_frame() -> Iterator[Row]:
    ours, eevee = _first_frames("scene, _, sun = stage()", "moving(scene, sun, engine)")
    yield Row("The first frame, with its shaders", ours, "EEVEE", eevee, goal=10)


def asset_first_frame() -> Iterator[Row]:
    ours, eevee = _first_frames("scene = asset_stage()", "circling(scene, engine)")
    yield Row("The bottle's first frame, with shaders and textures", ours, "EEVEE", eevee, goal=10)


def _first_frames(before: str, timed: str) -> Iterator[float]:
    """Ours and EEVEE's, each in a new process with Mesa's shader cache off."""
    for engine in (None, EEVEE):
        yield _printed_seconds(
            "import os; os.environ['MESA_SHADER_CACHE_DISABLE'] = 'true'\n"
            "import rtshading_addon; from benchmarks.shading import *\n"
            "from rtshading_addon.blender.draw.gpu_context import require_gpu_context\n"
            "rtshading_addon.register(); bpy.ops.wm.read_homefile(use_empty=True)\n"
            f"{before}; engine = {engine!r}; require_gpu_context(scene.name)\n"
            f"start = time.perf_counter(); {timed}\n"
            "print('took', time.perf_counter() - start, flush=True); os._exit(0)"
        )


def _rendered(scene: Scene, engine: str | None) -> object:
    """With no engine it is `api.render`."""
    if engine is None:
        return api.render(scene, SIZE, SIZE)
    scene.render.engine = engine
    return bpy.ops.render.render()


def shadows() -> Iterator[Row]:
    scene, _, sun = stage()
    kinds = list(itertools.product(("MAP", "PLANAR"), (0, 0.1)))
    rivals = [moving(scene, sun, shadows=method, angle=angle) for method, angle in kinds]
    none, *others = median_seconds(moving(scene, sun, shadows="NONE"), *rivals, rounds=9)
    for (method, angle), seconds in zip(kinds, others, strict=True):
        name = {"MAP": "shadow maps", "PLANAR": "planar shadows"}[method]
        yield Row(f"{'Soft' if angle else 'Hard'} {name}, sun moving", seconds, "no shadows", none)


def models() -> Iterator[Row]:
    scene, ring, _ = stage()
    bpy.data.objects.remove(bpy.data.objects["Floor"])
    scene.rtshading.shadows, scene.rtshading.environment, scene.render.film_transparent = (
        "NONE",
        "BUNDLED",
        True,
    )
    cases = {
        "Phong": ("PHONG", "OPAQUE", 0),
        "Banks": ("BANKS", "OPAQUE", 0.9),
        "Cook-Torrance": ("COOK_TORRANCE", "OPAQUE", 0.75),
        "Ashikhmin-Shirley": ("ASHIKHMIN", "OPAQUE", 0.7),
        "Reflection": ("PHONG", "METAL", 0.8),
        "Blurred reflection": ("PHONG", "METAL", 0.8),
        "One-bend refraction": ("PHONG", "REFRACTION", 0.8),
    }
    rivals = []
    for name, (model, kind, _) in cases.items():
        shapes.shade(ring, model, surface=kind, bends="ONE", blur="Blurred" in name)
        rivals.append(_drawing(scene))
    shapes.shade(ring, "PHONG", surface="OPAQUE")
    for index in range(4):
        shapes.light("POINT", (3 * np.cos(index), 3 * np.sin(index), 3), 100.0)
    *times, five = median_seconds(*rivals, _drawing(scene), rounds=25)
    for (name, (*_, goal)), seconds in list(zip(cases.items(), times, strict=True))[1:]:
        yield Row(f"{name}, one light", seconds, "Phong", times[0], goal=goal)
    yield Row("Phong, five lights", five, "one light", times[0], goal=0.5)


def orbiting() -> Iterator[Row]:
    """This driver transforms vertices within each draw call. Python's time is what is left without those."""
    scene = cast(Scene, bpy.context.scene)
    shapes.light("SUN", (3, 1, 3), 3.0)
    shapes.camera((0, -60, 50))
    for index, (x, y) in enumerate(itertools.product(range(40), range(25))):
        made = shapes.sheet("Tile", lambda u, v, index=index: 1e-4 * index * u)  # type: ignore[misc]
        shapes.shade(made, "PHONG", diffuse=index / 1000).location = (x - 20, y - 12, x % 3)
    yield from _orbit(scene, "1,000 objects")

    bpy.data.batch_remove([each for each in scene.objects if each.type == "MESH"])
    grid = shapes.sheet("Grid", cuts=99)
    grid.scale, grid.instance_type = (20, 20, 1), "VERTS"
    tile = shapes.shade(shapes.sheet("Tile"), "PHONG")
    tile.parent, tile.scale, tile.location.z = grid, (0.005, 0.005, 1), 1
    yield from _orbit(scene, "10,000 instances")


def enabling() -> Iterator[Row]:
    script = (
        "import os, sys, time, bpy; sys.dont_write_bytecode = False; start = time.perf_counter()\n"
        "import rtshading_addon; rtshading_addon.register()\n"
        "print('took', time.perf_counter() - start, flush=True); os._exit(0)"
    )
    seconds = float(np.median([_printed_seconds(script) for _ in range(5)]))
    yield Row("Enabling the add-on", 1000 * seconds, "the limit", 50, "ms", goal=1)


def _drawing(scene: Scene, size: int = SIZE, canvas: Canvas | None = None) -> Callable[..., float]:
    """A viewport's frame of the scene as it is now. Gives the time until all was sent."""
    plain, depsgraph = read_for_still(scene)
    view, target = camera_view(scene, depsgraph, size, size, scene.camera), Target(size, size, "RGBA16F")
    canvas = canvas or Canvas()

    def frame(angle: float = 0) -> float:
        start, turned = (
            time.perf_counter(),
            replace(view, world_to_view=view.world_to_view @ about(np.zeros(3), angle)),
        )
        resources().renderer.draw(plain, turned, canvas, target, resources().images())
        sent = time.perf_counter() - start
        target.wait()
        return sent

    frame()
    return frame


def _orbit(scene: Scene, name: str) -> Iterator[Row]:
    canvas, work = Canvas(), resources().renderer.work
    frame = _drawing(scene, 16, canvas)
    before = work["meshes"] + work["materials"]
    sent = float(np.median([frame(0.01 * step) for step in range(60)]))
    assert canvas.plan is not None
    idle = SimpleNamespace(draw_instanced=lambda shader, instance_count: None)
    for draws in canvas.plan.runs.values():
        draws[:] = [replace(draw, batch=cast(GPUBatch, idle)) for draw in draws]
    own = float(np.median([frame(0.01 * step) for step in range(60)]))
    uploads = work["meshes"] + work["materials"] - before
    yield Row(f"Python a frame, {name}, {uploads} uploads", 1000 * own, "the limit", 3, "ms", goal=1)
    yield Row("The same, with the driver's draw calls", 1000 * sent, "without", 1000 * own, "ms")


def _printed_seconds(script: str) -> float:
    printed = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    ).stdout
    return float(printed.rpartition("took")[2])
