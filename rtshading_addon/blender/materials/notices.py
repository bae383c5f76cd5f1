"""Finds what in a node tree is broken, has no single value, or cannot be shown."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import PureWindowsPath
from typing import cast

from bpy.types import ShaderNodeTexImage

from .arithmetic import ZERO, NotPlain
from .graph import Place
from .plain import PlainReader
from .shaders import REFLECTORS
from .textures import node_texture

_VIEWERS = {  # with the outputs that do, where not all do
    "FRESNEL": (),
    "LAYER_WEIGHT": (),
    "CAMERA": (),
    "LIGHT_PATH": (),
    "NEW_GEOMETRY": ("Incoming", "Backfacing"),
    "TEX_COORD": ("Camera", "Window", "Reflection"),
}
_NOT_IN_CYCLES = ("SHADERTORGB", "SCRIPT")
_MATTE_INSTEAD = ("BSDF_TRANSLUCENT", "BSDF_TOON", "SUBSURFACE_SCATTERING")
_ROUGHLY = ("BSDF_HAIR", "BSDF_HAIR_PRINCIPLED", "EEVEE_SPECULAR")
_LEFT_OUT = {"Subsurface Weight": "subsurface scattering", "Thin Film Thickness": "a thin film"}


def fault_of(output: Place) -> str:
    """What is wrong with the value of a node's output. Empty if nothing is."""
    node = output.node
    if node.type in ("TEX_IMAGE", "TEX_ENVIRONMENT"):
        return _image_fault(cast(ShaderNodeTexImage, node))
    if _reads_view(output):
        return f"{_named(output)} reads the view, so it has no single value. It is taken as seen head-on"
    if output.setting("attribute_type") == "VIEW_LAYER":
        return f"{_named(output)} reads a property of the view layer, which is left out, and gives black"
    if node.type in _NOT_IN_CYCLES:
        return f"{_named(output)} does not work in Cycles as it is set up here, and gives black"
    if node.type == "GROUP" or node.bl_idname == "NodeUndefined":
        return f"{_named(output)} is missing its group, or is from another Blender, and gives black"
    return ""


def omissions_of(shader: Place, reader: PlainReader) -> Iterator[tuple[str, bool]]:
    """What a shader loses as a Principled BSDF, and whether that changes its colour."""
    kind = shader.node.type
    if kind in _MATTE_INSTEAD:
        yield f"{_named(shader)} is taken as a matte surface of its colour", False
    elif kind in _ROUGHLY or shader.setting("fresnel_type") == "PHYSICAL_CONDUCTOR":
        yield f"of {_named(shader)}, only the colour and roughness inputs are taken", True
    elif kind not in (*REFLECTORS, "EMISSION", "BACKGROUND", "BSDF_TRANSPARENT"):
        yield f"{_named(shader)} is no surface that can be read, and gives black", True
    for name, effect in _LEFT_OUT.items():
        if name in shader.node.inputs and not _is_zero(shader.inlet(name), reader):
            yield f"{_named(shader)} has {effect}, which is left out", False


def _is_zero(inlet: Place, reader: PlainReader) -> bool:
    with suppress(NotPlain):
        return reader.value(inlet) == ZERO
    return False


def _reads_view(output: Place) -> bool:
    if output.node.type == "VECT_TRANSFORM":
        return "CAMERA" in (output.setting("convert_from"), output.setting("convert_to"))
    outputs = _VIEWERS.get(output.node.type)
    return outputs is not None and (not outputs or output.socket.identifier in outputs)


def _image_fault(node: ShaderNodeTexImage) -> str:
    name = f'node "{node.label or node.name}"'
    if node.image is None:
        return f"{name} has no image. Choose one"
    if node_texture(node) is None:
        file = PureWindowsPath(node.image.filepath_raw.lstrip("/")).name or node.image.name
        return f'the file "{file}" of {name} is missing. Find it: File > External Data > Find Missing Files'
    if node.image.source == "TILED" and node.image.is_dirty:
        return f'the tiles of {name} have paint that is not saved, and is left out. Save "{node.image.name}"'
    return ""


def _named(place: Place) -> str:
    within = "".join(f' in group "{group.node_tree.name}"' for group in place.groups[-1:])  # type: ignore[attr-defined]
    return f'node "{place.node.label or place.node.name}"{within}'
