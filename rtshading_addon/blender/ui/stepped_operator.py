"""An operator that blocks when executed, and shows progress and listens for Esc when invoked."""

import time
from typing import Any, ClassVar

from ...baking.steps import Progress, Steps, finish
from ...core.errors import Error
from .redraw import redraw_viewports

_WORK_SECONDS = 0.1  # before Blender gets its turn
_REDRAW_SECONDS = 0.5  # each redraw takes time from the bake
_OUT_OF_MEMORY = "The machine ran out of memory. Lower the size, or bake fewer maps at a time."


class SteppedOperator:
    running: ClassVar[Progress | None] = None  # one at a time: they would only share the cores
    report: Any

    def steps(self, context: Any) -> Steps[Any]:
        raise NotImplementedError

    def finished(self, context: Any, result: Any) -> None:
        raise NotImplementedError

    @classmethod
    def poll(cls, context: Any) -> bool:
        return SteppedOperator.running is None

    def execute(self, context: Any) -> Any:
        try:
            self.finished(context, finish(self.steps(context)))
        except (Error, MemoryError) as refusal:
            return self._refuse(refusal)
        return {"FINISHED"}

    def invoke(self, context: Any, event: Any) -> Any:
        try:
            self._steps = self.steps(context)
            SteppedOperator.running = next(self._steps)
        except (Error, MemoryError) as refusal:
            return self._refuse(refusal)
        self._shown = 0.0
        self._timer = context.window_manager.event_timer_add(0.001, window=context.window)
        context.window_manager.modal_handler_add(self)
        return {"RUNNING_MODAL"}

    def modal(self, context: Any, event: Any) -> Any:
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
        except (Error, MemoryError) as refusal:
            self.cancel(context)
            return self._refuse(refusal)
        except BaseException:
            self.cancel(context)
            raise
        return {"PASS_THROUGH"}

    def cancel(self, context: Any) -> None:
        """Blender calls this too, when the file or the window closes."""
        self._steps.close()
        SteppedOperator.running = None
        context.window_manager.event_timer_remove(self._timer)
        if context.workspace:
            context.workspace.status_text_set(None)
        redraw_viewports()

    def _work(self, context: Any) -> None:
        deadline = time.monotonic() + _WORK_SECONDS
        progress = next(self._steps)
        while time.monotonic() < deadline:
            progress = next(self._steps)
        SteppedOperator.running = progress
        if time.monotonic() > self._shown + _REDRAW_SECONDS:
            self._shown = time.monotonic()
            context.workspace.status_text_set(f"{progress.stage}: {progress.fraction:.0%}. Esc cancels")
            redraw_viewports("UI")

    def _refuse(self, refusal: Exception) -> Any:
        self.report({"ERROR"}, str(refusal) if isinstance(refusal, Error) else _OUT_OF_MEMORY)
        return {"CANCELLED"}
