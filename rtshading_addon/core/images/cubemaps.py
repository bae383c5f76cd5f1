"""Cubemaps as they come in images. Faces are (6, size, size, 3), bottom row first, in the order of FACES."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..errors import Error
from .pixels import sample_bilinear

FACES = ("posx", "negx", "posy", "negy", "posz", "negz")
# Right, up and forward of each face, in Blender's axes. The files' +Y is up, and their +Z is Blender's +Y.
AXES = np.array(
    [
        [(0, -1, 0), (0, 0, 1), (1, 0, 0)],
        [(0, 1, 0), (0, 0, 1), (-1, 0, 0)],
        [(1, 0, 0), (0, -1, 0), (0, 0, 1)],
        [(1, 0, 0), (0, 1, 0), (0, 0, -1)],
        [(1, 0, 0), (0, 0, 1), (0, 1, 0)],
        [(-1, 0, 0), (0, 0, 1), (0, -1, 0)],
    ],
    np.float64,
)
# Each face's column, and its row from the top, by the layout's columns and rows.
_LAYOUTS = {
    (4, 3): ((2, 1), (0, 1), (1, 0), (1, 2), (1, 1), (3, 1)),
    (3, 4): ((2, 1), (0, 1), (1, 0), (1, 2), (1, 1), (1, 3)),
    (6, 1): tuple((face, 0) for face in range(6)),
    (1, 6): tuple((0, face) for face in range(6)),
}


@dataclass(frozen=True, eq=False)
class Panorama:
    pixels: Floats  # (height, width, 3), scene-linear
    projection: str  # EQUIRECTANGULAR, MIRROR_BALL, or STRIP for the six faces in a row

    @classmethod
    def of_faces(cls, faces: Floats) -> "Panorama":
        return cls(np.concatenate(list(faces), axis=1), "STRIP")


def cut_faces(name: str, image: Floats) -> Floats:
    """From a horizontal or vertical cross, or strip."""
    height, width = image.shape[:2]
    for (columns, rows), places in _LAYOUTS.items():
        size = width // columns
        if (columns * size, rows * size) == (width, height):
            cells = image.reshape(rows, size, columns, size, -1)[::-1]
            faces = np.stack([cells[row, :, column] for column, row in places])
            if rows == 4:  # the back hangs below the bottom
                faces[5] = faces[5, ::-1, ::-1]
            return faces
    raise Error(
        f'"{name}" is {width} x {height}, which is no cubemap layout. Use a cross (4:3 or 3:4), a strip '
        "(6:1 or 1:6), an equirectangular image (2:1), or one of six faces named like posx or right."
    )


def as_cross(faces: Floats) -> Floats:
    size = faces.shape[1]
    image = np.zeros((3, size, 4, size, faces.shape[3]), np.float32)
    for face, (column, row) in zip(faces, _LAYOUTS[4, 3], strict=True):
        image[2 - row, :, column] = face
    return image.reshape(3 * size, 4 * size, -1)


def as_equirectangular(faces: Floats) -> Floats:
    """As an Environment Texture node reads it."""
    height = 2 * faces.shape[1]
    rise, turn = (np.mgrid[:height, : 2 * height].reshape(2, -1) + 0.5) * np.pi / height
    directions = np.stack([-np.sin(rise) * np.cos(turn), np.sin(rise) * np.sin(turn), -np.cos(rise)])
    chosen, uv = face_coordinates(directions)
    image = np.empty((len(chosen), faces.shape[3]), np.float32)
    for index, face in enumerate(faces):
        image[chosen == index] = sample_bilinear(face, uv[:, chosen == index], repeat=False).T
    return image.reshape(height, 2 * height, -1)


def face_coordinates(directions: Floats) -> tuple[np.ndarray, Floats]:
    """For (3, n) directions: the face, and (2, n) places on it from 0 to 1."""
    chosen = (AXES[:, 2] @ directions).argmax(axis=0)
    local = np.einsum("nij,jn->in", AXES[chosen], directions)
    return chosen, local[:2] / local[2] / 2 + 0.5
