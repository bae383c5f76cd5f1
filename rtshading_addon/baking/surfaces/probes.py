"""An even scatter of points over triangles: for finding distances, and for checking the result."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ...core.arrays import Floats, Ints, ramps
from ...core.sampling import scattered
from .samples import Samples


@dataclass(frozen=True)
class Probes:
    """Each triangle is cut into equal cells, with one probe somewhere in each."""

    samples: Samples
    cells: Floats  # (probes, 3, 2): each cell's corners, as weights like a sample's
    areas: Floats


def scatter(areas: Floats, about: int) -> Probes:
    """Over triangles of these areas. The probes are in the triangles' order, and each has some."""
    cuts = cuts_for(areas, about)
    counts = cuts**2
    triangles = np.arange(len(areas), dtype=np.int32).repeat(counts)
    # A finer cut begins with the cells of a coarser one, so one pattern serves all.
    cells = np.divide(_cells(int(cuts.max()))[ramps(counts)], cuts[triangles, None, None], dtype=np.float32)

    a, b = scattered(np.arange(len(cells)))
    folded = a + b > 1
    a, b = np.where(folded, 1 - a, a), np.where(folded, 1 - b, b)
    first, second, third = cells.transpose(1, 2, 0)
    u, v = first + a * (second - first) + b * (third - first)
    return Probes(Samples(triangles, u, v), cells, (areas / counts)[triangles])


def cuts_for(areas: Floats, about: int) -> Ints:
    """Along each triangle's side."""
    return np.ceil(np.sqrt(areas * (about / areas.sum()))).clip(1, None).astype(np.intp)


def cell_at(cuts: Ints, u: Floats, v: Floats) -> Ints:
    """Which of its triangle's cells each point is in."""
    strip = ((u + v) * cuts).astype(np.intp).clip(0, cuts - 1)
    along_u, along_v = ((weights * cuts).astype(np.intp) for weights in (u, v))
    return strip**2 + (strip + along_v - along_u).clip(0, 2 * strip)


@lru_cache(maxsize=4)
def _cells(cuts: int) -> Floats:
    """Strip by strip away from the first corner, in units of a cell's side."""
    counts = 2 * np.arange(cuts) + 1
    strip = np.arange(cuts).repeat(counts)
    place, inverted = np.divmod(ramps(counts), 2)
    anchor = np.stack([strip - place, place], axis=1)
    shapes = np.array([[(0, 0), (1, 0), (0, 1)], [(0, 0), (0, 1), (-1, 1)]])
    return (anchor[:, None] + shapes[inverted]).astype(np.float32)
