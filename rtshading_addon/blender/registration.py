"""All that the add-on adds to Blender, in one place so that all of it goes again."""

import atexit
from collections.abc import Callable
from typing import Any

import bpy

from . import (
    bake_operators,
    bake_panels,
    bake_set_operators,
    bake_settings,
    changes,
    compat,
    custom_code,
    engine,
    high_cache,
    lab_operators,
    lab_panels,
    map_operators,
    overlays,
    picture_operators,
    properties,
    samples,
    scene_panels,
    scene_settings,
    shading_operators,
    shading_panels,
    split,
    tangent_operator,
    viewport,
)
from .lab_overlays import lab
from .shared import shared

_CLASSES: tuple[Any, ...] = (
    properties.BakedImage,
    properties.ShadingSettings,
    properties.LightSettings,
    *bake_settings.CLASSES,
    scene_settings.SceneSettings,
    shading_operators.RTSHADING_OT_apply_preset,
    shading_operators.RTSHADING_OT_copy_to_selected,
    *bake_operators.CLASSES,
    *bake_set_operators.CLASSES,
    tangent_operator.RTSHADING_OT_bake_tangents,
    *map_operators.CLASSES,
    *picture_operators.CLASSES,
    *shading_panels.CLASSES,
    *scene_panels.CLASSES,
    *bake_panels.CLASSES,
    *samples.CLASSES,
    *lab_operators.CLASSES,
    *lab_panels.CLASSES,
    *split.CLASSES,
    *engine.CLASSES,
)
_SETTINGS: dict[Any, Any] = {
    bpy.types.Object: properties.ShadingSettings,
    bpy.types.Material: properties.ShadingSettings,
    bpy.types.Light: properties.LightSettings,
    bpy.types.Scene: scene_settings.SceneSettings,
}
_HANDLERS = (
    ("depsgraph_update_post", changes.note_updates),
    ("frame_change_post", changes.note_updates),
    ("undo_post", changes.note_undo),
    ("redo_post", changes.note_undo),
    ("depsgraph_update_post", viewport.scene_changed),
    ("frame_change_post", viewport.scene_changed),
    ("undo_post", viewport.scene_changed),
    ("redo_post", viewport.scene_changed),
    ("load_pre", viewport.file_closing),
    ("load_pre", overlays.file_closing),
    ("load_pre", high_cache.forget),
    ("depsgraph_update_post", overlays.scene_changed),
    ("frame_change_post", overlays.scene_changed),
    ("load_post", custom_code.file_opened),
    ("load_post", scene_settings.warn_if_newer),
    ("save_pre", scene_settings.stamp_version),
)
_DRAW_HANDLERS = (
    ("PRE_VIEW", viewport.drawing.before_scene),
    ("POST_VIEW", viewport.drawing.after_scene),
    ("POST_VIEW", overlays.findings.draw),
    ("POST_VIEW", lab.draw_lobe),
    ("POST_PIXEL", lab.draw_charts),
)
_commands: list[Any] = []
_draw_handles: list[object] = []


def register(command: Callable[[list[str]], int]) -> None:
    if _CLASSES[0].is_registered:
        return
    for cls in _CLASSES:
        bpy.utils.register_class(cls)
    for owner, settings in _SETTINGS.items():
        owner.rtshading = bpy.props.PointerProperty(type=settings, name="RT Shading")
    for event, handler in _HANDLERS:
        getattr(bpy.app.handlers, event).append(handler)
    for stage, draw in _DRAW_HANDLERS:
        _draw_handles.append(bpy.types.SpaceView3D.draw_handler_add(draw, (), "WINDOW", stage))
    engine.show_blenders_panels()
    _commands.append(bpy.utils.register_cli_command("rtshading", command))
    # The bpy module outlives Python, and crashes or hangs on what Python has left with it.
    atexit.register(unregister)
    compat.guard_exit()


def unregister() -> None:
    if not _CLASSES[0].is_registered:
        return
    atexit.unregister(unregister)
    bpy.utils.unregister_cli_command(_commands.pop())
    engine.hide_blenders_panels()
    while _draw_handles:
        bpy.types.SpaceView3D.draw_handler_remove(_draw_handles.pop(), "WINDOW")
    high_cache.forget()
    overlays.file_closing()
    viewport.file_closing()
    shared.cache_clear()
    for event, handler in _HANDLERS:
        getattr(bpy.app.handlers, event).remove(handler)
    for owner in _SETTINGS:
        del owner.rtshading
    for cls in reversed(_CLASSES):
        bpy.utils.unregister_class(cls)
