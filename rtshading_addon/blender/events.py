"""Blender's events, for the modules that keep something. Each subscribes when it is first imported.

So an event never loads a module, and enabling the add-on loads neither NumPy nor the renderer.
"""

from collections.abc import Callable

from bpy.app.handlers import persistent
from bpy.types import Depsgraph, Scene

UPDATES, UNDOS = ("depsgraph_update_post", "frame_change_post"), ("undo_post", "redo_post")  # Blender's names
Listeners = list[Callable[[], object]]

on_scene_change: Listeners = []
on_file_close: Listeners = []
on_disable: Listeners = []


def notify(listeners: Listeners) -> None:
    for listener in listeners:
        listener()


@persistent
def scene_changed(*_: object) -> None:
    notify(on_scene_change)


@persistent
def scene_updated(scene: Scene, depsgraph: Depsgraph) -> None:
    """Writing to a scratch mesh brings an update that names nothing. Reading again on it would never end."""
    if not depsgraph.id_type_updated("MESH") or any(depsgraph.updates):
        notify(on_scene_change)


@persistent
def file_closing(*_: object) -> None:
    notify(on_file_close)
