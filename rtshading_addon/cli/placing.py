"""The flags that place the high meshes, and the ones that would mend a misfit."""

import math
from argparse import Namespace

import bpy  # noqa: F401  (it makes mathutils importable)
from mathutils import Euler, Matrix

from ..baking.misfit import Misfit


def matrix_of(args: Namespace) -> Matrix:
    rotation = Euler([math.radians(angle) for angle in args.high_rotate])
    return Matrix.LocRotScale(args.high_move, rotation, [args.high_scale] * 3)


def advice(misfit: Misfit | None, args: Namespace, size: float) -> str:
    """`size` is the low mesh's."""
    if misfit is None:
        return "The flags are --high-scale, --high-rotate and --high-move."
    if misfit.cause == "UNKNOWN":
        return "The flags are --front, --back and --maps."
    if misfit.cause == "FLIPPED":
        side = "low" if misfit.flipped_low else "high"
        return f"Bake again {'without' if getattr(args, f'{side}_flip') else 'with'} --{side}-flip"
    move, rotation, scale = (Matrix(misfit.matrix.tolist()) @ matrix_of(args)).decompose()
    degrees = [round(math.degrees(angle), 2) % 360 for angle in rotation.to_euler()]
    flags = {
        "high_scale": ([scale.x], abs(scale.x - 1) > 1e-3, 1),
        "high_rotate": (degrees, any(degrees), (0, 0, 0)),
        "high_move": (
            [each * (abs(each) > 1e-5 * size) for each in move],
            move.length > 1e-3 * size,
            (0, 0, 0),
        ),
    }
    words = [
        _flag(name, values)
        for name, (values, is_needed, idle) in flags.items()
        if is_needed or getattr(args, name) != idle
    ]
    return f"Bake again with {' '.join(words)}"


def _flag(name: str, values: list[float]) -> str:
    text = ",".join(f"{value + 0.0:.6g}" for value in values)
    return f"--{name.replace('_', '-')}{'=' if text.startswith('-') else ' '}{text}"
