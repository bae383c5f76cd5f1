"""Seeded actions with drawing on and every panel open, some of them during a bake."""

import ctypes
import gc
import os
import random
from pathlib import Path

import bpy

from tools import real_blender, shapes

from .actions import User

# On Mesa's software Vulkan, Blender keeps a memory mapping for each draw, with or without the add-on.
# 150 actions reach Linux's limit of 65,530 mappings, and it crashes.
ACTIONS = int(os.environ.get("RTSHADING_ACTIONS", 100 if real_blender.BACKEND == "vulkan" else 150))
SEED = int(os.environ.get("RTSHADING_SEED", 9))
CHECK_EVERY, START_OVER_EVERY = 50, 150
_OFTEN = ["press"] * 4 + ["set_on_object", "set_on_scene", "switch_overlay", "delete", "undo", "bake"]
_NAMES = [name for name in vars(User) if not name.startswith("_")] + _OFTEN


def play(window):
    dice, drawing = random.Random(SEED), window.module("blender.shade.viewport").drawing
    user, baking = User(window, dice), window.module("blender.ui.stepped_operator").SteppedOperator
    start = _first_file(window)
    yield from window.open_tab()
    window.open_all_panels()
    yield from window.shot("start")
    facts = window.facts
    facts.update(actions=0, during_a_bake=0, errors=[], checks=[], held=[_held(window)], megabytes=[])

    for step in range(1, ACTIONS + 1):
        name, user.last, window.tick_seconds = dice.choice(_NAMES), "", 0.001
        facts["during_a_bake"] += baking.running is not None
        print(step, name, end=" ", flush=True)
        fault = _do(window, user, name)
        print(user.last, fault, flush=True)
        facts["actions"] += 1
        yield
        if fault or drawing.error:
            facts["errors"].append((step, name, user.last, fault or drawing.error))
            print("FAULT", facts["errors"][-1], flush=True)
        window.tick_seconds = 0.08
        if step % CHECK_EVERY == 0:
            yield from window.wait_until(lambda: baking.running is None)
            yield from window.wait_for_rest()
            yield from _check_fresh(window, drawing, f"step_{step}")
        if step % START_OVER_EVERY == 0:
            bpy.ops.wm.open_mainfile(filepath=start, load_ui=False)
            bpy.ops.wm.save_as_mainfile(filepath=str(window.folder / "saved.blend"))
            dice.seed(SEED + step // START_OVER_EVERY)  # so that this stretch can be played alone
            yield from window.shot("start")
            facts["held"].append(_held(window))
            facts["megabytes"].append(_megabytes())
            print("held", facts["held"][-1], facts["megabytes"][-1], flush=True)


def _first_file(window):
    shapes.shade(bpy.data.objects["Cube"], "PHONG")
    bpy.context.scene.render.engine = "RTSHADING"
    settings = bpy.context.scene.rtshading
    settings.shadow_resolution = settings.node_texture_size = "256"
    settings.samples, settings.bake.size, settings.bake.occlusion_rays = 1, 48, 4
    window.module("blender.shade.canvases").SAMPLES = 2
    window.module("rendering.passes.composite")._MOST_SAMPLES = 0  # as on a large screen, for speed
    window.module("blender.ui.stepped_operator")._WORK_SECONDS = 0  # so that a small bake outlasts an action
    # Or a texture's size would depend on how many were asked for with it.
    window.module("blender.read.evaluated.background")._FULL_SIZE_JOBS = 1000
    window.space.overlay.show_floor = False
    for name in ("start.blend", "saved.blend"):
        bpy.ops.wm.save_as_mainfile(filepath=str(window.folder / name))
    return str(window.folder / "start.blend")


def _do(window, user, name):
    """Gives what went wrong. Blender and we refuse some actions, such as a redo with nothing undone."""
    try:
        if name == "reopen":
            user.reopen()
            return ""
        with window.in_viewport():
            try:
                getattr(user, name)()
            finally:
                if name not in ("undo", "redo"):
                    bpy.ops.ed.undo_push(message=name)
    except RuntimeError as refusal:
        return str(refusal) if "Traceback" in str(refusal) else ""
    return ""


def _check_fresh(window, drawing, name):
    """The picture is not stale if forgetting everything draws the same one."""

    def viewport_alone(suffix):
        yield from window.shot(name + suffix)
        yield from window.wait_until(lambda: drawing.is_finished)
        yield from window.shot(name + suffix)
        window.facts["errors"] += [
            each for each in drawing.notices(window.space) if "Cycles could not" in each
        ]
        region = window.region()
        top = region.y + region.height
        inner = window.screen()[region.y + 40 : top - 60, region.x : region.x + region.width].copy()
        inner[-47:-27, :220] = 0  # the frame time
        window.save(name + suffix, inner)

    window.space.show_region_ui = False
    if window.space.shading.type == "WIREFRAME":  # the models must catch up with what they did not draw
        window.space.shading.type = "SOLID"
    yield
    window.areas[0].tag_redraw()  # Blender's own first frame after that can differ from its second
    yield from viewport_alone("")
    drawing.release()
    resources = window.module("blender.draw.resources").resources
    programs = resources().renderer.programs
    resources.cache_clear()
    resources().renderer = type(resources().renderer)(programs)
    window.areas[0].tag_redraw()
    yield from viewport_alone("_afresh")
    window.space.show_region_ui = True
    window.facts["checks"].append(name)


def _megabytes():
    """Without what is free."""
    ctypes.CDLL(None).malloc_trim(0)
    return int(Path("/proc/self/statm").read_text().split()[1]) // 256


def _held(window):
    """How many meshes, plans and materials are alive."""
    gc.collect()
    kinds = (
        window.module("core.scene.mesh").Mesh,
        window.module("rendering.plan").Plan,
        window.module("core.scene.materials").Material,
    )
    return [sum(type(each) is kind for each in gc.get_objects()) for kind in kinds]
