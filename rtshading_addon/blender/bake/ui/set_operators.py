"""The operators that edit bake sets and packings."""

from collections.abc import Iterable
from typing import cast

import bpy
from bpy.props import IntProperty

from ....core.names import match_names
from ...settings.bake_settings import BakeSet, active_set, panel_settings
from ...settings.model_holders import has_surface
from ...types import Context, Object, OperatorResult
from ...ui.refusing import RefusingOperator


def _add_set(context: Context) -> BakeSet:
    stored = context.scene.rtshading
    taken = stored.bake_sets.keys()
    bake_set = stored.bake_sets.add()
    bake_set.name = next(
        name for number in range(1, len(taken) + 2) if (name := f"Set {number}") not in taken
    )
    bake_set.settings.copy_from(stored.bake)
    stored.active_bake_set, stored.bake_source = len(stored.bake_sets) - 1, "SETS"
    return bake_set


def _put_pair(bake_set: BakeSet, low: Object, highs: Iterable[Object], cage: Object | None) -> None:
    """A low mesh has one pair in a set: putting it again replaces its highs."""
    pair = next((pair for pair in bake_set.pairs if pair.low == low), None) or bake_set.pairs.add()
    pair.low, pair.cage = low, cage or pair.cage
    pair.highs.clear()
    for high in highs:
        pair.highs.add().object = high


class _Edit:
    bl_options = {"UNDO"}


class RTSHADING_OT_add_bake_set(_Edit, bpy.types.Operator):
    """Add an empty bake set, with the settings of the Selection tab"""

    bl_idname = "rtshading.add_bake_set"
    bl_label = "Add Bake Set"

    def execute(self, context: Context) -> OperatorResult:
        _add_set(context)
        return {"FINISHED"}


class RTSHADING_OT_remove_bake_set(_Edit, bpy.types.Operator):
    """Remove the bake set. Its objects and maps stay"""

    bl_idname = "rtshading.remove_bake_set"
    bl_label = "Remove Bake Set"

    @classmethod
    def poll(cls, context: Context) -> bool:
        return active_set(context) is not None

    def execute(self, context: Context) -> OperatorResult:
        stored = context.scene.rtshading
        stored.bake_sets.remove(stored.active_bake_set)
        stored.active_bake_set = min(stored.active_bake_set, len(stored.bake_sets) - 1)
        return {"FINISHED"}


class RTSHADING_OT_add_pair(_Edit, RefusingOperator, bpy.types.Operator):
    """Add the active object as a low mesh, and the other selected ones as its high meshes"""

    bl_idname = "rtshading.add_pair"
    bl_label = "Add Selection"

    def run(self, context: Context) -> None:
        from ..requests import selected_highs
        from ..source import make_source

        low, highs = context.active_object, selected_highs(context)
        make_source(low, highs)
        _put_pair(active_set(context) or _add_set(context), low, highs, None)


class RTSHADING_OT_remove_pair(_Edit, bpy.types.Operator):
    """Take the pair out of the bake set"""

    bl_idname = "rtshading.remove_pair"
    bl_label = "Remove Pair"

    @classmethod
    def poll(cls, context: Context) -> bool:
        bake_set = active_set(context)
        return bake_set is not None and bake_set.active_pair < len(bake_set.pairs)

    def execute(self, context: Context) -> OperatorResult:
        bake_set = active_set(context)
        bake_set.pairs.remove(bake_set.active_pair)
        bake_set.active_pair = min(bake_set.active_pair, len(bake_set.pairs) - 1)
        return {"FINISHED"}


class RTSHADING_OT_match_pairs(_Edit, bpy.types.Operator):
    """Pair objects by name, as door_low with door_high, or door_lp with door_hp.
    With several objects selected, only their pairs are added"""

    bl_idname = "rtshading.match_pairs"
    bl_label = "Match by Name"

    def execute(self, context: Context) -> OperatorResult:
        objects = {
            member.name: cast(Object, member) for member in context.scene.objects if has_surface(member)
        }
        matches, unmatched = match_names(objects)
        if len(selected := {member.name for member in context.selected_objects}) > 1:
            matches = [match for match in matches if selected & {match.low, *match.highs}]
            unmatched = [name for name in unmatched if name in selected]
        if not matches:
            self.report({"ERROR"}, "No names match. Name the objects like door_low and door_high.")
            return {"CANCELLED"}

        bake_set = active_set(context) or _add_set(context)
        for match in matches:
            highs = [objects[name] for name in match.highs]
            _put_pair(bake_set, objects[match.low], highs, objects[match.cage] if match.cage else None)
        bake_set.unmatched = "\n".join(unmatched)
        self.report({"INFO"}, f"Matched {len(matches)} pair(s)")
        if unmatched:
            self.report({"WARNING"}, f"No partner: {', '.join(unmatched)}")
        return {"FINISHED"}


class _PackingEdit(_Edit):
    @classmethod
    def poll(cls, context: Context) -> bool:
        return panel_settings(context) is not None


class RTSHADING_OT_add_packing(_PackingEdit, bpy.types.Operator):
    """Add a file that holds a map of your choice in each channel"""

    bl_idname = "rtshading.add_packing"
    bl_label = "Add Packing"

    def execute(self, context: Context) -> OperatorResult:
        packings = panel_settings(context).packings
        names = ("packed", *(f"packed{number + 2}" for number in range(len(packings))))
        name = next(name for name in names if name not in packings)
        packings.add().name = name
        return {"FINISHED"}


class RTSHADING_OT_remove_packing(_PackingEdit, bpy.types.Operator):
    """Remove this packing"""

    bl_idname = "rtshading.remove_packing"
    bl_label = "Remove Packing"

    index: IntProperty(name="Index", description="Of the packing", min=0)

    def execute(self, context: Context) -> OperatorResult:
        packings = panel_settings(context).packings
        if self.index >= len(packings):
            return {"CANCELLED"}
        packings.remove(self.index)
        return {"FINISHED"}


CLASSES = (
    RTSHADING_OT_add_packing,
    RTSHADING_OT_remove_packing,
    RTSHADING_OT_add_bake_set,
    RTSHADING_OT_remove_bake_set,
    RTSHADING_OT_add_pair,
    RTSHADING_OT_remove_pair,
    RTSHADING_OT_match_pairs,
)
