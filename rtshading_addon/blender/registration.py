"""All that the add-on adds to Blender, in one place so that all of it goes again."""

import atexit
from collections.abc import Callable, Sequence

import bpy

from . import compat, events, revisions
from .bake import ui as bake
from .events import UNDOS, UPDATES
from .lab import ui as lab
from .settings import bake_settings, custom_code, properties, scene_settings
from .shade import ui as shade

_CLASSES: tuple[type, ...] = (
    properties.BakedImage,
    properties.ShadingSettings,
    properties.LightSettings,
    *bake_settings.CLASSES,
    scene_settings.SceneSettings,
    *shade.CLASSES,
    *bake.CLASSES,
    *lab.CLASSES,
)
_HANDLERS = (
    *((event, revisions.note_updates) for event in UPDATES),
    *((event, revisions.note_undo) for event in UNDOS),
    ("depsgraph_update_post", events.scene_updated),
    *((event, events.scene_changed) for event in ("frame_change_post", *UNDOS, "load_post")),
    ("load_pre", events.file_closing),
    ("load_post", custom_code.file_opened),
    ("load_post", scene_settings.warn_if_newer),
    ("save_pre", scene_settings.stamp_version),
)
_SETTINGS: dict[type, type[bpy.types.PropertyGroup]] = {
    bpy.types.Object: properties.ShadingSettings,
    bpy.types.Material: properties.ShadingSettings,
    bpy.types.Light: properties.LightSettings,
    bpy.types.Scene: scene_settings.SceneSettings,
}
_classes: list[type] = []
_commands: list[object] = []
_draw_handles: list[object] = []


def register(command: Callable[[list[str]], int], more_classes: Sequence[type] = ()) -> None:
    """The arguments come from the layers above this one."""
    if _classes:
        return
    for cls in (*_CLASSES, *more_classes):
        bpy.utils.register_class(cls)
        _classes.append(cls)
    for owner, settings in _SETTINGS.items():
        owner.rtshading = bpy.props.PointerProperty(type=settings, name="RT Shading")  # type: ignore[attr-defined]
    for event, handler in _HANDLERS:
        getattr(bpy.app.handlers, event).append(handler)
    for stage, draw in (*shade.DRAWING, *lab.DRAWING, *bake.DRAWING):
        _draw_handles.append(bpy.types.SpaceView3D.draw_handler_add(draw, (), "WINDOW", stage))
    shade.engine.show_blenders_panels()
    _commands.append(bpy.utils.register_cli_command("rtshading", command))
    # The bpy module outlives Python, and crashes or hangs on what Python has left with it.
    atexit.register(unregister)
    compat.guard_exit()


def unregister() -> None:
    if not _classes:
        return
    atexit.unregister(unregister)
    bpy.utils.unregister_cli_command(_commands.pop())
    shade.engine.hide_blenders_panels()
    while _draw_handles:
        bpy.types.SpaceView3D.draw_handler_remove(_draw_handles.pop(), "WINDOW")
    events.notify(events.on_file_close + events.on_disable)
    for event, handler in _HANDLERS:
        getattr(bpy.app.handlers, event).remove(handler)
    for owner in _SETTINGS:
        del owner.rtshading  # type: ignore[attr-defined]
    while _classes:
        bpy.utils.unregister_class(_classes.pop())
