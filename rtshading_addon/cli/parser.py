"""The command line's arguments."""

import argparse
import math
from collections.abc import Callable
from pathlib import Path

from ..baking.files.formats import FORMATS
from ..baking.files.targets import ENGINE_FORMAT, TARGETS, Target
from ..baking.kinds import MAPS
from ..baking.settings import FILL, SAMPLE_COUNTS

_EPILOG = """\
exit codes: 0 everything is baked or up to date; 1 something failed, or found no partner;
2 wrong arguments; 130 interrupted"""
_ENGINES = tuple(name for name, target in TARGETS.items() if target.number)
Add = Callable[..., object]  # a parser's `add_argument`


def parse(argv: list[str]) -> argparse.Namespace:
    """A target changes the defaults of other options."""
    target = getattr(make_parser().parse_args(argv), "target", None)
    return make_parser(TARGETS.get(target or "")).parse_args(argv)


def make_parser(target: Target | None = None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="rtshading", description="Bakes maps, makes game assets, and renders pictures."
    )
    commands = parser.add_subparsers(required=True, metavar="COMMAND", dest="command")
    for name, summary, add_arguments in (
        ("bake", "bake maps from high meshes onto low ones", _add_bake),
        ("reduce", "turn a dense model into a game asset: reduce, unwrap, bake and export it", _add_reduce),
        ("render", "render a .blend with the RT Shading engine", _add_render),
        ("doctor", "try each feature on this machine, and print a report", None),
    ):
        command = commands.add_parser(name, help=summary, description=f"{summary[0].upper()}{summary[1:]}.")
        if add_arguments:
            add_arguments(command)
        if target:
            command.set_defaults(maps=target.maps, convention=target.convention, format=ENGINE_FORMAT)
    return parser


def _add_render(render: argparse.ArgumentParser) -> None:
    add = render.add_argument
    add("file", type=Path, metavar="FILE.blend")
    add("-o", "--output", type=Path, required=True, metavar="PICTURE", help="its suffix chooses the format")
    add("--size", type=_size, help="such as 1920x1080; the scene's by default")
    add("--samples", type=int, help="the scene's by default")
    add("--frame", type=int, help="the current one by default")
    add("--trust", action="store_true", help="let the file's own shader code run")


def _add_reduce(reduce: argparse.ArgumentParser) -> None:
    add = reduce.add_argument
    add("file", type=Path, metavar="FILE", help=".blend, OBJ, FBX, glTF, PLY or STL")
    add(
        "-o",
        "--output",
        type=Path,
        required=True,
        metavar="OUT.glb",
        help="or OUT.fbx, with its maps beside it",
    )
    add("--triangles", type=int, default=5000, metavar="N", help="at most; 5000 by default")
    add("--size", type=_size, default=(1024, 1024), help="of the maps; 1024 by default")
    add("--target", type=str.upper, choices=_ENGINES, default="GLTF", help="how an FBX's maps are packed")
    _add_common(reduce)


