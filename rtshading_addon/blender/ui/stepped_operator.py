"""An operator that blocks when executed, and shows progress and listens for Esc when invoked."""

import time
from collections.abc import Callable
from typing import ClassVar, cast

from bpy.types import Event, Operator

from ...baking.steps import Progress, Steps, finish
from ...core.errors import Error
from ...core.memory import within_memory
from ..types import Context, OperatorResult
from .redraw import Pace, redraw_viewports

_WORK_SECONDS = 0.1  # before Blender gets its turn
_REDRAW_SECONDS = 0.5  # each redraw takes time from the bake


class SteppedOperator:
    running: ClassVar[Progress | None] = None  # one at a time: they would only share the cores
    report: Callable[..., None]

    def steps(self, context: Context) -> Steps[object]:
        raise NotImplementedError

    def finished(self, context: Context, result: object) -> None:
        raise NotImplementedError

    @classmethod
    def poll(cls, context: Context) -> bool:
        return SteppedOperator.running is None

    def execute(self, context: Context) -> OperatorResult:
        try:
            with within_memory():
                self.finished(context, finish(self.steps(context)))
        except Error as refusal:
            return self._refuse(refusal)
        return {"FINISHED"}

    def invoke(self, context: Context, event: Event) -> OperatorResult:
        try:
            with within_memory():
                self._steps = self.steps(context)
                SteppedOperator.running = next(self._steps)
        except Error as refusal:
            return self._refuse(refusal)
        self._pace = Pace(_REDRAW_SECONDS)
        self._timer = context.window_manager.event_timer_add(0.001, window=context.window)
        context.window_manager.modal_handler_add(cast(Operator, self))
        return {"RUNNING_MODAL"}

    def modal(self, context: Context, event: Event) -> OperatorResult:
        if event.type == "ESC":
            self.cancel(context)
            self.report({"WARNING"}, "Cancelled. Nothing was changed")
            return {"CANCELLED"}
        if event.type != "TIMER":
            return {"PASS_THROUGH"}
        try:
            self._work(context)
        except StopIteration as end:
            self.cancel(context)
            self.finished(context, end.value)
            return {"FINISHED"}
        except Error as refusal:
            self.cancel(context)
            return self._refuse(refusal)
        except BaseException:
            self.cancel(context)
            raise
        return {"PASS_THROUGH"}

    def cancel(self, context: Context) -> None:
        """Blender calls this too, when the file or the window closes."""
        self._steps.close()
        SteppedOperator.running = None
        context.window_manager.event_timer_remove(self._timer)
        if context.workspace:
            context.workspace.status_text_set(None)
        redraw_viewports()

    @within_memory()
    def _work(self, context: Context) -> None:
        started = time.monotonic()
        progress = next(self._steps)
        while time.monotonic() < started + _WORK_SECONDS:
            progress = next(self._steps)
        SteppedOperator.running = progress
        if self._pace.is_due_after(time.monotonic() - started):
            context.workspace.status_text_set(f"{progress.stage}: {progress.fraction:.0%}. Esc cancels")
            redraw_viewports("UI")

    def _refuse(self, refusal: Error) -> OperatorResult:
        self.report({"ERROR"}, str(refusal))
        return {"CANCELLED"}
