"""Writes a .blend with every setting away from its default, and what it holds.

Run it once for each new settings version, with the oldest Blender: `python -m tests.stored.make`.
The files of earlier versions are never made again.
"""

import json
from pathlib import Path

import bpy

import rtshading_addon
from rtshading_addon.blender.settings.scene_settings import SETTINGS_VERSION
from tools import shapes

KINDS = {"scenes": "Scene", "objects": "Cube", "materials": "Material", "lights": "Light"}


def own_properties(group):
    return [each for each in group.bl_rna.properties if each.identifier != "rna_type"]


def contents(group):
    def value(each):
        found = getattr(group, each.identifier)
        if each.type == "COLLECTION":
            return [contents(item) for item in found]
        if each.type == "POINTER":
            return found and (found.name if isinstance(found, bpy.types.ID) else contents(found))
        return list(found) if getattr(each, "is_array", False) else found

    return {each.identifier: value(each) for each in own_properties(group)}


def enum_numbers(group):
    """Of every choice, and not only the chosen ones."""
    return {
        each.identifier: {item.identifier: item.value for item in each.enum_items}
        for each in own_properties(group)
        if each.type == "ENUM"
    }


def everything():
    groups = {kind: getattr(bpy.data, kind)[name].rtshading for kind, name in KINDS.items()}
    choices = {
        kind: enum_numbers(group) for kind, group in (groups | {"bake": groups["scenes"].bake}).items()
    }
    return {"values": {kind: contents(group) for kind, group in groups.items()}, "choices": choices}


def change_all(group):
    others = {"Image": bpy.data.images[0], "Text": bpy.data.texts[0], "Object": bpy.data.objects["Cube"]}
    for index, each in enumerate(own_properties(group)):
        name, found = each.identifier, getattr(group, each.identifier)
        if each.type == "COLLECTION":
            change_all(found.add())
        elif each.type == "POINTER" and each.fixed_type.identifier not in others:
            change_all(found)
        elif name != "version":
            changed = {
                "POINTER": lambda each, found: others[each.fixed_type.identifier],
                "BOOLEAN": lambda each, found: not found,
                "INT": lambda each, found: found + 1,
                "FLOAT": lambda each, found: [x + 0.25 for x in found] if each.is_array else found + 0.25,
                "STRING": lambda each, found, index=index: f"é {index}",
                "ENUM": lambda each, found: [i.identifier for i in each.enum_items if i.identifier != found][
                    -1
                ],
            }[each.type](each, found)
            setattr(group, name, changed)


if __name__ == "__main__":
    rtshading_addon.register()
    bpy.data.images.new("Image", 1, 1).name = "A map"
    bpy.data.texts.new("A shader")
    for kind, name in KINDS.items():
        change_all(getattr(bpy.data, kind)[name].rtshading)
    path = Path(__file__).with_name(f"version_{SETTINGS_VERSION}.blend")
    bpy.context.preferences.filepaths.file_preview_type = "NONE"
    shapes.forget_folders()
    bpy.ops.wm.save_as_mainfile(filepath=str(path), compress=True)
    path.with_suffix(".json").write_text(json.dumps(everything()) + "\n", encoding="utf-8")
