"""Runs inside a real Blender. A scenario is a generator: each yield lets the window redraw."""

import faulthandler
import importlib
import json
import os
import struct
import subprocess
import sys
import time
import traceback
from contextlib import suppress
from pathlib import Path

import bpy
import numpy as np
import gpu
from bpy_extras.view3d_utils import location_3d_to_region_2d

PACKAGE = "bl_ext.user_default.rtshading"
_LONGEST_WAIT_SECONDS = 900  # it ends a hang, and must not judge the speed of a machine


class Window:
    def __init__(self, folder):
        self.folder = folder
        self.facts = {}
        self.tick_seconds = 0.08

    @property
    def window(self):
        return bpy.context.window_manager.windows[0]

    @property
    def areas(self):
        return sorted(
            (area for area in self.window.screen.areas if area.type == "VIEW_3D"), key=lambda area: area.x
        )

    @property
    def space(self):
        return self.areas[0].spaces.active

    def region(self, kind="WINDOW", area=0):
        return next(region for region in self.areas[area].regions if region.type == kind)

    def in_viewport(self, area=0):
        return bpy.context.temp_override(
            window=self.window, area=self.areas[area], region=self.region(area=area)
        )

    def module(self, name):
        return importlib.import_module(f"{PACKAGE}.{name}")

    def screen(self):
        """What the X server shows, bottom row first."""
        raw = (self.folder / "Xvfb_screen0").read_bytes()
        header = struct.unpack(">25I", raw[:100])
        width, height = header[4:6]
        pixels = np.frombuffer(raw, np.uint8, width * height * 4, header[0] + 12 * header[19])
        return pixels.reshape(height, width, 4)[::-1, :, 2::-1]

    def pixel_of(self, point, area=0):
        region = self.region(area=area)
        x, y = location_3d_to_region_2d(region, self.areas[area].spaces.active.region_3d, point)
        return self.window.x + region.x + int(x), self.window.y + region.y + int(y)

    def shot(self, name, area=0, **points):
        """Waits until the picture is still, and saves it with the places of these world points."""
        before, still, drawing = None, 0, self.module("blender.shade.viewport").drawing
        deadline = time.monotonic() + _LONGEST_WAIT_SECONDS
        while still < (3 if drawing.is_finished else 12):
            assert time.monotonic() < deadline, f"{name} never stands still"
            yield
            now = self.screen().copy()
            is_still = before is not None and np.array_equal(before, now) and not _others_are_working()
            before, still = now, still + 1 if is_still else 0
        mappings = Path("/proc/self/maps").read_text().count("\n")  # see "Mesa's Vulkan" in docs/systems.md
        print(f"{time.process_time():.0f} s of CPU, {mappings} mappings: {name}", flush=True)
        self.save(name, now)
        self.facts[name] = {key: self.pixel_of(point, area) for key, point in points.items()}

    def save(self, name, pixels):
        np.save(self.folder / f"{name}.npy", pixels)

    def look_from_front(self, distance=10.0, *, perspective=False, area=0):
        view = self.areas[area].spaces.active.region_3d
        view.view_perspective = "PERSP" if perspective else "ORTHO"
        view.view_rotation, view.view_location, view.view_distance = (
            (0.5**0.5, 0.5**0.5, 0, 0),
            (0, 0, 0),
            distance,
        )

    def send(self, *words):
        subprocess.run(["xdotool", *map(str, words)], check=True)

    def maximize(self):
        """The viewport alone, without its toolbar, lamps and cursor."""
        self.space.overlay.show_extras = self.space.overlay.show_cursor = False
        self.space.show_region_toolbar = False
        with self.in_viewport():
            bpy.ops.screen.screen_full_area()
        yield

    def open_tab(self):
        self.space.show_region_ui = True
        yield from self.shot("tab")
        self.region("UI").active_panel_category = "RT Shading"
        self.region("UI").tag_redraw()

    def open_panels(self, *panels):
        """Blender opens a panel only by a click, so register them again without their closed flag."""
        panels = [each for each in panels if issubclass(each, bpy.types.Panel)]
        for panel in reversed(panels):
            bpy.utils.unregister_class(panel)
        for panel in panels:
            panel.bl_options = set()
            panel.bl_idname = f"{panel.__name__}_open"
            if getattr(panel, "bl_parent_id", "") in [each.__name__ for each in panels]:
                panel.bl_parent_id += "_open"
            bpy.utils.register_class(panel)

    def open_all_panels(self):
        ours = [each for job in ("shade", "bake", "lab") for each in self.module(f"blender.{job}.ui").CLASSES]
        self.open_panels(*(each for each in ours if getattr(each, "bl_category", "") == "RT Shading"))

    def count_frames(self):
        """Of the viewport and its sidebar, in twelve ticks. An endless redraw may show the same picture."""
        frames, space = [], bpy.types.SpaceView3D
        handles = {
            region: space.draw_handler_add(lambda: frames.append(1), (), region, "POST_PIXEL")
            for region in ("WINDOW", "UI")
        }
        for _ in range(12):
            yield
        for region, handle in handles.items():
            space.draw_handler_remove(handle, region)
        return len(frames)

    def wait_for_rest(self):
        deadline = time.monotonic() + _LONGEST_WAIT_SECONDS
        while (yield from self.count_frames()):
            assert time.monotonic() < deadline, "the viewport never rests"

    def wait_until(self, condition):
        deadline = time.monotonic() + _LONGEST_WAIT_SECONDS
        while not condition():
            assert time.monotonic() < deadline, "waited in vain"
            yield


def _others_are_working():
    """Drivers compile and draw in other threads, which on a busy machine can take any time."""
    for path in Path("/proc").glob("[0-9]*/task/*/stat"):
        with suppress(OSError):  # it has ended
            if path.read_text().rpartition(") ")[2][0] == "R" and int(path.parent.name) != os.getpid():
                return True
    return False


def main():
    root, folder, scenario = sys.argv[sys.argv.index("--") + 1 :]
    sys.path.append(root)
    window = Window(Path(folder))
    steps = importlib.import_module(f"tests.window.scenarios.{scenario}").play(window)

    def tick():
        try:
            next(steps)
            return window.tick_seconds
        except StopIteration:
            window.facts["backend"] = gpu.platform.backend_type_get()
            (window.folder / "facts.json").write_text(json.dumps(window.facts))
            bpy.ops.wm.quit_blender()
        except BaseException:
            traceback.print_exc()
            sys.stdout.flush()
            os._exit(1)

    bpy.context.preferences.view.show_splash = False
    bpy.context.preferences.view.smooth_view = 0
    bpy.context.preferences.system.viewport_aa = "OFF"  # or each change is drawn eight times
    window.module("blender.shade.canvases").SAMPLES = 4  # a frame takes a software driver a second
    faulthandler.enable()
    bpy.app.timers.register(tick, first_interval=0.5, persistent=True)


main()
