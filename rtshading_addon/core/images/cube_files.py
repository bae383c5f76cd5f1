"""Finds the files of a cubemap from one of them or their folder, and reads PPM, which Blender does not."""

import re
from pathlib import Path

import numpy as np

from ..arrays import Floats
from ..errors import Error, some_of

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
        "c00 c01 c02 c03 c04 c05",
        "r l u d f b",
    )
]
_IMAGE = re.compile(r"\.(png|jpe?g|hdr|exr|tga|bmp|tiff?|webp|dds|dpx|p[pn]m|ktx2?)", re.IGNORECASE)


def cubemap_in(folder: Path) -> Path:
    """One of its files: a face of its only set of six, or its only image."""
    images = sorted(each for each in folder.iterdir() if _IMAGE.fullmatch(each.suffix) and each.is_file())
    sets = {faces[0].stem: faces[0] for faces in map(six_faces, images) if faces}
    found = list(sets.values()) or images
    if not found:
        raise Error(f'The folder "{folder}" has no images. Choose the file of a cubemap.')
    if len(found) > 1:
        names = some_of([f'"{each.name}"' for each in found], 3)
        raise Error(f'The folder "{folder}" may hold several cubemaps: {names}. Choose a file in it.')
    return found[0]


def colors_of(name: str, pixels: Floats) -> Floats:
    """Without alpha. RGBM and RGBE are refused, because a file does not say how it scales its brightness."""
    if pixels.shape[-1] == 4:
        alpha, brightest = pixels[..., ::4, ::4, 3], pixels[..., ::4, ::4, :3].max(axis=-1)
        if np.mean((alpha > 0) & (alpha < 0.99)) > 0.5 and brightest.max() <= 1:
            raise Error(
                f'"{name}" seems to keep its brightness in its alpha, as RGBM and RGBE do, and does not say '
                "at what scale. Convert it to HDR or EXR or, if that alpha means nothing, save it without."
            )
    return pixels[..., :3]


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
