"""`rtshading render`."""

import sys
import tempfile
from argparse import Namespace
from pathlib import Path
from typing import cast

import bpy

from ..blender import compat
from ..blender.draw.gpu_context import require_gpu_context
from ..blender.draw.stills import MAX_SAMPLES, MAX_SIDE, require_camera
from ..blender.files.map_files import staging
from ..blender.settings import custom_code
from ..blender.shade.ui.engine import ENGINE
from ..blender.types import Scene
from ..core.errors import Error, require_whole
from ..core.memory import within_memory
from .console import stdout_to_stderr

FORMATS = {
    ".png": "PNG",
    ".jpg": "JPEG",
    ".jpeg": "JPEG",
    ".exr": "OPEN_EXR",
    ".tif": "TIFF",
    ".tga": "TARGA",
}


def render_command(args: Namespace) -> int:
    try:
        _check(args)
    except Error as refusal:
        print(f"rtshading: {refusal}", file=sys.stderr)
        return 2
    try:
        with stdout_to_stderr(), within_memory():
            _render(args)
    except (Error, RuntimeError) as failure:
        print(f"rtshading: {str(failure).strip().removeprefix('Error: ')}", file=sys.stderr)
        return 1
    print(args.output)
    return 0


def _check(args: Namespace) -> None:
    if args.output.suffix.lower() not in FORMATS:
        raise Error(f'Cannot write "{args.output.name}". End its name in one of {", ".join(FORMATS)}.')
    for side in args.size or ():
        require_whole("A side of the picture", side, 4, MAX_SIDE)
    if args.samples is not None:
        require_whole("samples", args.samples, 1, MAX_SAMPLES)


def _render(args: Namespace) -> None:
    if not args.file.is_file():
        raise Error(f'There is no file "{args.file}". Check the path.')
    bpy.ops.wm.open_mainfile(filepath=str(args.file.resolve()))
    if args.trust:
        custom_code.trust_file()
    scene = cast(Scene, bpy.context.scene)
    require_camera(scene, scene.camera)
    require_gpu_context(scene.name)
    output, formats = scene.render, scene.render.image_settings
    if args.size:
        (output.resolution_x, output.resolution_y), output.resolution_percentage = args.size, 100
    if args.frame is not None:
        scene.frame_set(args.frame)
    scene.rtshading.samples = args.samples or scene.rtshading.samples
    output.engine, output.use_file_extension = ENGINE, False
    compat.set_still_format(formats, FORMATS[args.output.suffix.lower()])
    formats.color_mode = "RGBA" if output.film_transparent and formats.file_format != "JPEG" else "RGB"
    # Blender reads # and braces in a path as patterns, so it writes under a plain name.
    with staging(args.output.resolve().parent) as stage, tempfile.TemporaryDirectory() as scratch:
        output.filepath = str(Path(scratch, "picture"))
        bpy.ops.render.render(write_still=True)
        (stage / args.output.name).write_bytes(Path(output.filepath).read_bytes())
