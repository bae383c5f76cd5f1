"""What a low mesh was last baked from, so that it can be baked again, compared and exported when alone."""

from collections.abc import Iterable
from typing import cast

import bpy

from ...baking.settings import Settings
from ..read.stand_ins import subdividers
from ..types import Object

# Custom properties. Names, as a pointer would keep a deleted sculpt in the file.
_HIGHS, _READING = "rtshading_highs", "rtshading_reading"


def remember(low: Object, highs: Iterable[str], settings: Settings | None = None) -> None:
    low[_HIGHS] = "\n".join(highs)
    if settings:
        low[_READING] = {
            "modifiers": settings.modifiers,
            "rest_pose": settings.rest_pose,
            "alone": not low[_HIGHS],
        }


def highs_of(low: Object) -> list[Object]:
    names, members = str(low.get(_HIGHS, "")).splitlines(), bpy.context.scene.objects
    return [cast(Object, members[name]) for name in names if name in members and name != low.name]


def reading_of(low: Object) -> tuple[Settings, bool]:
    """How it was read, and whether it had no high mesh."""
    kept = low.get(_READING, {})
    settings = Settings(modifiers=kept.get("modifiers", "VIEWPORT"), rest_pose=bool(kept.get("rest_pose")))
    return settings, bool(kept.get("alone", not highs_of(low)))


def compared() -> list[Object]:
    """The view layer's low meshes that have something to be compared with."""
    members = cast(list[Object], bpy.context.view_layer.objects)
    return [low for low in members if _HIGHS in low and not low.library and (highs_of(low) or _levels(low))]


def shows_high(low: Object) -> bool:
    if highs := highs_of(low):
        return any(high.visible_get() for high in highs)
    return any(modifier.show_viewport for modifier in _levels(low))


def show(lows: Iterable[Object], *, high: bool) -> None:
    """Shows either the low meshes, or what they were baked from."""
    layer = bpy.context.view_layer
    for low in lows:
        highs = [each for each in highs_of(low) if each.name in layer.objects]
        for member in highs:
            member.hide_set(not high)
        if low.name in layer.objects:
            low.hide_set(high and bool(highs))
            if not high and low == layer.objects.active:
                low.select_set(True)
        for modifier in _levels(low):
            modifier.show_viewport = high


def _levels(low: Object) -> list[bpy.types.Modifier]:
    is_alone = low.get(_READING, {}).get("alone")
    return [modifier for modifier in subdividers(low) if modifier.show_render] if is_alone else []
