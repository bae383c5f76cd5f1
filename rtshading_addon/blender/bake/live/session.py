"""Live Bake's switch, and the timer that gives it short turns between Blender's own."""

import time
import traceback

import bpy

from ....baking.steps import Progress, step_seconds
from ....core.errors import Error
from ....core.memory import within_memory
from ... import events
from ...types import Context
from ...ui.redraw import Pace, redraw_viewports
from ...ui.stepped_operator import SteppedOperator
from .follower import Follower
from .watch import Choice

_TURN_SECONDS = 0.015  # and then the step that is under way ends
_IDLE_SECONDS = 0.02
_REDRAW_SECONDS = 0.3  # while refining


class Session:
    """Nothing of it is stored in the file."""

    def __init__(self) -> None:
        self.choice: Choice | None = None
        self.followers: list[Follower] = []
        self.error = ""
        self._refusal = ""  # of the settings, as against a failure while baking
        self._pace = Pace(_REDRAW_SECONDS)

    @property
    def progress(self) -> Progress | None:
        return next((each.progress for each in self.followers if each.progress), None)

    @property
    def is_busy(self) -> bool:
        return any(each.is_busy for each in self.followers)

    def start(self, context: Context) -> None:
        choice = Choice(context)
        jobs = choice.jobs()
        self.stop()
        self.choice, self.followers = choice, [Follower(job) for job in jobs]
        bpy.app.timers.register(_on_timer)

    def stop(self) -> None:
        if bpy.app.timers.is_registered(_on_timer):
            bpy.app.timers.unregister(_on_timer)
        self._keep(0)
        self.choice, self.error, self._refusal = None, "", ""

    def take_turn(self) -> bool:
        """False if there was nothing to do. A failure shows in the panel, and waits for the next change."""
        if self.choice is None or SteppedOperator.running:
            return False
        before, started, has_worked = self._looks(), time.monotonic(), False
        token = step_seconds.set(_TURN_SECONDS)
        try:
            has_worked = self._follow_settings(self.choice) and self._work()
        except Exception as failure:  # Blender would end the timer
            self.error = (
                str(failure) if isinstance(failure, Error) else f"{type(failure).__name__}: {failure}"
            )
            if not isinstance(failure, Error):
                traceback.print_exc()
        finally:
            step_seconds.reset(token)
        if self._looks() != before or (has_worked and self._pace.is_due_after(time.monotonic() - started)):
            redraw_viewports()
        return has_worked

    def _follow_settings(self, choice: Choice) -> bool:
        try:
            jobs = choice.jobs()
        except Error as refusal:
            self.error = self._refusal = str(refusal)
            return False
        if self._refusal:
            self.error = self._refusal = ""
        self._keep(len(jobs))
        self.followers += map(Follower, jobs[len(self.followers) :])
        for follower, job in zip(self.followers, jobs, strict=True):
            follower.follow(job)
        return True

    @within_memory()
    def _work(self) -> bool:
        bpy.context.evaluated_depsgraph_get()  # so that the watches hear of all changes so far
        deadline, revisions, has_worked = time.monotonic() + _TURN_SECONDS, self.revisions(), False
        # Those with a coarse pass to do go first.
        while any(each.step() for each in sorted(self.followers, key=lambda each: each.is_refining)):
            has_worked = True
            if self.revisions() != revisions:
                self.error = ""
                break
            if time.monotonic() > deadline:
                break
        return has_worked

    def revisions(self) -> list[object]:
        """Another after each coarse pass."""
        return [(sheet, sheet.revision) for each in self.followers for sheet in each.bake.sheets]

    def _looks(self) -> object:
        return self.revisions(), self.error, self.progress is None

    def _keep(self, count: int) -> None:
        while len(self.followers) > count:
            self.followers.pop().close()


def _on_timer() -> float:
    return 0.001 if session.take_turn() else _IDLE_SECONDS


session = Session()
events.on_file_close.append(session.stop)
