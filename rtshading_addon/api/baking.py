"""Bakes maps."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from ..baking.baker import Result
from ..baking.files.encoding import Encoding
from ..baking.settings import Settings
from ..baking.steps import Progress, finish
from ..blender.bake.pairs import bake_sources
from ..blender.bake.source import make_source
from ..core.errors import Error
from ..core.names import match_names

__all__ = ["Progress", "Result", "Settings", "bake", "bake_atlas", "match_names"]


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
