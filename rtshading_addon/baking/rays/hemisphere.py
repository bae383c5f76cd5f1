"""Rays over the hemisphere: occlusion and the bent normal above the surface, and thickness below it."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats, Ints
from ..vectors import dot, normalize, picked

_GOLDEN = 0.6180339887
_RAYS_AT_ONCE = 49_152

Trace = Callable[[Floats, Floats], Floats]  # from origins and directions to (channels, n)


@dataclass(frozen=True, eq=False)
class Hemisphere:
    """A texel's rays run through one spiral of directions, and start from each of its samples in turn."""

    frames: Floats  # (9, samples): the point, the smooth normal and the face's normal
    slots: Ints  # (ranks, texels): each texel's samples
    groups: int  # the spiral's directions are dealt out to this many
    rays: int  # in a group
    offsets: Floats  # (2, texels): how each shifts the spiral along its axis, and turns it

    def mean(self, trace: Trace, step: float, texels: Ints, groups: Ints) -> Floats:
        """(channels, n) over each texel's group, from `step` off the face. A negative one looks inwards."""
        count = max(_RAYS_AT_ONCE // self.rays, 1)
        parts = [slice(start, start + count) for start in range(0, max(len(texels), 1), count)]
        return np.concatenate([self._mean(trace, step, texels[part], groups[part]) for part in parts], axis=1)

    def _mean(self, trace: Trace, step: float, texels: Ints, groups: Ints) -> Floats:
        ranks, size = self.slots.shape
        indices = groups + self.groups * np.arange(self.rays, dtype=np.int32)[:, None]
        samples = self.slots.take((7 * indices & ranks - 1) * size + texels)
        frames = picked(self.frames, samples.ravel())
        points, normals, faces = frames[:3], frames[3:6], frames[6:]
        # A normal plus an even point of the unit sphere is a cosine-weighted direction, with no frame.
        normals += _on_sphere(
            indices.astype(np.float32), self.rays * self.groups, *self.offsets.take(texels, axis=1)
        )
        # A smooth normal tilts some rays into their own face, which would print the facets.
        normals -= 2 * np.minimum(dot(normals, faces), 0) * faces
        points += np.float32(step) * faces
        values = trace(points, normalize(normals if step > 0 else -normals))
        return values.reshape(len(values), *indices.shape).sum(axis=1) / np.float32(self.rays)


def _on_sphere(indices: Floats, count: int, shift: Floats, turn: Floats) -> Floats:
    """(3, n) points of a Fibonacci spiral."""
    z = (1 - (indices + shift) * (2 / count)).ravel()
    angle, radius = (2 * np.pi * (indices * _GOLDEN + turn)).ravel(), np.sqrt(np.maximum(1 - z * z, 0))
    return np.stack([radius * np.cos(angle), radius * np.sin(angle), z])
