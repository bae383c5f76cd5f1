"""Which objects Live Bake works on, and which of them Blender has changed."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import cast

import bpy
from bpy.types import Depsgraph, Image, Material, NodeTree

from ...events import UNDOS, UPDATES
from ...handles import Handle
from ...revisions import tells_of_changes
from ...types import Context
from ..jobs import Job
from ..requests import active_low, panel_jobs, selected_highs


class Choice:
    """The selection as it was, as the user goes on to select the cage, or to hide the high meshes."""

    def __init__(self, context: Context) -> None:
        low = active_low(context)
        self._low, self._highs = low and Handle.of(low), [Handle.of(high) for high in selected_highs(context)]

    @contextmanager
    def selected(self) -> Iterator[Context]:
        by_selection = cast(Context, bpy.context).scene.rtshading.bake_source == "SELECTION"
        low, highs = (
            (self._low and self._low.get(), [high.get() for high in self._highs])
            if by_selection
            else (None, [])
        )
        with bpy.context.temp_override(active_object=low, selected_objects=highs):
            yield cast(Context, bpy.context)

    def jobs(self) -> list[Job]:
        with self.selected() as context:
            return panel_jobs(context)


class Watch:
    """Of one job."""

    def __init__(self, job: Job) -> None:
        self.is_touched = True
        self.highs_touched_at: float | None = 0.0  # None while they are as they were read
        self._is_deaf = False
        self.follow(job)
        for event, handler in self._handlers():
            event.append(handler)

    def follow(self, job: Job) -> None:
        sources = job.sources
        self._lows = {each.uid for source in sources for each in (source.low, source.cage) if each}
        self._highs = {
            each.uid for source in sources for each in (*(source.highs or [source.low]), *source.occluders)
        }

    def close(self) -> None:
        for event, handler in self._handlers():
            if handler in event:
                event.remove(handler)

    @contextmanager
    def deaf(self) -> Iterator[None]:
        """Reading a mesh makes Blender evaluate it, which is no change."""
        self._is_deaf = True
        try:
            yield
        finally:
            bpy.context.evaluated_depsgraph_get()
            self._is_deaf = False

    def touch_highs(self, *_: object) -> None:
        self.is_touched, self.highs_touched_at = True, time.monotonic()

    def _note(self, scene: bpy.types.Scene, depsgraph: Depsgraph) -> None:
        for update in depsgraph.updates if tells_of_changes(depsgraph) and not self._is_deaf else ():
            changed = update.id.original
            has_moved = update.is_updated_geometry or update.is_updated_transform
            if isinstance(changed, Material | NodeTree | Image) or (
                changed.session_uid in self._highs and (has_moved or getattr(changed, "mode", "") == "SCULPT")
            ):
                self.touch_highs()
            elif changed.session_uid in self._lows and has_moved:
                self.is_touched = True

    def _handlers(self) -> list[tuple[list[object], object]]:
        handlers = ((UPDATES, self._note), (UNDOS, self.touch_highs))
        return [(getattr(bpy.app.handlers, name), handler) for names, handler in handlers for name in names]
