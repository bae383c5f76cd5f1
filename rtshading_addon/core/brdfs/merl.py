"""Reads a measured table in MERL's .binary format into a model."""

import struct
from pathlib import Path

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..errors import Error
from ..folders import bundled
from ..models.custom_models import CUSTOM, CUSTOM_NUMBER, FileModel
from ..models.models import Holds
from .angles import light_and_view

SHAPE = (90, 90, 180)  # half angle, difference angle, and the turn about the half vector
_HEADER = struct.Struct("<3i")
_BYTES = _HEADER.size + 3 * 8 * 90 * 90 * 180
_SCALES = np.array((1.0, 1.15, 1.66)) / 1500
_LEAST = 1e-7  # a filled cell must keep its sign, also as a half float


def table_model(path: Path) -> FileModel:
    with path.open("rb") as file:
        _require_table(path.name, file.read(_HEADER.size), path.stat().st_size)
        stored = np.fromfile(file, "<f8").reshape(3, *SHAPE)
    is_measured = ((stored >= 0) & (stored < 1e30)).all(axis=0)
    if not is_measured.any():
        raise Error(f'"{path.name}" has no measured value: all of its cells are negative or not numbers.')
    cells = (np.moveaxis(np.where(is_measured, stored, 0), 0, -1) * _SCALES).astype(np.float32)
    cells = cells.reshape(-1, 3).take(_nearest(is_measured).ravel(), axis=0)
    cells[~is_measured.ravel()] = -np.maximum(cells[~is_measured.ravel()], _LEAST)
    source = (bundled("glsl") / "lab" / "table.glsl").read_text(encoding="utf-8")
    known, table = (Holds.ALWAYS, Holds.NEVER), cells.reshape(810, 1800, 3)
    return FileModel(CUSTOM, CUSTOM_NUMBER, path.name, "", (), *known, source=source, table=table)


def cell_directions(cells: Ints, azimuths: Floats) -> tuple[Floats, Floats]:
    """To the light and the eye, at the middles of (n, 3) cells."""
    i, j, k = cells.T + 0.5
    return light_and_view(i**2 / 90, j, k, azimuths)


def cell_values(table: Floats, cells: Ints) -> Floats:
    """The BRDF in (n, 3) cells. It is negative where it was not measured."""
    return table.reshape(*SHAPE, 3)[tuple(cells.T)]


def _require_table(name: str, header: bytes, size: int) -> None:
    if len(header) < _HEADER.size:
        raise Error(f'"{name}" is too short for a MERL table: it has {size} of {_BYTES:,} bytes.')
    if (shape := _HEADER.unpack(header)) != SHAPE:
        found = " x ".join(map(str, shape))
        raise Error(f'"{name}" is not a MERL table: its header says {found} cells, and not 90 x 90 x 180.')
    if size != _BYTES:
        fault = "short" if size < _BYTES else "long"
        raise Error(f'"{name}" is too {fault} for a MERL table: it has {size:,} bytes, and not {_BYTES:,}.')


def _nearest(is_measured: Bools) -> Ints:
    """For each cell, the flat index of a measured one: the nearest along one axis after another."""
    found: Ints = np.arange(is_measured.size, dtype=np.int32).reshape(SHAPE)
    for axis in (1, 0, 2):
        if is_measured.all():
            break
        own = np.indices(SHAPE, np.int16, sparse=True)[axis]
        before = np.maximum.accumulate(np.where(is_measured, own, -999), axis)
        after = np.flip(np.minimum.accumulate(np.flip(np.where(is_measured, own, 999), axis), axis), axis)
        nearer = np.where(own - before <= after - own, before, after).clip(0, SHAPE[axis] - 1)
        found, is_measured = (
            np.take_along_axis(found, nearer, axis),
            np.take_along_axis(is_measured, nearer, axis),
        )
    return found
