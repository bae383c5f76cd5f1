"""Runs the named cases, or all."""

import os
import sys

import bpy

import rtshading_addon

from . import baking
from .timing import Row

CASES = {case.__name__: case for case in (baking.million, baking.accuracy, baking.memory)}


def main(names: list[str]) -> None:
    if unknown := set(names) - set(CASES):
        sys.exit(f"There is no case {', '.join(unknown)}. Choose from: {', '.join(CASES)}")
    rtshading_addon.register()
    rows: list[Row] = []
    for name in names or CASES:
        bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
        rows += CASES[name]()
    print(f"\nBlender {bpy.app.version_string}, {os.cpu_count()} cores. A ratio above 1 is in our favour.")
    print(*rows, sep="\n")


main(sys.argv[1:])
