"""Evaluates objects that are hidden, or at another subdivision level, without changing them."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import bpy


@contextmanager
def evaluated(
    objects: Sequence[Any], adjust: Callable[[Any], None] | None = None
) -> Iterator[tuple[Any, list[Any]]]:
    """Gives a depsgraph, and for each object the one that stands for it there."""
    depsgraph = bpy.context.evaluated_depsgraph_get()
    if adjust is None and all(original.visible_get() for original in objects):
        yield depsgraph, list(objects)
        return

    scene: Any = bpy.data.scenes.new("RT Shading Stand-ins")
    copies = []
    try:
        scene.frame_current = bpy.context.scene.frame_current
        for original in objects:
            if original.mode == "EDIT":
                original.update_from_editmode()
            copies.append(original.copy())
            copies[-1].hide_viewport = False
            scene.collection.objects.link(copies[-1])
            if adjust:
                adjust(copies[-1])
        scene.view_layers[0].update()
        yield scene.view_layers[0].depsgraph, copies
    finally:
        bpy.data.batch_remove([scene, *copies])


def subdividers(candidate: Any) -> list[Any]:
    return [modifier for modifier in candidate.modifiers if modifier.type in ("SUBSURF", "MULTIRES")]


def to_base_level(copy: Any) -> None:
    for modifier in subdividers(copy):
        modifier.show_viewport = False


def to_top_level(copy: Any) -> None:
    for modifier in subdividers(copy):
        modifier.show_viewport = modifier.show_viewport or modifier.show_render
        modifier.levels = getattr(modifier, "total_levels", max(modifier.levels, modifier.render_levels))
