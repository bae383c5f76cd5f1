"""The file formats."""

from dataclasses import dataclass


@dataclass(frozen=True)
class FileFormat:
    number: int  # what a .blend stores: never change or reuse one
    label: str
    tooltip: str
    suffix: str
    bits: int | None  # None for floats


FORMATS = {
    "PNG16": FileFormat(0, "PNG 16", "16 bits a channel: no banding", ".png", 16),
    "PNG8": FileFormat(1, "PNG 8", "8 bits a channel: small, and read by everything", ".png", 8),
    "EXR": FileFormat(2, "OpenEXR", "32-bit floats, compressed without loss", ".exr", None),
    "TGA": FileFormat(3, "Targa", "8 bits a channel", ".tga", 8),
    "DPX10": FileFormat(4, "DPX 10", "10 bits a channel, as in a 10:10:10:2 texture", ".dpx", 10),
}
