"""The command line's arguments."""

import argparse
from pathlib import Path
from typing import Any

from ..baking.files.formats import FORMATS
from ..baking.kinds import MAPS
from ..baking.settings import FILL, SAMPLE_COUNTS

_EPILOG = """\
exit codes: 0 everything is baked or up to date; 1 something failed, or found no partner;
2 wrong arguments; 130 interrupted"""


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="rtshading", description="Bakes maps, and renders pictures.")
    commands = parser.add_subparsers(required=True, metavar="COMMAND", dest="command")
    _add_bake(commands)
    _add_render(commands)
    return parser


def _add_render(commands: Any) -> None:
    summary = "render a .blend with the RT Shading engine"
    add = commands.add_parser("render", help=summary, description=f"{summary.capitalize()}.").add_argument
    add("file", type=Path, metavar="FILE.blend")
    add("-o", "--output", type=Path, required=True, metavar="PICTURE", help="its suffix chooses the format")
    add("--size", type=_size, help="such as 1920x1080; the scene's by default")
    add("--samples", type=int, help="the scene's by default")
    add("--frame", type=int, help="the current one by default")
    add("--trust", action="store_true", help="let the file's own shader code run")


def _add_bake(commands: Any) -> None:
    bake = commands.add_parser(
        "bake",
        help="bake maps from high meshes onto low ones",
        description="Bake maps from .blend, OBJ, FBX, glTF, PLY or STL files.",
        epilog=_EPILOG,
    )
    add = bake.add_argument
    add(
        "low",
        type=Path,
        metavar="LOW",
        help="the low mesh's file; or a file or folder of _low and _high pairs",
    )
    add("highs", type=Path, metavar="HIGH", nargs="*", help="the high meshes' files")
    add("-o", "--output", type=Path, required=True, metavar="DIR", help="the folder for the maps")
    add(
        "--maps",
        type=_maps,
        default=("NORMAL",),
        help=f"with commas, from: {', '.join(MAPS).lower()}; or all",
    )
    add("--size", type=_size, default=(2048, 2048), help="2048 by default, or such as 2048x1024")
    add("--samples", type=int, choices=SAMPLE_COUNTS, default=4, help="rays a texel; 4 by default")
    add("--json", action="store_true", help="print the results as JSON")
    add("--force", action="store_true", help="in a folder, also bake what is up to date")
    add("--threads", type=int, help="all cores by default")

    add = bake.add_argument_group("projection").add_argument
    add("--front", type=float, help="how far outside to search; found by default")
    add("--back", type=float, help="how far inside to search; found by default")
    add("--cage", type=Path, metavar="FILE", help="an inflated copy of the low mesh")
    add("--hit", **_choice("OUTERMOST", "NEAREST"))
    add("--deskew", action="store_true", help="aim rays straight at flat faces")
    add("--uv-map", default="", metavar="NAME", help="the active one by default")
    add(
        "--smooth",
        action="store_true",
        help="shade the high meshes smooth: STL and many scans have no normals",
    )

    add = bake.add_argument_group("output").add_argument
    add("--space", **_choice("TANGENT", "OBJECT", "WORLD"))
    add("--convention", **_choice("OPENGL", "DIRECTX"))
    add("--format", **_choice(*FORMATS))
    add("--dither", action="store_true", help="for 8 and 10 bits")
    add("--two-channel", action="store_true", help="leave the normal maps' blue empty")
    add("--margin", type=_margin, default=16, help="texels, 16 by default; or fill")
    add("--no-udim", dest="udim", action="store_false", help="bake only the UV square from 0 to 1")
    add("--occlusion-rays", type=int, default=64, metavar="N", help="a texel; 64 by default")
    add("--occlusion-distance", type=float, metavar="D", help="no limit by default")


def _choice(*names: str) -> dict:
    return {"type": str.upper, "choices": names, "default": names[0], "help": f"{names[0]} by default"}


def _maps(text: str) -> tuple[str, ...]:
    names = tuple(name.strip().upper().replace("-", "_") for name in text.split(","))
    return tuple(MAPS) if names == ("ALL",) else names


def _size(text: str) -> tuple[int, int]:
    width, _, height = text.lower().partition("x")
    if not (width + height).isdecimal():
        raise argparse.ArgumentTypeError(f"{text!r} is not a size. Use such as 2048, or 2048x1024")
    return int(width), int(height or width)


def _margin(text: str) -> int:
    if text.lower() != "fill" and not text.isdecimal():
        raise argparse.ArgumentTypeError(f"{text!r} is not a margin. Use a number of texels, or fill")
    return int(text) if text.isdecimal() else FILL
