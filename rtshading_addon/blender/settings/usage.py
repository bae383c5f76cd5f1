"""Whether the file uses the add-on. Until it does, the draw handlers load nothing."""

from functools import cache

import bpy

from .. import events
from .model_holders import all_owners, has_model

_SWITCHES = (
    "skybox",
    "split",
    "show_frames",
    "show_heat_map",
    "show_map",
    "show_lobe",
    "show_plots",
    "show_frame_time",
)

on_unused: events.Listeners = []


@cache
def is_used() -> bool:
    """It is looked for once after each change, and not on each frame."""
    is_switched_on = any(getattr(each.rtshading, name) for each in bpy.data.scenes for name in _SWITCHES)  # type: ignore[attr-defined]
    is_engine = any(each.render.engine == "RTSHADING" for each in bpy.data.scenes)
    used = is_switched_on or is_engine or any(map(has_model, all_owners()))
    if not used:
        events.notify(on_unused)
    return used


events.on_scene_change.append(is_used.cache_clear)
events.on_file_close.append(is_used.cache_clear)
