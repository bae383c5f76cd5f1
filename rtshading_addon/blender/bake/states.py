"""The state in which each object is baked: its modifiers and its pose. And where that choice matters."""

from collections import defaultdict
from collections.abc import Iterator
from typing import cast

import bpy
import numpy as np
from bpy.types import ArmatureModifier, Modifier, NodeTree, Object, ShapeKey

from ...baking.settings import Settings
from ...core.scene.mesh import Changes
from ..read.stand_ins import subdividers
from .source import Source


def low_changes(source: Source, settings: Settings) -> Changes:
    low = source.low.get()
    changes = _changes(low, low, settings)
    for modifier in () if source.highs else subdividers(low):
        changes[modifier.name] = {"show_viewport": False}
    return dict(changes)


def high_changes(source: Source, settings: Settings) -> dict[Object, Changes]:
    """For each high object. With none, the low one is its own, at its top level."""
    low = source.low.get()
    if source.highs:
        return {high: changes_of(high, low, settings) for high in (each.get() for each in source.highs)}
    changes = _changes(low, low, settings)
    for modifier in subdividers(low):
        changes[modifier.name] = {
            "show_viewport": modifier.show_viewport or modifier.show_render,
            "levels": getattr(modifier, "total_levels", max(modifier.levels, modifier.render_levels)),
        }
    return {low: dict(changes)}


def changes_of(owner: Object, low: Object, settings: Settings) -> Changes:
    return dict(_changes(owner, low, settings))


def state_notes(source: Source, settings: Settings) -> Iterator[str]:
    low = source.low.get()
    for owner in (low, *(each.get() for each in source.highs)):
        chosen_by_us = () if source.highs else subdividers(owner)
        for modifier in owner.modifiers:
            if modifier not in chosen_by_us and (note := _modifier_note(modifier, settings)):
                yield f'"{owner.name}" {note}'
        if not settings.rest_pose and (pose := _pose_of(owner, low)):
            yield f'"{owner.name}" was baked with {pose}. To bake it at rest, turn on Rest Pose'


def _changes(owner: Object, low: Object, settings: Settings) -> dict[str, dict[str, bool | int]]:
    changes: dict[str, dict[str, bool | int]] = defaultdict(dict)
    for modifier in owner.modifiers:
        own, shown = _state(modifier, settings.modifiers), _state(modifier, "VIEWPORT")
        if settings.rest_pose and modifier.type == "ARMATURE":
            own["show_viewport"] = False
        # Simplify does not reach a stand-in, so its cut counts as a change too.
        if own != shown or any(getattr(modifier, name) != value for name, value in own.items()):
            changes[modifier.name] = own
    if settings.rest_pose and _posing_keys(owner, low):
        changes[""] = {"show_only_shape_key": True, "active_shape_key_index": 0}
    return changes


def _state(modifier: Modifier, mode: str) -> dict[str, bool | int]:
    """What its viewport settings would be, to work as it does in that mode."""
    is_render, render = mode == "RENDER", bpy.context.scene.render
    state: dict[str, bool | int] = {
        "show_viewport": modifier.show_render if is_render else modifier.show_viewport
    }
    for name in ("levels", "steps"):
        if state["show_viewport"] and hasattr(modifier, f"render_{name}"):
            state[name] = getattr(modifier, f"render_{name}" if is_render else name)
    if "levels" in state and render.use_simplify:
        most = render.simplify_subdivision_render if is_render else render.simplify_subdivision
        state["levels"] = min(state["levels"], most)
    return state


def _modifier_note(modifier: Modifier, settings: Settings) -> str:
    shown, rendered = _state(modifier, "VIEWPORT"), _state(modifier, "RENDER")
    remedy = "To bake that, set Modifiers to Render"
    if rendered["show_viewport"] and _asks_for_viewport(getattr(modifier, "node_group", None)):
        return f'was baked as the viewport shows it, because "{modifier.name}" has an Is Viewport node'
    if settings.modifiers == "RENDER" or shown == rendered:
        return ""
    if "levels" in shown and "levels" in rendered:
        levels = f"{shown['levels']}. It renders at {rendered['levels']}"
        return f"was baked at its viewport subdivision level, {levels}. {remedy}"
    return f'was baked as the viewport shows it. Its modifier "{modifier.name}" renders otherwise. {remedy}'


def _asks_for_viewport(tree: NodeTree | None) -> bool:
    return tree is not None and any(
        (node.type == "IS_VIEWPORT" and node.outputs[0].is_linked)
        or _asks_for_viewport(getattr(node, "node_tree", None))
        for node in tree.nodes
    )


def _pose_of(owner: Object, low: Object) -> str:
    for modifier in owner.modifiers:
        rig = modifier.object if isinstance(modifier, ArmatureModifier) and modifier.show_viewport else None
        for bone in rig.pose.bones if rig and rig.pose else ():
            if not np.allclose(bone.matrix, bone.bone.matrix_local, atol=1e-4 * (1 + bone.length)):
                return f'its armature "{rig.name}" in a pose'
    return next((f'its shape key "{key.name}" on' for key in _posing_keys(owner, low)), "")


def _posing_keys(owner: Object, low: Object) -> list[ShapeKey]:
    """A sculpt's own shape keys are layers of detail. Only those that the low mesh has too are a pose."""

    def keys_of(each: Object) -> list[ShapeKey]:
        keys = getattr(each.data, "shape_keys", None)
        return list(keys.key_blocks)[1:] if keys else []

    names, keys = {key.name for key in keys_of(low)}, keys_of(owner)
    pinned = cast(ShapeKey, owner.active_shape_key)
    shown = [key for key in keys if (key == pinned if owner.show_only_shape_key else key.value)]
    return [key for key in shown if key.name in names and not key.mute]