def _add_bake(bake: argparse.ArgumentParser) -> None:
    bake.epilog = _EPILOG
    add: Add = bake.add_argument
    add(
        "low",
        type=Path,
        metavar="LOW",
        help="the low mesh (.blend, OBJ, FBX, glTF, PLY, STL); or a file or folder of _low and _high pairs",
    )
    add("highs", type=Path, metavar="HIGH", nargs="*", help="the high meshes' files")
    add("-o", "--output", type=Path, required=True, metavar="DIR", help="the folder for the maps")
    add(
        "--target",
        type=str.upper,
        choices=_ENGINES,
        help="sets the maps, convention, packing, names and format",
    )
    add("--size", type=_size, default=(2048, 2048), help="2048 by default, or such as 2048x1024")
    add("--texture-sets", action="store_true", help="one set of maps for each material of the low mesh")
    add("--force", action="store_true", help="in a folder, also bake what is up to date")
    add = _add_common(bake)
    add(
        "--occluders",
        type=Path,
        action="append",
        default=[],
        metavar="FILE",
        help="more that casts occlusion",
    )
    add("--parts-occlude", action="store_true", help="the pairs cast occlusion on each other")

    add = bake.add_argument_group("projection").add_argument
    add("--front", type=float, help="how far outside to search; found by default")
    add("--back", type=float, help="how far inside to search; found by default")
    add("--cage", type=Path, metavar="FILE", help="an inflated copy of the low mesh")
    _add_choice(add, "--hit", "OUTERMOST", "NEAREST")
    add("--deskew", action="store_true", help="aim rays straight at flat faces")
    add("--uv-map", default="", metavar="NAME", help="the active one by default")
    _add_choice(add, "--modifiers", "VIEWPORT", "RENDER")
    add("--rest-pose", action="store_true", help="bake without armatures' poses and shape keys")

    add = bake.add_argument_group("placing the high meshes", "In this order, with Z up.").add_argument
    add("--high-scale", type=_factor, default=1.0, metavar="S", help="such as 0.01 for centimetres")
    add(
        "--high-rotate",
        type=_three,
        default=(0, 0, 0),
        metavar="X,Y,Z",
        help="degrees; 90,0,0 turns Y up to Z up",
    )
    add(
        "--high-move",
        type=_three,
        default=(0, 0, 0),
        metavar="X,Y,Z",
        help="write --high-move=-1,0,0 for a minus",
    )
    add("--high-flip", action="store_true", help="turn their faces inside out")
    add("--low-flip", action="store_true", help="turn the low mesh's faces inside out, for this bake")

    add = bake.add_argument_group("output").add_argument
    _add_choice(add, "--space", "TANGENT", "OBJECT", "WORLD")
    _add_choice(add, "--convention", "OPENGL", "DIRECTX")
    _add_choice(add, "--format", *FORMATS)
    add(
        "--pack",
        action="append",
        default=[],
        metavar="NAME=R,G,B[,A]",
        help="a file of several maps, such as mask=metallic,ao,0,1-roughness",
    )
    add("--dither", action="store_true", help="for 8 and 10 bits")
    add("--two-channel", action="store_true", help="leave the normal maps' blue empty")
    add("--margin", type=_margin, default=16, help="texels, 16 by default; or fill")
    add("--no-udim", dest="udim", action="store_false", help="bake only the UV square from 0 to 1")


def _add_common(command: argparse.ArgumentParser) -> Add:
    """Gives the group of occlusion."""
    add = command.add_argument
    add(
        "--maps",
        type=_maps,
        default=("NORMAL",),
        help=f"with commas, from: {', '.join(MAPS).lower()}; or all",
    )
    add("--samples", type=int, choices=SAMPLE_COUNTS, default=4, help="rays a texel; 4 by default")
    add(
        "--smooth",
        action="store_true",
        help="shade the high meshes smooth: STL and many scans have no normals",
    )
    add(
        "--no-material-normals",
        dest="material_normals",
        action="store_false",
        help="leave the materials' normal maps, bumps and bevels out of the normal map",
    )
    add("--json", action="store_true", help="print the results as JSON")
    add("--threads", type=int, help="all cores by default")

    add = command.add_argument_group("occlusion").add_argument
    add("--occlusion-rays", type=int, default=64, metavar="N", help="a texel; 64 by default")
    add("--occlusion-distance", type=float, metavar="D", help="no limit by default")
    add(
        "--no-occlusion-filter",
        dest="occlusion_filter",
        action="store_false",
        help="a texel has only its own rays",
    )
    add("--ground", action="store_true", help="a plane under the high meshes casts occlusion")
    return add


def _add_choice(add: Add, flag: str, *names: str) -> None:
    add(flag, type=str.upper, choices=names, default=names[0], help=f"{names[0]} by default")


def _factor(text: str) -> float:
    if not 0 < abs(_numbers(text, 1)[0]) < math.inf:
        raise argparse.ArgumentTypeError(f"{text!r} is not a scale. Use such as 0.01")
    return float(text)


def _three(text: str) -> tuple[float, ...]:
    if not all(map(math.isfinite, values := _numbers(text, 3))):
        raise argparse.ArgumentTypeError(f"{text!r} is not three numbers. Use such as 90,0,0")
    return values


def _numbers(text: str, count: int) -> tuple[float, ...]:
    """Not a number, where it is anything else."""
    try:
        values = tuple(map(float, text.split(",")))
    except ValueError:
        values = ()
    return values if len(values) == count else (math.nan,)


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
