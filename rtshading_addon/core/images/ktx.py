"""Reads the faces of a KTX or KTX2 cubemap, which Blender does not."""

import struct
import zlib
from pathlib import Path

import numpy as np

from ..arrays import Floats
from ..errors import Error
from .pixels import srgb_to_linear

_PACKED = ("<u4", 1, False)  # floats of 11, 11 and 10 bits
# Each format's type, channels and whether it is sRGB, with its number in OpenGL and in Vulkan.
_FORMATS = {
    ("u1", 3, False): (0x8051, 23),
    ("u1", 3, True): (0x8C41, 29),
    ("u1", 4, False): (0x8058, 37),
    ("u1", 4, True): (0x8C43, 43),
    ("<f2", 3, False): (0x881B, 90),
    ("<f2", 4, False): (0x881A, 97),
    ("<f4", 3, False): (0x8815, 106),
    ("<f4", 4, False): (0x8814, 109),
    _PACKED: (0x8C3A, 122),
}
_ZLIB = 3


def read_ktx(path: Path) -> Floats:
    """(6, size, size, 3 or 4) of the largest level, scene-linear, bottom row first."""
    try:
        return _faces(path.name, path.read_bytes())
    except (struct.error, ValueError, zlib.error):
        raise Error(f'"{path.name}" is not a whole KTX file. Save it again, or as HDR or EXR.') from None


def _faces(name: str, raw: bytes) -> Floats:
    is_second = raw.startswith(b"\xabKTX 20")
    if is_second:
        number, _, size, _, _, _, faces, _, scheme = struct.unpack_from("<9I", raw, 12)
        start, length = struct.unpack_from("<2Q", raw, 80)
        body = zlib.decompress(raw[start : start + length]) if scheme == _ZLIB else raw[start:]
    elif raw.startswith(b"\xabKTX 11"):
        number, _, size, _, _, _, faces, _, skipped = struct.unpack_from("<9I", raw, 28)
        scheme, body = 0, raw[68 + skipped :]
    else:
        raise ValueError
    found = next((each for each, numbers in _FORMATS.items() if numbers[is_second] == number), None)
    if found is None or scheme not in (0, _ZLIB):
        raise Error(
            f'The KTX file "{name}" is compressed, or in a rare format. '
            "Save it uncompressed, with 8 bits or floats, or as HDR or EXR."
        )
    if faces != 6:
        raise Error(f'The KTX file "{name}" is no cubemap: it has {faces} face. Use one with six.')
    kind, channels, is_srgb = found
    row = size * channels + (-size * channels % (4 // np.dtype(kind).itemsize)) * (not is_second)
    rows = np.frombuffer(body, kind, 6 * size * row).reshape(6, size, row)
    stored = rows[:, ::-1, : size * channels].reshape(6, size, size, channels)
    if found == _PACKED:  # each is a half float without its sign and its last bits
        halves = [(stored & 0x7FF) << 4, (stored >> 11 & 0x7FF) << 4, stored >> 22 << 5]
        stored = np.concatenate(halves, axis=-1).astype(np.uint16).view(np.float16)
    pixels = stored.astype(np.float32) / np.float32(255 if kind == "u1" else 1)
    if is_srgb:
        pixels[..., :3] = srgb_to_linear(pixels[..., :3])
    return pixels
