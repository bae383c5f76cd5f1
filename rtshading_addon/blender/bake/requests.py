"""Turns the selection, or a bake set, into jobs."""

from collections.abc import Sequence
from typing import cast

from ...baking.files.encoding import Encoding
from ...baking.settings import Settings
from ...core.errors import Error
from ..read.stand_ins import subdividers
from ..settings.bake_settings import BakeSet, BakeSettings, active_set
from ..settings.model_holders import has_surface
from ..types import Context, Object
from . import history
from .jobs import Job
from .source import Source, make_source


def active_low(context: Context) -> Object | None:
    """Also while it is hidden, to show its high meshes."""
    return cast(Object | None, context.active_object or context.view_layer.objects.active)


def selected_highs(context: Context) -> list[Object]:
    """With the low mesh selected alone, those that it was last baked from."""
    low = active_low(context)
    left_out = (low, context.scene.rtshading.bake.cage)
    highs = [other for other in context.selected_objects if other not in left_out and has_surface(other)]
    if highs or low is None or (subdividers(low) and low.visible_get() and history.shows_high(low)):
        return highs
    return history.highs_of(low)


def panel_lows(context: Context) -> list[Object]:
    if context.scene.rtshading.bake_source == "SELECTION":
        lows = [active_low(context)]
    else:
        lows = [pair.low for pair in getattr(active_set(context), "pairs", ())]
    return [low for low in lows if low and low.type == "MESH"]


def panel_jobs(context: Context) -> list[Job]:
    """What the panel's Bake button would do."""
    if context.scene.rtshading.bake_source == "SELECTION":
        return [selection_job(context)]
    if bake_set := active_set(context):
        return set_jobs(bake_set)
    raise Error("There is no bake set. Add one with the + beside the list.")


def selection_job(context: Context, cage: Object | None = None, **changes: object) -> Job:
    """`changes` replace fields of the panel's settings."""
    stored = context.scene.rtshading.bake
    source = _source(stored, active_low(context), selected_highs(context), cage or stored.cage)
    return _job(stored, source.low.name, [source], stored.plain(**changes))


def set_jobs(bake_set: BakeSet) -> list[Job]:
    if not bake_set.pairs:
        raise Error(f'Bake set "{bake_set.name}" has no pairs. Add the selection, or match by name.')
    stored, pairs = bake_set.settings, []
    for pair in bake_set.pairs:
        highs = [entry.object for entry in pair.highs]
        for member in (pair.low, *highs):
            # Deleting an object in the viewport only takes it out of the scene, while a set points to it.
            if member is None or not member.users_collection:
                name = f'"{member.name}"' if member else "An object"
                raise Error(
                    f'{name} of bake set "{bake_set.name}" was deleted. Remove its pair, or match again.'
                )
        pairs.append((pair.low, highs, pair.cage))
    # The baker sees the other parts by itself only where they share its atlas.
    parts = [high for low, highs, _ in pairs for high in highs or [low] if stored.parts_occlude]
    sources = [
        _source(stored, *pair, () if bake_set.atlas else parts, lenient=len(pairs) > 1) for pair in pairs
    ]
    if bake_set.atlas:
        return [_job(stored, bake_set.name, sources, stored.plain())]
    return [_job(stored, source.low.name, [source], stored.plain()) for source in sources]


def _source(
    stored: BakeSettings,
    low: Object | None,
    highs: list[Object],
    cage: Object | None,
    parts: Sequence[Object] = (),
    *,
    lenient: bool = False,
) -> Source:
    groups = {
        "distance_group": stored.distance_group,
        "deskew_group": stored.deskew_group if stored.deskew else "",
    }
    if lenient:  # of many lows, only those that need it have the group painted
        groups = {key: name for key, name in groups.items() if name in low.vertex_groups}
    members = stored.occluders.all_objects if stored.occluders else ()
    occluders = [*parts, *(each for each in members if not each.hide_render)]
    return make_source(low, highs, cage, uv_map=stored.uv_map, occluders=occluders, **groups)


def _job(stored: BakeSettings, name: str, sources: list[Source], settings: Settings) -> Job:
    # Only in tangent space does blue keep one sign.
    encoding = Encoding(stored.format, stored.dither, stored.two_channel and settings.space == "TANGENT")
    folder, target = stored.output_folder(), stored.plain_target()
    return Job(name, tuple(sources), settings, encoding, folder, stored.wire or settings.texture_sets, target)


def lacking_uvs(context: Context) -> list[Object]:
    """The panel's low meshes that have no UV map, not even from their modifiers."""
    bare = [low for low in panel_lows(context) if not low.data.uv_layers]
    for low in bare:
        low.data.update_tag()
    return [low for low in bare if not low.evaluated_get(context.evaluated_depsgraph_get()).data.uv_layers]
