"""Finds the six files of a cubemap from any one of them, and reads PPM, which Blender does not."""

import re
from pathlib import Path

import numpy as np

from ..arrays import Floats
from ..errors import Error

# Each in the order of cubemaps.FACES.
_SPELLINGS = [
    spelling.split()
    for spelling in (
        *(
            " ".join(pattern.format(sign=sign, axis=axis) for axis in "xyz" for sign in signs)
            for signs in (("positive", "negative"), ("pos", "neg"), ("plus", "minus"), "pn", "pm", "+-")
            for pattern in ("{sign}{axis}", "{sign}_{axis}", "{sign}-{axis}", "{axis}{sign}", "{axis}_{sign}")
        ),
        "right left top bottom front back",
        "right left up down front back",
        "east west up down north south",
        "east west top bottom north south",
        "rt lf up dn ft bk",
        "r l u d f b",
    )
]


def six_faces(path: Path) -> list[Path] | None:
    """None if the name is not a face's. An error if it is, and one of the others is missing."""
    stem = path.stem.lower()
    # Of files that differ only in their format, one like the chosen file wins.
    others = sorted(path.parent.iterdir(), key=lambda other: (other.suffix == path.suffix, other.name))
    present = {other.stem.lower(): other for other in others if other.is_file()}
    sets = [
        [stem[: found.start()] + other + stem[found.end() :] for other in spelling]
        for spelling in _SPELLINGS
        for word in spelling
        for found in re.finditer(re.escape(word), stem)
    ]
    best = max(sets, key=lambda names: sum(name in present for name in names), default=[])
    missing = [name for name in best if name not in present]
    if not best or len(missing) > 4:
        return None
    if missing:
        names = ", ".join(f'"{name}{path.suffix}"' for name in missing)
        raise Error(f'The cubemap of "{path.name}" lacks {names}. Put all six faces in one folder.')
    return [present[name] for name in best]


def read_ppm(path: Path) -> Floats:
    """(height, width, 3) from 0 to 1, bottom row first. Binary or text, 8 or 16 bits."""
    raw = path.read_bytes().removeprefix(b"\xef\xbb\xbf")
    gap = rb"(?:\s|#[^\r\n]*[\r\n])+"
    header = re.match(rb"(P[36])" + (gap + rb"(\d+)") * 3 + rb"\s", raw)
    if header:
        width, height, top = map(int, header.groups()[1:])
        body, count = raw[header.end() :], width * height * 3
        if header[1] == b"P3":
            values = np.array(re.findall(rb"\d+", re.sub(rb"#[^\r\n]*", b"", body))[:count], np.float32)
        else:
            kind = np.dtype(">u2" if top > 255 else "u1")
            # The pixels end the file; a header that ends in CR LF is a byte longer than the format allows.
            skipped = int(header[0].endswith(b"\r") and len(body) > count * kind.itemsize)
            values = np.frombuffer(body, kind, min(count, len(body) // kind.itemsize), skipped)
        if top and count and len(values) == count:
            return values.reshape(height, width, 3)[::-1].astype(np.float32) / np.float32(top)
    raise Error(f'"{path.name}" is not a whole PPM image. Save it again, or as a PNG.')
