"""Loads model files for the command line, through Blender's importers."""

import re
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import cast

import bpy

from ...core.errors import Error
from .. import compat
from ..settings.model_holders import has_surface
from ..types import Object


def _append_blend(filepath: str) -> None:
    with bpy.data.libraries.load(filepath) as (offered, wanted):
        wanted.scenes = offered.scenes
        wanted.objects = [] if offered.scenes else offered.objects
    bpy.context.scene.frame_current = next((scene.frame_current for scene in wanted.scenes), 1)
    for member in {*wanted.objects, *(member for scene in wanted.scenes for member in scene.objects)}:
        bpy.context.scene.collection.objects.link(member)


def _import_obj(filepath: str) -> None:
    """Blender's importer silently drops lines of an OBJ with a byte-order mark, UTF-16 or bare CR ends."""
    path = Path(filepath)
    head, encoding = _head_of(path)
    if encoding is None and b"\n" in head:
        bpy.ops.wm.obj_import(filepath=filepath)
        return
    with tempfile.TemporaryDirectory(prefix="rtshading-") as folder:
        clean = Path(folder, path.name)
        with (
            path.open(encoding=encoding or "utf-8", errors="surrogateescape") as source,
            clean.open("w", encoding="utf-8", errors="surrogateescape") as target,
        ):
            for line in source:
                is_library = line.startswith("mtllib ")
                target.write(f"mtllib {path.parent / line[7:].strip()}\n" if is_library else line)
        bpy.ops.wm.obj_import(filepath=str(clean))


def _head_of(path: Path) -> tuple[bytes, str | None]:
    """With the encoding that its byte-order mark names."""
    with path.open("rb") as file:
        head = file.read(2**20)
    return head, next((name for mark, name in _MARKS.items() if head.startswith(mark)), None)


def material_files(path: Path) -> list[Path]:
    """The .mtl files that an OBJ names. Blender's importer only logs one that is missing."""
    if path.suffix.lower() != ".obj":
        return []
    head, encoding = _head_of(path)
    names = re.findall(
        r"(?:^|[\r\n])[ \t]*mtllib[ \t]+([^\r\n]+)", head.decode(encoding or "utf-8", "replace")
    )
    named = [path.parent / name.strip().strip('"').replace("\\", "/") for name in names]
    own = path.with_suffix(".mtl")  # the importer falls back on this one
    return [each for each in (*named, own) if each.is_file()] if own.is_file() else named


_MARKS = {b"\xef\xbb\xbf": "utf-8-sig", b"\xff\xfe": "utf-16", b"\xfe\xff": "utf-16"}

IMPORTERS: dict[str, Callable[[str], object]] = {
    ".blend": _append_blend,
    ".obj": _import_obj,
    ".fbx": compat.import_fbx,
    ".gltf": lambda filepath: bpy.ops.import_scene.gltf(filepath=filepath),
    ".glb": lambda filepath: bpy.ops.import_scene.gltf(filepath=filepath),
    ".ply": lambda filepath: bpy.ops.wm.ply_import(filepath=filepath),
    ".stl": lambda filepath: bpy.ops.wm.stl_import(filepath=filepath),
}


def start_empty() -> None:
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)


def load_objects(path: Path) -> list[Object]:
    """The file's objects that have a surface, added to the scene."""
    if not path.is_file():
        raise Error(f'There is no file "{path}". Check the path.')
    if not path.stat().st_size:
        raise Error(f'"{path}" is empty. Export it again.')
    if path.suffix.lower() not in IMPORTERS:
        raise Error(f'Cannot read "{path}". Use one of these formats: {", ".join(IMPORTERS)}.')
    before = set(bpy.context.scene.objects)
    try:
        IMPORTERS[path.suffix.lower()](str(path.resolve()))
    except (RuntimeError, OSError, UnicodeError) as failure:
        cause = str(failure).strip().splitlines()[-1].rstrip(".")
        raise Error(f'Cannot read "{path}": {cause}. Export it again.') from failure
    # The glTF importer adds a mesh to draw bones with.
    shapes = {bone.custom_shape for each in bpy.data.objects if each.pose for bone in each.pose.bones}
    objects = [each for each in set(bpy.context.scene.objects) - before - shapes if has_surface(each)]
    if not objects:
        raise Error(f'"{path}" has no mesh, or is damaged. Export it again.')
    return cast(list[Object], sorted(objects, key=lambda each: each.name))


def files_in_use() -> list[Path]:
    """The textures and libraries that what is loaded refers to."""
    return [Path(path) for path in bpy.utils.blend_paths(absolute=True) if Path(path).is_file()]
