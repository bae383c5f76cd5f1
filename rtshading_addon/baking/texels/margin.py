"""Grows the islands outwards, so that filtering and mipmaps find no background at their edges."""

from collections.abc import Iterator, Sequence

import numpy as np

from ...core.arrays import Bools, Floats


def grow(images: Sequence[Floats], covered: Bools, margin: int) -> Iterator[None]:
    """Copies edge texels into empty ones, a ring at a time, and yields after each ring."""
    height, width = covered.shape
    stride = width + 2
    # A taken border around the image saves checking bounds.
    taken = np.pad(covered, 1, constant_values=True)
    beside_empty = np.zeros_like(covered)
    for y in range(3):
        for x in range(3):
            beside_empty |= ~taken[y : y + height, x : x + width]
    sources = np.flatnonzero(beside_empty & covered)
    ring = sources + 2 * (sources // width) + stride + 1
    taken = taken.reshape(-1)
    flat_images = [image.reshape(height * width, -1) for image in images]

    for _ in range(margin):
        if not ring.size:
            return
        reached, copied = [], []
        # Straight neighbours go first, as they are nearer.
        for step in (1, -1, stride, -stride, stride + 1, stride - 1, 1 - stride, -1 - stride):
            free = ~taken[ring + step]
            reached.append(ring[free] + step)
            copied.append(sources[free])
            taken[reached[-1]] = True
        ring, sources = np.concatenate(reached), np.concatenate(copied)
        targets = ring - 2 * (ring // stride) - width - 1
        for image in flat_images:
            image[targets] = image.take(sources, axis=0)
        yield
