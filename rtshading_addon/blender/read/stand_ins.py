"""Evaluates objects that are hidden, or with other modifier settings, without changing them."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import cast

import bpy
from bpy.types import Depsgraph, MultiresModifier, Object, SubsurfModifier

from ...core.scene.mesh import Changes


@contextmanager
def evaluated(
    objects: Sequence[Object], changes: Mapping[Object, Changes] | None = None
) -> Iterator[tuple[Depsgraph, list[Object]]]:
    """Gives a depsgraph, and for each object the one that stands for it there."""
    depsgraph, changes = bpy.context.evaluated_depsgraph_get(), changes or {}
    if all(original.visible_get() and not changes.get(original) for original in objects):
        yield depsgraph, list(objects)
        return

    scene = bpy.data.scenes.new("RT Shading Stand-ins")
    copies: list[Object] = []
    try:
        scene.frame_current = bpy.context.scene.frame_current
        for original in objects:
            if original.mode == "EDIT":
                original.update_from_editmode()
            copies.append(copy := original.copy())
            copy.hide_viewport = False
            scene.collection.objects.link(copy)
            for modifier, values in changes.get(original, {}).items():
                for name, value in values.items():
                    setattr(copy.modifiers[modifier] if modifier else copy, name, value)
        scene.view_layers[0].update()
        yield cast(Depsgraph, scene.view_layers[0].depsgraph), copies
    finally:
        bpy.data.batch_remove([scene, *copies])


def subdividers(candidate: Object) -> list[SubsurfModifier | MultiresModifier]:
    return [each for each in candidate.modifiers if isinstance(each, SubsurfModifier | MultiresModifier)]
