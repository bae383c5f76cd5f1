"""Runs the named cases, or else all that take no more than a few minutes each."""

import os
import sys

import bpy

import rtshading_addon
from tools.build import OUT

from . import assets, baking, likeness, shading
from .chart import save_chart
from .looks import DATA
from .timing import Row

_MADE_IN_CODE = (
    *(baking.million, baking.supersampled, baking.live),
    *(
        shading.frames,
        shading.first_frame,
        shading.shadows,
        shading.models,
        shading.orbiting,
        shading.enabling,
    ),
)
_ON_PUBLIC_DATA = (baking.occlusion, shading.asset_frames, shading.asset_first_frame, assets.reducing)
_ONLY_BY_NAME = (baking.whole_set, baking.lock, baking.large, likeness.under_a_sun, likeness.under_an_hdri)
CASES = {case.__name__: case for case in (*_MADE_IN_CODE, *_ON_PUBLIC_DATA, *_ONLY_BY_NAME)}


def main(names: list[str]) -> None:
    if unknown := set(names) - set(CASES):
        sys.exit(f"There is no case {', '.join(unknown)}. Choose from: {', '.join(CASES)}")
    rtshading_addon.register()
    rows: list[Row] = []
    usual = (*_MADE_IN_CODE, *(_ON_PUBLIC_DATA if DATA.is_dir() else ()))
    for case in [CASES[name] for name in names] or usual:
        bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
        rows += case()
    print(f"\nBlender {bpy.app.version_string}, {os.cpu_count()} cores. A ratio above 1 is in our favour.")
    print(*rows, sep="\n")
    save_chart(rows, OUT / "benchmarks.png")
    print("Wrote out/benchmarks.png")


main(sys.argv[1:])
