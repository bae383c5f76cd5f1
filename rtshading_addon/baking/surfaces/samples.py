"""Points on the low mesh, and what is interpolated at them."""

from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats, Ints
from ..parallel import remembered


def table(corner_values: Floats) -> Floats:
    """(triangles, 3, channels) as `Samples.interpolate` wants it: the first corner and two edges."""
    first, second, third = corner_values.transpose(1, 2, 0)
    return np.ascontiguousarray([first, second - first, third - first], np.float32)


@dataclass(frozen=True, eq=False)
class Samples:
    triangle: Ints
    u: Floats  # weight of the triangle's second corner
    v: Floats  # and of its third

    def __len__(self) -> int:
        return len(self.triangle)

    def __getitem__(self, chosen: Ints | slice) -> "Samples":
        return Samples(self.triangle[chosen], self.u[chosen], self.v[chosen])

    def spread(self, per_triangle: np.ndarray) -> np.ndarray:
        """Each sample's entry along the last axis."""
        # Neighbours share a triangle, and repeating a run is several times quicker than indexing.
        triangles, counts = self._runs
        return per_triangle[..., triangles].repeat(counts, axis=-1)

    def interpolate(self, values: Floats) -> Floats:
        """(channels, n) from a `table`."""
        first, along_u, along_v = self.spread(values)
        along_u *= self.u
        along_v *= self.v
        return first + along_u + along_v

    @remembered
    def _runs(self) -> tuple[Ints, Ints]:
        starts = np.flatnonzero(np.diff(self.triangle, prepend=np.int32(-1)))
        return self.triangle[starts], np.diff(starts, append=len(self))
