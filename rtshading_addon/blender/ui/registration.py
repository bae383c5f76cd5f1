"""All that the add-on adds to Blender, in one place so that all of it goes again."""

import atexit
from collections.abc import Callable
from typing import Any

import bpy

from .. import compat
from ..settings import bake_settings, properties, scene_settings
from . import (
    bake_operators,
    bake_panels,
    bake_set_operators,
    engine,
    handlers,
    lab_operators,
    lab_panels,
    map_operators,
    picture_operators,
    samples,
    scene_panels,
    shading_operators,
    shading_panels,
    split,
    tangent_operator,
)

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
_commands: list[Any] = []
_draw_handles: list[object] = []


def register(command: Callable[[list[str]], int]) -> None:
    if _CLASSES[0].is_registered:
        return
    for cls in _CLASSES:
        bpy.utils.register_class(cls)
    for owner, settings in _SETTINGS.items():
        owner.rtshading = bpy.props.PointerProperty(type=settings, name="RT Shading")
    for event, handler in handlers.EVENTS:
        getattr(bpy.app.handlers, event).append(handler)
    for stage, draw in handlers.DRAWING:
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
    handlers.forget_all()
    for event, handler in handlers.EVENTS:
        getattr(bpy.app.handlers, event).remove(handler)
    for owner in _SETTINGS:
        del owner.rtshading
    for cls in reversed(_CLASSES):
        bpy.utils.unregister_class(cls)
