"""Baking, against Cycles."""

from collections.abc import Iterator

import numpy as np

from rtshading_addon import api
from rtshading_addon.core.arrays import Floats, unit
from tools import cycles, shapes

from .timing import Row, median_seconds, peak_gib


def million() -> Iterator[Row]:
    """1,000,000 triangles onto 1,920, at 2048², with a margin of 16, from nothing."""
    low, high = shapes.torus("low", 48, 20), shapes.torus("high", 1000, 500, shapes.woven)
    peer, given, found = median_seconds(
        lambda: cycles.bake(low, [high], 2048, reach=0.05),
        lambda: api.bake(low, [high], samples=1, front=0.05, back=0.05),
        lambda: api.bake(low, [high], samples=1),
    )
    yield Row("Million triangles, 2048², 1 sample", given, "Cycles", peer)
    yield Row("The same with automatic distances", found, "Cycles", peer)


def accuracy() -> Iterator[Row]:
    """The mean angle from Cycles' bake at 8 times the size, averaged down."""
    low, high = shapes.torus("low", 48, 20), shapes.torus("high", 1000, 500, shapes.woven)
    truth = unit(
        (2 * cycles.bake(low, [high], 2048, reach=0.05) - 1).reshape(256, 8, 256, 8, 3).mean(axis=(1, 3))
    )

    def error(texels: Floats) -> float:
        return float(
            np.degrees(np.arcsin(np.linalg.norm(np.cross(unit(2 * texels - 1), truth), axis=2))).mean()
        )

    best = min(error(cycles.bake(low, [high], 256, reach=0.05, samples=count)) for count in (1, 16, 64))
    ours = error(api.bake(low, [high], size=256, samples=16).maps["NORMAL"])
    yield Row("Error at 256², 16 samples", ours, "Cycles' best", best, "°")


def memory() -> Iterator[Row]:
    """Peak memory beyond the meshes, for a million triangles at 8192²."""
    low, high = shapes.torus("low", 48, 20), shapes.torus("high", 1000, 500, shapes.woven)
    shapes.select(low, high)
    ours = peak_gib(lambda: api.bake(low, [high], size=8192, samples=16))
    peer = peak_gib(lambda: cycles.bake(low, [high], 8192, reach=0.05))
    yield Row("Memory at 8192², 16 samples", ours, "Cycles, 1 sample", peer, "GiB")
