"""Turns the selection, or a bake set, into jobs."""

from typing import Any

from ...baking.files.encoding import Encoding
from ...baking.settings import Settings
from ...core.errors import Error
from ..settings.bake_settings import active_set
from ..settings.model_holders import has_surface
from .jobs import Job
from .source import Source, make_source


def selected_highs(context: Any) -> list[Any]:
    left_out = (context.active_object, context.scene.rtshading.bake.cage)
    return [other for other in context.selected_objects if other not in left_out and has_surface(other)]


def panel_jobs(context: Any) -> list[Job]:
    """What the panel's Bake button would do."""
    if context.scene.rtshading.bake_source == "SELECTION":
        return [selection_job(context)]
    if bake_set := active_set(context):
        return set_jobs(bake_set)
    raise Error("There is no bake set. Add one with the + beside the list.")


def selection_job(context: Any, cage: Any = None, **changes: Any) -> Job:
    """`changes` replace fields of the panel's settings."""
    stored = context.scene.rtshading.bake
    source = _source(stored, context.active_object, selected_highs(context), cage or stored.cage)
    return _job(stored, source.low.name, [source], stored.plain(**changes))


def set_jobs(bake_set: Any) -> list[Job]:
    if not bake_set.pairs:
        raise Error(f'Bake set "{bake_set.name}" has no pairs. Add the selection, or match by name.')
    stored, sources = bake_set.settings, []
    for pair in bake_set.pairs:
        highs = [entry.object for entry in pair.highs]
        for member in (pair.low, *highs):
            # Deleting an object in the viewport only takes it out of the scene, while a set points to it.
            if member is None or not member.users_collection:
                name = f'"{member.name}"' if member else "An object"
                raise Error(
                    f'{name} of bake set "{bake_set.name}" was deleted. Remove its pair, or match again.'
                )
        sources.append(_source(stored, pair.low, highs, pair.cage, lenient=len(bake_set.pairs) > 1))
    if bake_set.atlas:
        return [_job(stored, bake_set.name, sources, stored.plain())]
    return [_job(stored, source.low.name, [source], stored.plain()) for source in sources]


def _source(stored: Any, low: Any, highs: list[Any], cage: Any, *, lenient: bool = False) -> Source:
    groups = {
        "distance_group": stored.distance_group,
        "deskew_group": stored.deskew_group if stored.deskew else "",
    }
    if lenient:  # of many lows, only those that need it have the group painted
        groups = {key: name for key, name in groups.items() if name in low.vertex_groups}
    return make_source(low, highs, cage, uv_map=stored.uv_map, **groups)


def _job(stored: Any, name: str, sources: list[Source], settings: Settings) -> Job:
    # Only in tangent space does blue keep one sign.
    encoding = Encoding(stored.format, stored.dither, stored.two_channel and settings.space == "TANGENT")
    return Job(name, tuple(sources), settings, encoding, stored.output_folder(), stored.wire)
