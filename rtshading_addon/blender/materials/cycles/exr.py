"""Reads the one kind of OpenEXR file that the second Blender writes: one part, 32 bits, not compressed."""

import struct
from collections import defaultdict
from pathlib import Path

import numpy as np

from ....core.arrays import Floats


def read_exr(path: Path) -> dict[str, Floats]:
    """(channels, height, width) for each render pass, bottom row first."""
    data, at, header = path.read_bytes(), 8, {}
    while data[at]:
        name, kind = data[at : at + 512].split(b"\0")[:2]
        at += len(name) + len(kind) + 2
        (size,) = struct.unpack_from("<i", data, at)
        header[name], at = data[at + 4 : at + 4 + size], at + 4 + size

    names, listed = [], header[b"channels"]
    while listed[0]:
        name, _, listed = listed.partition(b"\0")
        names.append(name.decode())
        listed = listed[16:]
    left, top, right, bottom = struct.unpack("<4i", header[b"dataWindow"])
    height, width = bottom - top + 1, right - left + 1
    # Each row begins with its number and its length. A table of their places comes first.
    rows = np.frombuffer(data, "<f4", offset=at + 1 + 8 * height).reshape(height, -1)[::-1, 2:]
    channels = rows.reshape(height, len(names), width)

    passes = defaultdict(list)
    for channel in sorted(names, key=lambda each: "RGBAX".find(each[-1])):
        passes[channel.split(".")[-2]].append(channels[:, names.index(channel)])
    return {name: np.stack(own) for name, own in passes.items()}
