"""The inputs of a material that no map holds, such as its coat: kept where the high materials agree."""

from collections.abc import Iterable
from typing import cast

import bpy

from ....core.errors import some_of
from ....core.scene.looks import Look, Plain
from ....core.scene.materials import Color
from ...materials import read_look
from ...types import Material, Object

Finish = dict[str, Color]  # by the Principled BSDF's input

# For each layer, its inputs by the fields of `Look`. The first says how much of it there is.
_LAYERS = {
    "specular level": {"specular": "Specular IOR Level"},
    "specular tint": {"specular_tint": "Specular Tint"},
    "IOR": {"ior": "IOR"},
    "transmission": {"transmission": "Transmission Weight"},
    "coat": {
        "coat": "Coat Weight",
        "coat_roughness": "Coat Roughness",
        "coat_ior": "Coat IOR",
        "coat_tint": "Coat Tint",
    },
    "sheen": {"sheen": "Sheen Weight", "sheen_roughness": "Sheen Roughness", "sheen_tint": "Sheen Tint"},
}


def looks_of(highs: Iterable[Object]) -> list[Look]:
    depsgraph, highs = bpy.context.evaluated_depsgraph_get(), list(highs)
    materials = [slot.material for high in highs for slot in high.material_slots]
    for instance in depsgraph.object_instances:  # these have what geometry nodes assign, too
        if (instance.parent or instance.object).original in highs and instance.object.type == "MESH":
            own = [slot.material and slot.material.original for slot in instance.object.material_slots]
            materials += own or [None]
    return [read_look(cast(Material, each)) for each in dict.fromkeys(materials)]


def shared_finish(looks: list[Look]) -> tuple[Finish, list[str]]:
    """With a warning for what is left out."""
    finish: Finish = {}
    lost: dict[str, list[str]] = {}
    for layer, inputs in _LAYERS.items():
        amount = next(iter(inputs))
        having = [f'"{look.name}"' for look in looks if getattr(look, amount) != getattr(Look, amount)]
        values = {inlet: {_constant(getattr(look, name)) for look in looks} for name, inlet in inputs.items()}
        if having and all(len(found) == 1 and None not in found for found in values.values()):
            finish |= {inlet: cast(Color, found.pop()) for inlet, found in values.items()}
        elif having and len(inputs) == 1 and amount != "transmission":  # the baker tells of the others
            lost[layer] = having
    return finish, [
        f"No map holds the {layer} of {some_of(names, 3)}, so it is left out" for layer, names in lost.items()
    ]


def apply_finish(shader: bpy.types.Node, finish: Finish) -> None:
    for name, value in finish.items():
        if inlet := shader.inputs.get(name):
            inlet.default_value = (*value, 1) if inlet.type == "RGBA" else value[0]  # type: ignore[attr-defined]


def _constant(value: object) -> Color | None:
    return value.constant if isinstance(value, Plain) else None
