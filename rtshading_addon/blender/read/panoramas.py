"""Reads cubemaps and HDRIs. Each stays in memory for as long as some scene holds it."""

from collections.abc import Callable
from pathlib import Path
from weakref import WeakValueDictionary

import numpy as np

from ...core.arrays import Floats
from ...core.errors import Error
from ...core.images.cube_files import colors_of, cubemap_in, six_faces
from ...core.images.cube_seams import upright
from ...core.images.cubemaps import Panorama, cut_faces
from ...core.images.ktx import read_ktx
from ...core.images.pixels import shrink_to
from ...core.scene.materials import Texture
from ...rendering.passes.cubes import MAX_FACE
from ..images import Images, file_colors

_panoramas: WeakValueDictionary[object, Panorama] = WeakValueDictionary()


def load_panorama(path: Path) -> Panorama:
    path = cubemap_in(path) if path.is_dir() else path
    if not path.is_file():
        raise Error(f'There is no cubemap "{path}". Check the path.')
    paths = six_faces(path) or [path]
    key = tuple((each, each.stat().st_mtime_ns, each.stat().st_size) for each in paths)
    return _cached(key, lambda: _from_faces(paths) if len(paths) > 1 else _from_image(path))


def panorama_of(texture: Texture, projection: str) -> Panorama:
    return _cached(
        (texture.image, texture.revision, projection),
        lambda: Panorama(shrink_to(Images().colors(texture)[..., :3], 4 * MAX_FACE), projection),
    )


def _from_faces(paths: list[Path]) -> Panorama:
    faces = [colors_of(path.name, file_colors(path, 4 * MAX_FACE)) for path in paths]
    sides = [face.shape[0] for face in faces]
    usual = max(sides, key=sides.count)
    for path, face in zip(paths, faces, strict=True):
        if face.shape[:2] != (usual, usual):
            raise Error(
                f'Face "{path.name}" is {face.shape[1]} x {face.shape[0]}, and must be {usual} x {usual}. '
                "Make all six faces squares of one size."
            )
    return _of_faces(faces)


def _from_image(path: Path) -> Panorama:
    if path.suffix.lower() in (".ktx", ".ktx2"):
        return _of_faces(list(colors_of(path.name, read_ktx(path))))
    image = file_colors(path, 6 * MAX_FACE)
    if abs(image.shape[1] - 2 * image.shape[0]) <= 1:
        return Panorama(shrink_to(colors_of(path.name, image), 4 * MAX_FACE), "EQUIRECTANGULAR")
    return _of_faces(list(colors_of(path.name, cut_faces(path.name, image))))


def _of_faces(faces: list[Floats]) -> Panorama:
    return Panorama.of_faces(upright(np.stack([shrink_to(face, MAX_FACE) for face in faces])))


def _cached(key: object, read: Callable[[], Panorama]) -> Panorama:
    panorama = _panoramas[key] = _panoramas.get(key) or read()
    return panorama
