"""Reads what surrounds the scene: the World, a cubemap, or one of Blender's HDRIs."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any
from weakref import WeakValueDictionary

import bpy
import numpy as np
from mathutils import Euler

from ...core.errors import Error
from ...core.images.cube_files import six_faces
from ...core.images.cube_seams import upright
from ...core.images.cubemaps import Panorama, cut_faces
from ...core.images.pixels import shrink_to
from ...core.scene.scene import World
from ...rendering.passes.cubes import MAX_FACE
from ..images import file_colors, image_texture, linear_pixels
from ..materials.nodes import base_color, multiply, surface_shader, upstream

_panoramas: WeakValueDictionary[object, Panorama] = WeakValueDictionary()


def read_world(scene: Any) -> World:
    settings, world = scene.rtshading, _own_world(scene.world)
    if settings.environment not in ("BUNDLED", "CUBEMAP"):
        return world
    if settings.environment == "BUNDLED":
        return _bundled(world, settings)
    if not settings.cubemap:
        raise Error(f'Scene "{scene.name}" has no cubemap. Choose its file, or set Environment to World.')
    return _from_file(
        world, Path(bpy.path.abspath(settings.cubemap, library=scene.original.library)), settings
    )


def with_bundled_hdri(world: World, settings: Any) -> World:
    """For the viewport, where a world of one colour would make glass invisible."""
    return world if world.panorama else replace(_bundled(world, settings), only_reflected=not settings.skybox)


def _bundled(world: World, settings: Any) -> World:
    if settings.viewport_hdri in ("NONE", ""):
        return world
    folder = bpy.utils.system_resource("DATAFILES", path="studiolights/world")  # type: ignore[attr-defined]
    return _from_file(world, Path(folder, f"{settings.viewport_hdri.lower()}.exr"), settings)


def load_panorama(path: Path) -> Panorama:
    if not path.is_file():
        raise Error(f'There is no cubemap "{path}". Check the path.')
    paths = six_faces(path) or [path]
    key = tuple((each, each.stat().st_mtime_ns, each.stat().st_size) for each in paths)
    return _cached(key, lambda: _from_faces(paths) if len(paths) > 1 else _from_image(path))


def _own_world(world: Any) -> World:
    if world is None:
        return World()
    shader = surface_shader(world)
    if shader is None or "Strength" not in shader.inputs:
        return World(world.color[:])
    strength = [shader.inputs["Strength"].default_value] * 3
    node = next(
        (each for each in upstream(shader.inputs["Color"], "RGBA") if each.type == "TEX_ENVIRONMENT"), None
    )
    found = base_color(shader.inputs["Color"])
    texture = node and image_texture(node.image)
    if not texture:
        return World(multiply(world.color if found.texture else found.color, strength))

    def read() -> Panorama:
        return Panorama(shrink_to(linear_pixels(node.image.original)[..., :3], 4 * MAX_FACE), node.projection)

    turn = np.eye(3)
    for mapping in (each for each in upstream(node.inputs["Vector"], "VECTOR") if each.type == "MAPPING"):
        own = (
            np.array(Euler(mapping.inputs["Rotation"].default_value).to_matrix())
            * mapping.inputs["Scale"].default_value
        )
        turn = turn @ (np.linalg.pinv(own) if mapping.vector_type == "TEXTURE" else own)
    panorama = _cached((texture.image, texture.revision, node.projection), read)
    return World(world.color[:], panorama, multiply(found.color, strength), _rows(turn))


def _from_file(world: World, path: Path, settings: Any) -> World:
    strength, turn = settings.environment_strength, Euler((0, 0, -settings.environment_rotation)).to_matrix()
    return World(world.color, load_panorama(path), (strength, strength, strength), _rows(np.array(turn)))


def _from_faces(paths: list[Path]) -> Panorama:
    faces = [file_colors(path, 4 * MAX_FACE) for path in paths]
    sides = [face.shape[0] for face in faces]
    usual = max(sides, key=sides.count)
    for path, face in zip(paths, faces, strict=True):
        if face.shape[:2] != (usual, usual):
            raise Error(
                f'Face "{path.name}" is {face.shape[1]} x {face.shape[0]}, and must be {usual} x {usual}. '
                "Make all six faces squares of one size."
            )
    return Panorama.of_faces(upright(np.stack([shrink_to(face, MAX_FACE) for face in faces])))


def _from_image(path: Path) -> Panorama:
    image = file_colors(path, 6 * MAX_FACE)
    if abs(image.shape[1] - 2 * image.shape[0]) <= 1:
        return Panorama(shrink_to(image, 4 * MAX_FACE), "EQUIRECTANGULAR")
    return Panorama.of_faces(
        upright(np.stack([shrink_to(face, MAX_FACE) for face in cut_faces(path.name, image)]))
    )


def _cached(key: object, read: Callable[[], Panorama]) -> Panorama:
    panorama = _panoramas[key] = _panoramas.get(key) or read()
    return panorama


def _rows(matrix: Any) -> Any:
    return tuple(map(tuple, matrix.tolist()))
