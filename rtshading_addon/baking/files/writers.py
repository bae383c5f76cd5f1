"""Writes image files a strip at a time.

Blender's writer needs two more copies of a map, as float RGBA, and cannot be stopped once it has begun. It
also multiplies packed channels by their alpha, and marks every DPX as linear.
"""

import struct
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import BinaryIO

import numpy as np

from ...core.arrays import Floats

_TEXELS_PER_STRIP = 2**17
_EXR_ROWS = 16  # in a block, with ZIP compression


@dataclass(frozen=True)
class Picture:
    height: int
    width: int
    channels: int  # 1, 3 or 4
    bits: int | None
    is_srgb: bool
    rows_between: Callable[[int, int], Floats]  # from bottom to top, bottom row first

    def strips_down(self, rows: int = 0) -> Iterator[Floats]:
        rows = rows or max(_TEXELS_PER_STRIP // self.width, 1)
        for top in range(self.height, 0, -rows):
            yield self.rows_between(max(top - rows, 0), top)[::-1]

    def levels(self, values: Floats) -> Floats:
        return np.rint(values * (2 ** (self.bits or 0) - 1))


def _png(file: BinaryIO, picture: Picture) -> Iterator[int]:
    def write(kind: bytes, data: bytes) -> None:
        file.write(struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data)))

    bits, sub_filter = picture.bits or 16, 1
    pixel_bytes, color_type = picture.channels * bits // 8, {1: 0, 3: 2, 4: 6}[picture.channels]
    compressor = zlib.compressobj(1)
    file.write(b"\x89PNG\r\n\x1a\n")
    write(b"IHDR", struct.pack(">2I5B", picture.width, picture.height, bits, color_type, 0, 0, 0))
    for strip in picture.strips_down():
        raw = picture.levels(strip).astype(f">u{bits // 8}", order="C").view(np.uint8).reshape(len(strip), -1)
        lines = np.insert(raw, 0, sub_filter, axis=1)
        lines[:, 1 + pixel_bytes :] -= raw[:, :-pixel_bytes]
        if data := compressor.compress(lines.tobytes()):
            write(b"IDAT", data)
        yield len(strip)
    write(b"IDAT", compressor.flush())
    write(b"IEND", b"")


def _exr(file: BinaryIO, picture: Picture) -> Iterator[int]:
    names = {1: "Y", 3: "BGR", 4: "ABGR"}[picture.channels]  # a file lists them by the alphabet
    channels = b"".join(name.encode() + struct.pack("<xi4x2i", 2, 1, 1) for name in names)
    window = struct.pack("<4i", 0, 0, picture.width - 1, picture.height - 1)
    file.write(struct.pack("<2i", 20000630, 2))
    for name, kind, value in (
        ("channels", "chlist", channels + b"\0"),
        ("compression", "compression", b"\3"),
        ("dataWindow", "box2i", window),
        ("displayWindow", "box2i", window),
        ("lineOrder", "lineOrder", b"\0"),
        ("pixelAspectRatio", "float", struct.pack("<f", 1)),
        ("screenWindowCenter", "v2f", bytes(8)),
        ("screenWindowWidth", "float", struct.pack("<f", 1)),
    ):
        file.write(f"{name}\0{kind}\0".encode() + struct.pack("<i", len(value)) + value)
    file.write(b"\0")
    table, offsets = file.tell(), []
    file.write(bytes(8 * -(-picture.height // _EXR_ROWS)))
    for index, strip in enumerate(picture.strips_down(_EXR_ROWS)):
        raw = strip[..., ::-1].transpose(0, 2, 1).astype("<f4", order="C").view(np.uint8).ravel()
        halves = np.concatenate([raw[::2], raw[1::2]])
        halves[1:] = np.diff(halves) + np.uint8(128)
        data = min(raw.tobytes(), zlib.compress(halves.tobytes(), 1), key=len)
        offsets.append(file.tell())
        file.write(struct.pack("<2i", index * _EXR_ROWS, len(data)) + data)
        yield len(strip)
    file.seek(table)
    file.write(struct.pack(f"<{len(offsets)}Q", *offsets))


def _tga(file: BinaryIO, picture: Picture) -> Iterator[int]:
    order = {1: [0, 0, 0], 3: [2, 1, 0], 4: [2, 1, 0, 3]}[picture.channels]
    alpha_bits = 8 * (len(order) - 3)
    file.write(struct.pack("<2xB9x2H2B", 2, picture.width, picture.height, 8 * len(order), alpha_bits))
    rows = max(_TEXELS_PER_STRIP // picture.width, 1)
    for bottom in range(0, picture.height, rows):
        strip = picture.rows_between(bottom, bottom + rows)
        file.write(picture.levels(strip[..., order]).astype(np.uint8).tobytes())
        yield len(strip)
    file.write(bytes(8) + b"TRUEVISION-XFILE.\0")


def _dpx(file: BinaryIO, picture: Picture) -> Iterator[int]:
    """SMPTE 268M. Three samples fill each word, and each row starts a word."""
    channels, start = max(picture.channels, 3), 2048
    words = -(-picture.width * channels // 3)
    # The format has no code for sRGB, so colour is "user-defined", with its gamma and primaries.
    transfer, primaries, gamma = (0, 6, 2.2) if picture.is_srgb else (2, 0, 1.0)
    header = bytearray(start)
    size, unset = start + 4 * words * picture.height, 0xFFFFFFFF
    struct.pack_into(">4sI8s5I", header, 0, b"SDPX", start, b"V2.0", size, 1, 1664, 384, 0)
    struct.pack_into(">I", header, 660, unset)  # not encrypted
    struct.pack_into(">2H2I", header, 768, 0, 1, picture.width, picture.height)
    element = (0, 0, unset, 1023, unset, 47 + channels, transfer, primaries, 10, 1, 0, start)
    struct.pack_into(">5I4B2HI", header, 780, *element)
    struct.pack_into(">2I", header, 1628, 1, 1)  # square pixels
    struct.pack_into(">f", header, 1948, gamma)
    file.write(header)
    for strip in picture.strips_down():
        samples = np.zeros((len(strip), words * 3), np.uint32)
        levels = np.broadcast_to(picture.levels(strip), (len(strip), picture.width, channels))
        samples[:, : picture.width * channels] = levels.reshape(len(strip), -1)
        file.write(
            (samples[:, ::3] << 22 | samples[:, 1::3] << 12 | samples[:, 2::3] << 2).astype(">u4").tobytes()
        )
        yield len(strip)


# By suffix. Each yields the number of rows that it has just written.
WRITERS = {".png": _png, ".exr": _exr, ".tga": _tga, ".dpx": _dpx}
