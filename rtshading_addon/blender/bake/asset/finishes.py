"""The inputs of a material that no map holds, such as its coat. A low mesh keeps them in its materials."""

from collections.abc import Iterable, Sequence
from typing import cast

import bpy
import numpy as np

from ....core.arrays import Ints
from ....core.scene.looks import Look, Plain
from ....core.scene.materials import Color
from ... import compat
from ...materials import read_look
from ...read.mesh import materials_of
from ...types import Material, Object

Finish = dict[str, Color]  # by the Principled BSDF's input

_MOST_MATERIALS = 8  # each costs an engine a draw call
_KEPT = "rtshading_finish_of"  # a custom property: the high materials whose whole finish a material has
# For each layer, its inputs by the fields of `Look`. The first says how much of it there is.
_LAYERS = (
    {"specular": "Specular IOR Level"},
    {"specular_tint": "Specular Tint"},
    {"ior": "IOR"},
    {"transmission": "Transmission Weight"},
    {
        "coat": "Coat Weight",
        "coat_roughness": "Coat Roughness",
        "coat_ior": "Coat IOR",
        "coat_tint": "Coat Tint",
    },
    {"sheen": "Sheen Weight", "sheen_roughness": "Sheen Roughness", "sheen_tint": "Sheen Tint"},
)


def looks_of(highs: Sequence[bpy.types.Object]) -> list[Look]:
    """With those that geometry nodes assign, and those of instances."""
    materials = [slot.material for high in highs for slot in high.material_slots]
    for instance in bpy.context.evaluated_depsgraph_get().object_instances:
        if (instance.parent or instance.object).original in highs and instance.object.type == "MESH":
            materials += [each and each.original for each in materials_of(instance.object)]
    return [read_look(cast(Material, each)) for each in dict.fromkeys(materials)]


def give_finishes(mesh: bpy.types.Mesh, looks: Sequence[Look], owners: Ints) -> None:
    """`owners` has each face's look. Looks of nearly one finish share a material, and all share the maps."""
    groups: dict[tuple[object, ...], list[int]] = {}
    for index in np.argsort(-np.bincount(owners), kind="stable")[: len(np.unique(owners))]:
        key: tuple[object, ...] = tuple(
            (name, *np.round(value, 1)) for name, value in _finish_of(looks[index])[0].items()
        )
        groups.setdefault(key if key in groups or len(groups) < _MOST_MATERIALS else (), []).append(index)
    if not any(groups):
        return
    slots = np.zeros(len(looks), np.int32)
    for slot, (key, members) in enumerate(groups.items()):
        slots[members], first = slot, looks[members[0]]
        material = bpy.data.materials.new(f"{first.name}_low" if key and len(groups) > 1 else mesh.name)
        shader = next(
            each for each in compat.ensure_node_tree(material).nodes if each.type == "BSDF_PRINCIPLED"
        )
        for name, value in _finish_of(first)[0].items() if key else ():
            shader.inputs[name].default_value = (
                (*value, 1) if shader.inputs[name].type == "RGBA" else value[0]
            )
        material[_KEPT] = "\n".join(
            looks[each].name for each in members if key and _finish_of(looks[each])[1]
        )
        mesh.materials.append(material)
    mesh.polygons.foreach_set("material_index", slots[owners])


def without_kept(notes: Iterable[str], lows: Iterable[Object]) -> tuple[str, ...]:
    """A bake warns of each finish, as no map holds it. That is no loss where the low mesh has it."""
    materials = [slot.material for low in lows for slot in low.material_slots if slot.material]
    starts = tuple(
        f'Material "{name}" has' for each in materials for name in each.get(_KEPT, "").splitlines()
    )
    return tuple(note for note in notes if not (note.startswith(starts) and note.endswith("no map holds")))


def _finish_of(look: Look) -> tuple[Finish, bool]:
    """Its layers that are constant, and whether those are all."""
    finish: Finish = {}
    is_whole = look.anisotropy == Look.anisotropy  # that follows the high mesh's own tangents
    for layer in _LAYERS:
        amount, values = next(iter(layer)), {inlet: getattr(look, name) for name, inlet in layer.items()}
        constants = {
            inlet: each.constant
            for inlet, each in values.items()
            if isinstance(each, Plain) and each.constant
        }
        if getattr(look, amount) != getattr(Look, amount):
            finish |= constants if len(constants) == len(values) else {}
            is_whole &= len(constants) == len(values)
    return finish, is_whole
