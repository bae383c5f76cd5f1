"""What a bake says about itself."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from .check import Check
from .layout import Layout, do_materials_overlap
from .maps.tiles import Tile
from .misfit import Fit, Misfit
from .rays.projection import Projector
from .texels.raster import signed_areas

_NO_CAUSE = (
    "Check that it lies on the low mesh, and that both meshes' faces point outwards, or search further. "
    "If it is to cover only part of a card, bake Alpha too"
)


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
    failure: Misfit | None = None  # the maps are of no use; there is then no error figure
    materials_overlap: bool = False  # in UV space, so each needs a texture set of its own
    faces_cut: int = 0  # that reach from a baked tile into one that is not

    def summary(self) -> list[str]:
        lines = [f"Texels: {self.texels:,}", f"Missed: {self.missed:,}", f"Overlapping: {self.overlapped:,}"]
        if self.mean_angle is not None:
            lines.append(f"Error: {self.mean_angle:.2f}° mean, {self.worst_angle:.1f}° worst")
        return [*["The bake failed"] * bool(self.failure), *lines, *describe_reach(self.front, self.back)]

    def warnings(self) -> list[str]:
        untangle = "Materials share that space: turn on Texture Sets"
        untangle = untangle if self.materials_overlap else "Move copies by -1 in U, or unwrap"
        counted = (
            (
                0 if self.failure else self.missed,
                "texels missed and show the nearest surface. Look for holes in the high mesh, "
                "or search further",
            ),
            (self.overlapped, f"texels have overlapping UVs, and one face won. {untangle}"),
            (self.faces_without_uv_area, "faces have no UV area, and got no texels. Unwrap them"),
            (
                self.faces_without_area,
                "faces have no area. Mesh > Clean Up > Degenerate Dissolve removes them",
            ),
            (self.faces_outside, "faces have UVs outside the baked tiles, and were left out"),
            (
                self.faces_cut,
                "faces reach beyond the baked UV tiles, and are cut off. Scale the UVs into 0 to 1",
            ),
        )
        failure = [self.failure.text] if self.failure else []
        return [*failure, *(f"{count:,} {text}" for count, text in counted if count), *self.notes]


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
    layouts: Sequence[Layout],
    notes: Sequence[str],
    failure: Misfit | None,
) -> Report:
    """`checks` is None where there is no normal map to check."""
    texels, missed, overlapped = np.sum(
        [[np.count_nonzero(mask) for mask in (tile.covered, tile.missed, tile.overlapped)] for tile in tiles],
        axis=0,
    ).tolist()
    lows = [projector.low for projector in projectors]
    mean = worst = None
    if checks and not failure:
        degrees = np.concatenate([check.degrees for check in checks])
        areas = np.concatenate([check.probes.areas for check in checks])
        mean, worst = float(np.average(degrees, weights=areas)), float(degrees[areas > 0].max())
    front, back = reach_ranges(projectors)
    may_share = bool(layouts[0].members.all())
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
        faces_outside=sum(layout.faces_outside for layout in layouts),
        front=front,
        back=back,
        mean_angle=mean,
        worst_angle=worst,
        notes=tuple(dict.fromkeys(notes)),
        failure=failure,
        materials_overlap=may_share and overlapped > 0 and do_materials_overlap([low.part for low in lows]),
        faces_cut=sum(layout.faces_cut for layout in layouts),
    )


def diagnose(
    projectors: Sequence[Projector], tiles: Sequence[Tile], checks: Sequence[Check]
) -> tuple[Misfit | None, list[str]]:
    """Why the bake failed, if it did, and notes on the pairs that fit badly in one that did not."""
    texels, missed = np.sum(
        [(np.count_nonzero(t.covered), np.count_nonzero(t.missed)) for t in tiles], axis=0
    )
    is_clear = all("ALPHA" in tile.maps and not tile.maps["ALPHA"][tile.covered].any() for tile in tiles)
    misfits = []
    for pair, (projector, check) in enumerate(zip(projectors, checks, strict=True)):
        if projector.sees_through:  # or it is its own high mesh
            fit = Fit(projector.low, projector.high, pair)
            is_suspect = is_clear or np.average(check.missed, weights=check.probes.areas) > 0.1
            if misfit := fit.flipped() or (is_suspect and fit.misplaced()):
                misfits.append((check.probes.areas.sum(), misfit))
    misfits.sort(key=lambda each: -each[0])
    flipped = sum(area for area, misfit in misfits if misfit.cause == "FLIPPED")
    if missed > texels / 2:
        symptom = f"{missed / texels:.0%} of the texels missed the high mesh"
    elif flipped > sum(check.probes.areas.sum() for check in checks) / 2:
        symptom = "the rays passed through the high mesh"
    elif is_clear and texels:
        symptom = "no texel sees anything but clear space"
    else:
        return None, [misfit.text for _, misfit in misfits]
    found, *others = [misfit for _, misfit in misfits] or [Misfit("UNKNOWN", _NO_CAUSE)]
    return replace(found, text=f"The bake failed: {symptom}. {found.text}"), [each.text for each in others]
