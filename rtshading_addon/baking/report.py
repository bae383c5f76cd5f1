"""What a bake says about itself."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from .check import Check
from .maps.tiles import Tile
from .rays.projection import Projector
from .texels.raster import signed_areas


@dataclass(frozen=True)
class Report:
    texels: int  # covered by UV triangles
    missed: int
    overlapped: int
    faces_without_uv_area: int
    faces_without_area: int
    faces_outside: int  # of the baked tiles
    front: tuple[float, float]  # the least and the most that was searched
    back: tuple[float, float]
    mean_angle: float | None  # degrees between the high mesh and the map as decoded; None with no normal map
    worst_angle: float | None
    notes: tuple[str, ...] = ()

    def summary(self) -> list[str]:
        lines = [f"Texels: {self.texels:,}", f"Missed: {self.missed:,}", f"Overlapping: {self.overlapped:,}"]
        if self.mean_angle is not None:
            lines.append(f"Error: {self.mean_angle:.2f}° mean, {self.worst_angle:.1f}° worst")
        return lines + describe_reach(self.front, self.back)

    def warnings(self) -> list[str]:
        mostly = self.missed > self.texels / 2
        remedy = (
            "Check that both meshes' faces point outwards" if mostly else "Look for holes in the high mesh"
        )
        counted = (
            (self.missed, f"texels missed and show the nearest surface. {remedy}, or search further"),
            (
                self.overlapped,
                "texels have overlapping UVs, and one face won. Move copies by 1 in U, or unwrap",
            ),
            (self.faces_without_uv_area, "faces have no UV area, and got no texels. Unwrap them"),
            (
                self.faces_without_area,
                "faces have no area. Mesh > Clean Up > Degenerate Dissolve removes them",
            ),
            (self.faces_outside, "faces have UVs outside the baked tiles, and were left out"),
        )
        return [*(f"{count:,} {text}" for count, text in counted if count), *self.notes]


def describe_reach(front: tuple[float, float], back: tuple[float, float]) -> list[str]:
    def span(least: float, most: float) -> str:
        return " to ".join(dict.fromkeys((f"{least:.3g}", f"{most:.3g}")))

    return [f"Front: {span(*front)}", f"Back: {span(*back)}"]


def reach_ranges(projectors: Sequence[Projector]) -> tuple[tuple[float, float], tuple[float, float]]:
    front, back = np.concatenate([projector.reach.reshape(-1, 2) for projector in projectors]).T
    return (float(front.min()), float(front.max())), (float(back.min()), float(back.max()))


def make_report(
    projectors: Sequence[Projector],
    tiles: Iterable[Tile],
    checks: Sequence[Check] | None,
    faces_outside: int,
    notes: Sequence[str],
) -> Report:
    """`checks` is None where there is no normal map to check."""
    texels, missed, overlapped = np.sum(
        [[np.count_nonzero(mask) for mask in (tile.covered, tile.missed, tile.overlapped)] for tile in tiles],
        axis=0,
    ).tolist()
    lows = [projector.low for projector in projectors]
    mean = worst = None
    if checks:
        degrees = np.concatenate([check.degrees for check in checks])
        areas = np.concatenate([check.probes.areas for check in checks])
        mean, worst = float(np.average(degrees, weights=areas)), float(degrees[areas > 0].max())
    front, back = reach_ranges(projectors)
    return Report(
        texels=texels,
        missed=missed,
        overlapped=overlapped,
        faces_without_uv_area=sum(
            int((~(np.bincount(low.part.faces, np.abs(signed_areas(low.uv))) > 1e-15)).sum()) for low in lows
        ),
        faces_without_area=sum(
            int((np.bincount(low.part.faces, low.areas) <= 1e-14 * low.size**2).sum()) for low in lows
        ),
        faces_outside=faces_outside,
        front=front,
        back=back,
        mean_angle=mean,
        worst_angle=worst,
        notes=tuple(notes),
    )
