"""How far our picture is from Cycles', beside how far EEVEE's is: on real assets and procedural materials.

The error is the mean absolute difference of log(1 + radiance) on the object, over Cycles' mean. Cycles has no
diffuse bounces. `python -m benchmarks.likeness --help` runs single scenes, and keeps the peers' pictures.
"""

import argparse
import os
import sys
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import cast

import bpy
import numpy as np
from PIL import Image

import rtshading_addon
from rtshading_addon import api
from rtshading_addon.blender.images import loaded, read_pixels
from rtshading_addon.blender.types import Scene
from rtshading_addon.core.arrays import Floats
from rtshading_addon.core.images.pixels import linear_to_srgb
from tools.build import OUT

from .looks import EEVEE, LIGHTS, set_up, subjects
from .timing import Row

SIZE, SAMPLES = 128, 64


def under_a_sun() -> Iterator[Row]:
    yield from (compare(subject, "sun") for subject in subjects())


def under_an_hdri() -> Iterator[Row]:
    yield from (compare(subject, "hdri") for subject in subjects())


def compare(subject: str, light: str, samples: int = SAMPLES, kept: Path | None = None) -> Row:
    """Also writes Cycles', our and EEVEE's pictures, side by side, to out/likeness."""
    set_up(subject, light)
    name = f"{subject}_{light}"
    cycles, eevee = (_peer(engine, kept and kept / f"{name}_{engine}.npy") for engine in ("CYCLES", EEVEE))
    bpy.ops.rtshading.shade_scene()  # type: ignore[attr-defined]
    ours = api.render(cast(Scene, bpy.context.scene), SIZE, SIZE, samples=samples)
    _save([cycles, ours, eevee], OUT / "likeness" / f"{name}.png")
    return Row(f"{subject}, {LIGHTS[light]}", error(ours, cycles), "EEVEE", error(eevee, cycles), "%", goal=1)


def error(picture: Floats, reference: Floats) -> float:
    """In per cent."""
    own, right = (np.log1p(each[reference[..., 3] > 0.5, :3].clip(0)) for each in (picture, reference))
    return float(100 * np.abs(own - right).mean() / right.mean())


def _peer(engine: str, kept: Path | None) -> Floats:
    if kept and kept.is_file():
        return np.load(kept)
    scene = bpy.context.scene
    output, cycles = scene.render, scene.cycles
    output.engine, output.resolution_x, output.resolution_y = engine, SIZE, SIZE
    output.filter_size, scene.eevee.taa_render_samples = 1.0, 16
    cycles.samples, cycles.use_denoising, cycles.use_adaptive_sampling = 128, False, False
    cycles.diffuse_bounces = cycles.sample_clamp_indirect = cycles.blur_glossy = 0
    cycles.pixel_filter_type = "BOX"
    output.image_settings.file_format, output.image_settings.color_mode = "OPEN_EXR", "RGBA"
    with tempfile.TemporaryDirectory() as folder:
        output.filepath = f"{folder}/peer.exr"
        bpy.ops.render.render(write_still=True)
        with loaded(Path(output.filepath)) as image:
            pixels = read_pixels(image)
    if kept:
        kept.parent.mkdir(parents=True, exist_ok=True)
        np.save(kept, pixels)
    return pixels


def _save(pictures: Sequence[Floats], path: Path) -> None:
    strip = np.hstack(pictures)[::-1]
    shown = linear_to_srgb((strip[..., :3] + 0.05 * (1 - strip[..., 3:])).clip(0, 1))
    path.parent.mkdir(parents=True, exist_ok=True)
    Image.fromarray((255 * shown + 0.5).astype(np.uint8)).save(path)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("subjects", nargs="*", help=f"all by default: {', '.join(subjects())}")
    parser.add_argument("--light", choices=list(LIGHTS), action="append", help="both by default")
    parser.add_argument("--samples", type=int, default=SAMPLES, help="of our picture")
    parser.add_argument("--keep", type=Path, help="a folder that keeps the peers' pictures for the next run")
    args = parser.parse_args()
    rtshading_addon.register()
    rows = [
        compare(subject, light, args.samples, args.keep)
        for light in args.light or LIGHTS
        for subject in args.subjects or subjects()
    ]
    print(*rows, sep="\n")
    sys.stdout.flush()
    os._exit(0)


if __name__ == "__main__":
    main()
