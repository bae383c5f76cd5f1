"""Points on the low mesh, and what is interpolated at them."""

from dataclasses import dataclass

import numpy as np

from ...core.arrays import Floats, Ints
from ..parallel import remembered
from ..vectors import picked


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
        return picked(per_triangle, self._indices)

    def interpolate(self, values: Floats) -> Floats:
        """(channels, n) from a `table`."""
        result = self.spread(values[0])
        for channel, *edges in zip(
            result, values[1], values[2], strict=True
        ):  # so that it stays in the cache
            for edge, weights in zip(edges, (self.u, self.v), strict=True):
                along = self.spread(edge)
                along *= weights
                channel += along
        return result

    @remembered
    def _indices(self) -> Ints:
        return self.triangle.astype(np.intp)
