"""Baking, against Cycles."""

from collections.abc import Iterator

from rtshading_addon import api
from tools import cycles, shapes

from .timing import Row, median_seconds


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
