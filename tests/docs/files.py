"""Makes the files that the manual's examples take a reader to have, by their names."""

import re
import shutil
from pathlib import Path

import bpy
import numpy as np

from tests.conftest import DATA
from tests.helpers import Nodes
from tools import shapes

_EXPORTERS = {
    ".obj": lambda path: bpy.ops.wm.obj_export(filepath=path),
    ".ply": lambda path: bpy.ops.wm.ply_export(filepath=path),
    ".stl": lambda path: bpy.ops.wm.stl_export(filepath=path),
    ".fbx": lambda path: bpy.ops.export_scene.fbx(filepath=path),
    ".glb": lambda path: bpy.ops.export_scene.gltf(filepath=path),
    ".gltf": lambda path: bpy.ops.export_scene.gltf(filepath=path, export_format="GLTF_SEPARATE"),
    ".blend": lambda path: bpy.ops.wm.save_as_mainfile(filepath=path, copy=True),
}
_PUBLIC = {".brdf": "brdf-explorer", ".hdr": "hdr"}


def wanted_by(text):
    """All the names in it that could be files to read. What follows -o is written."""
    text = re.sub(r"(-o|--output) \S+", "", text)
    names = re.findall(r"[\w./-]+\.(?:obj|ply|stl|fbx|glb|gltf|blend|brdf|binary|hdr)\b", text)
    pair = ["assets/door_low.obj", "assets/door_high.obj"] * ("assets/" in text)
    return [Path(name) for name in dict.fromkeys(names + pair) if not name.startswith("/")]


def needs_public_data(path):
    return path.suffix in _PUBLIC


def make(path):
    path.parent.mkdir(parents=True, exist_ok=True)
    if path.suffix in _PUBLIC:
        folder = DATA / _PUBLIC[path.suffix]
        shutil.copyfile(next(folder.glob(path.name), min(folder.glob(f"*{path.suffix}"))), path)
    elif path.suffix == ".binary":
        _matte_merl(path)
    else:
        _rings(path)


def _rings(path):
    """A low mesh, or a dense one with a material; in a .blend both, with a camera and a light."""
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    name, is_scene = re.sub("_(low|high)$", "", path.stem), path.suffix == ".blend"
    if is_scene or path.stem.endswith("_low"):
        shapes.shade(shapes.torus(f"{name}_low", 24, 12), "PHONG")
    if not path.stem.endswith("_low"):
        high = shapes.torus(f"{name}_high" if is_scene else path.stem, 96, 48, shapes.woven)
        Nodes(high, base_color=(0.6, 0.3, 0.1, 1))
    if is_scene:
        shapes.camera((0, -4, 4))
        shapes.light("SUN", (1, -1, 3), 3.0)
        bpy.context.scene.render.resolution_percentage = 5
    _EXPORTERS[path.suffix](str(path.resolve()))


def _matte_merl(path):
    shape = np.array([90, 90, 180], "<i4")
    path.write_bytes(shape.tobytes() + np.full(3 * shape.prod(), 200.0, "<f8").tobytes())
