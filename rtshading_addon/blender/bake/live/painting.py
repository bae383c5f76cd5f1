"""Sets up painting of the weights that steer the rays."""

import bpy

from ....core.errors import Error
from ...settings.bake_settings import panel_settings
from ...types import Context
from .session import session

_GROUPS = {"DISTANCE": ("distance_group", "Bake Distance"), "DESKEW": ("deskew_group", "Bake Deskew")}


def start_painting(context: Context, what: str) -> None:
    """A new group starts with the weights that change nothing."""
    settings = panel_settings(context)
    if settings is None:
        raise Error("There is no bake set. Add one with the + beside the list.")
    setting, usual_name = _GROUPS[what]
    if session.choice is None:
        session.start(context)
    lows = [source.low.get() for follower in session.followers for source in follower.job.sources]
    low = context.active_object if context.active_object in lows else lows[0]
    if low.library or low.data.library or low.override_library:
        raise Error(f'"{low.name}" is linked from another file, and cannot be painted. Make it local.')
    if context.view_layer.objects.get(low.name) == low:
        low.hide_set(False)
    if not low.visible_get():
        raise Error(f'"{low.name}" is disabled or in a hidden collection. Show it, to paint on it.')

    if context.mode != "OBJECT":
        bpy.ops.object.mode_set(mode="OBJECT")
    name = getattr(settings, setting) or usual_name
    if name not in low.vertex_groups:
        weight = float(what == "DISTANCE" or settings.deskew)
        low.vertex_groups.new(name=name).add(range(len(low.data.vertices)), weight, "REPLACE")
    setattr(settings, setting, name)
    settings.deskew |= what == "DESKEW"
    low.vertex_groups.active = low.vertex_groups[name]
    low.select_set(True)
    context.view_layer.objects.active = low
    bpy.ops.object.mode_set(mode="WEIGHT_PAINT")
