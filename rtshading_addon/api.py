"""The public Python interface."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

from .baking.baker import Result
from .baking.files.encoding import Encoding
from .baking.files.outputs import outputs_of
from .baking.settings import Settings
from .baking.steps import Progress, finish
from .blender.bake.pairs import bake_sources
from .blender.bake.source import make_source
from .blender.draw import stills as _render
from .blender.draw.gpu_context import require_gpu_context
from .blender.files.map_files import MapFile, staging, write_maps
from .blender.lab import contact_sheet as _contact_sheet
from .blender.lab import plotting
from .blender.read.material import material_of
from .blender.settings.custom_code import trust_file
from .core.arrays import Floats
from .core.drawings.plots import Plots
from .core.errors import Error
from .core.names import match_names

__all__ = [
    "Encoding",
    "Error",
    "Plots",
    "Result",
    "bake",
    "bake_atlas",
    "contact_sheet",
    "match_names",
    "plots",
    "render",
    "save_maps",
    "trust_file",
]


def render(scene: Any, width: int, height: int, *, samples: int = 1) -> Floats:
    """The scene as it is now, through its camera: float32 (height, width, 4), scene-linear, bottom row first.

    One sample is the pixel's centre. Objects with no model are matte.
    """
    return _render.render(scene, width, height, samples)


def contact_sheet(
    scene: Any, subject: Any, across: Mapping[str, Sequence[Any]], *, size: int = 256, samples: int = 16
) -> Floats:
    """A labelled picture of one object across one or two settings, such as {"roughness": [0.1, 0.3]}."""
    _render.require_scene(scene)
    return _contact_sheet.contact_sheet(scene, subject, across, size, samples)


def plots(subject: Any, light: Sequence[float] = (0.6, 0.0, 0.8)) -> Plots:
    """The BRDF and the albedo of an object's model, from its GLSL. The normal is Z, and the tangent X."""
    require_gpu_context(getattr(subject, "name", ""))
    return plotting.plots_of(material_of(subject), tuple(light))


def bake(
    low: Any,
    highs: Iterable[Any],
    *,
    maps: Iterable[str] = ("NORMAL",),
    size: int | tuple[int, int] = 2048,
    samples: int = 4,
    space: str = "TANGENT",
    convention: str = "OPENGL",
    front: float | None = None,
    back: float | None = None,
    cage: Any = None,
    margin: int = 16,
    **options: Any,
) -> Result:
    """Bake the `highs` onto `low`. Nothing in the file changes.

    `front` and `back` are the world distances searched outside and inside the low surface; None finds
    them. `size` may be (width, height). For `options`, see `bake_atlas`.
    """
    return bake_atlas(
        [(low, highs, cage)],
        maps=maps,
        size=size,
        samples=samples,
        space=space,
        convention=convention,
        front=front,
        back=back,
        margin=margin,
        **options,
    )


def bake_atlas(
    pairs: Iterable[Sequence[Any]],
    *,
    maps: Iterable[str] = ("NORMAL",),
    size: int | tuple[int, int] = 2048,
    uv_map: str = "",
    distance_group: str = "",
    deskew_group: str = "",
    encoding: Encoding | None = None,
    progress: Callable[[Progress], None] | None = None,
    **options: Any,
) -> Result:
    """Bake each (low, highs) or (low, highs, cage) into one set of maps. A low sees only its own highs.

    With an `encoding`, the report judges the normal map as that file would hold it. `options` are the
    other fields of `Settings`: those of `bake`, and hit, deskew, udim, occlusion_rays,
    occlusion_distance and threads.
    """
    width, height = size if isinstance(size, tuple | list) and len(size) == 2 else (size, size)
    options.setdefault("deskew", bool(deskew_group))
    names = (maps,) if isinstance(maps, str) else tuple(dict.fromkeys(maps))
    settings = Settings(maps=names, width=width, height=height, **options)
    if encoding and encoding.two_channel and settings.space != "TANGENT":
        raise Error("Two-channel normals need tangent space, where blue keeps one sign. Keep all three.")
    groups = {"distance_group": distance_group, "deskew_group": deskew_group}
    sources = [make_source(*pair, uv_map=uv_map, **groups) for pair in pairs]
    if not sources:
        raise Error("There is nothing to bake. Pass at least one (low, highs) pair.")
    return finish(bake_sources(sources, settings, encoding), progress)


def save_maps(
    result: Result, folder: str | PathLike[str], name: str, encoding: Encoding | None = None
) -> list[MapFile]:
    """Write each map to `folder` as NAME_MAP, a 16-bit PNG by default. Either all are written, or none."""
    with staging(Path(folder)) as stage:
        return finish(write_maps(outputs_of(result.tiles), name, encoding or Encoding(), stage, Path(folder)))
