"""Runs the named cases, or all but `large`."""

import os
import sys

import bpy

import rtshading_addon
from tools.build import OUT

from . import baking, shading
from .chart import save_chart
from .timing import Row

CASES = {
    case.__name__: case
    for case in (
        *(baking.million, baking.supersampled, baking.occlusion, baking.large),
        *(
            shading.frames,
            shading.first_frame,
            shading.shadows,
            shading.models,
            shading.orbiting,
            shading.enabling,
        ),
    )
}


def main(names: list[str]) -> None:
    if unknown := set(names) - set(CASES):
        sys.exit(f"There is no case {', '.join(unknown)}. Choose from: {', '.join(CASES)}")
    rtshading_addon.register()
    rows: list[Row] = []
    for name in names or [name for name in CASES if name != "large"]:
        bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
        rows += CASES[name]()
    print(f"\nBlender {bpy.app.version_string}, {os.cpu_count()} cores. A ratio above 1 is in our favour.")
    print(*rows, sep="\n")
    save_chart(rows, OUT / "benchmarks.png")
    print("Wrote out/benchmarks.png")


main(sys.argv[1:])
