"""Blender's events, passed on to the parts that have been loaded."""

from typing import Any

import bpy
from bpy.app.handlers import persistent

from .. import changes, custom_code, later
from ..owners import all_owners, has_model
from ..settings import scene_settings

_SWITCHES = ("skybox", "split", "show_frames", "show_heat_map", "show_lobe", "show_plots", "show_frame_time")


class _Use:
    """Whether there is anything to draw. It is looked for once after each change, and not on each frame."""

    known: bool | None = None

    @classmethod
    def any(cls) -> bool:
        if cls.known is None:
            scenes: Any = bpy.data.scenes
            is_switched_on = any(getattr(each.rtshading, name) for each in scenes for name in _SWITCHES)
            cls.known = is_switched_on or any(map(has_model, all_owners()))
            if not cls.known and later.is_loaded("viewport") and bpy.context.engine != "RTSHADING":
                later.viewport.drawing.release()
        return cls.known


@persistent
def scene_changed(*_: Any) -> None:
    _Use.known = None
    if later.is_loaded("viewport"):
        later.viewport.drawing.mark_stale()
    if later.is_loaded("overlays"):
        later.overlays.findings.frames = None


@persistent
def file_closing(*_: Any) -> None:
    _Use.known = None
    if later.is_loaded("viewport"):
        later.viewport.drawing.release()
    if later.is_loaded("overlays"):
        later.overlays.findings.clear()
    if later.is_loaded("high_cache"):
        later.high_cache.forget()


def forget_all() -> None:
    file_closing()
    if later.is_loaded("shared"):
        later.shared.shared.cache_clear()
    if later.is_loaded("final_render"):
        later.final_render.programs.cache_clear()


def _before_scene() -> None:
    if _Use.any():
        later.viewport.drawing.before_scene()


def _after_scene() -> None:
    if _Use.any():
        later.viewport.drawing.after_scene(bpy.context)
        later.lab_overlays.lab.draw_lobe(bpy.context)
    if _Use.any() or later.is_loaded("overlays"):
        later.overlays.findings.draw(bpy.context)


def _over_everything() -> None:
    if _Use.any():
        later.lab_overlays.lab.draw_charts(bpy.context)


EVENTS = (
    *((event, changes.note_updates) for event in ("depsgraph_update_post", "frame_change_post")),
    *((event, changes.note_undo) for event in ("undo_post", "redo_post")),
    *(
        (event, scene_changed)
        for event in ("depsgraph_update_post", "frame_change_post", "undo_post", "redo_post", "load_post")
    ),
    ("load_pre", file_closing),
    ("load_post", custom_code.file_opened),
    ("load_post", scene_settings.warn_if_newer),
    ("save_pre", scene_settings.stamp_version),
)
DRAWING = (("PRE_VIEW", _before_scene), ("POST_VIEW", _after_scene), ("POST_PIXEL", _over_everything))
