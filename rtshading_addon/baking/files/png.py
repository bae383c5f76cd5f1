"""Writes PNG a strip at a time.

Blender's writer needs two more copies of a map, as float RGBA, and cannot be stopped once it has begun.
"""

import struct
import zlib
from collections.abc import Callable
from pathlib import Path

import numpy as np

from ...core.arrays import Floats
from ..steps import Progress, Steps

_TEXELS_PER_STRIP = 2**17
_GREY, _RGB, _SUB_FILTER = 0, 2, 1


def write_png(
    path: Path, shape: tuple[int, int, int], bits: int, rows_between: Callable[[int, int], Floats]
) -> Steps[None]:
    """`rows_between(bottom, top)` gives those rows' values, from 0 to 1, bottom row first."""
    height, width, channels = shape
    pixel_bytes = channels * bits // 8
    strip = max(_TEXELS_PER_STRIP // width, 1)
    compressor = zlib.compressobj(1)
    with path.open("wb") as file:
        file.write(b"\x89PNG\r\n\x1a\n")
        file.write(
            _chunk(
                b"IHDR", struct.pack(">2I5B", width, height, bits, _RGB if channels == 3 else _GREY, 0, 0, 0)
            )
        )
        for top in range(height, 0, -strip):
            values = rows_between(max(top - strip, 0), top)[::-1]
            levels = np.rint(values * (2**bits - 1)).astype(f">u{bits // 8}", order="C")
            raw = levels.view(np.uint8).reshape(len(levels), -1)
            lines = np.insert(raw, 0, _SUB_FILTER, axis=1)
            lines[:, 1 + pixel_bytes :] -= raw[:, :-pixel_bytes]
            if data := compressor.compress(lines.tobytes()):
                file.write(_chunk(b"IDAT", data))
            yield Progress("Writing the maps", 1 - top / height)
        file.write(_chunk(b"IDAT", compressor.flush()) + _chunk(b"IEND", b""))


def _chunk(kind: bytes, data: bytes) -> bytes:
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))
