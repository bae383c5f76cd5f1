"""Starts the second Blender, and waits for its answers without blocking."""

import atexit
import json
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import bpy

from ....baking.steps import Progress, Steps, step_seconds
from ....core.errors import Error
from ... import events

_PACKAGE = Path(__file__).parents[3]
# Under a name of its own, because an extension's name means nothing to a Blender with factory settings.
_START = f"""
import importlib, importlib.util, sys
spec = importlib.util.spec_from_file_location("rtshading_guest", {str(_PACKAGE / "__init__.py")!a})
sys.modules[spec.name] = importlib.util.module_from_spec(spec)
importlib.import_module(spec.name + ".blender.materials.cycles.guest").serve()
"""
_idle: list["Guest"] = []  # one at most: starting takes a second or two


class Guest:
    """It ends by itself when this process does, as its input then closes."""

    def __init__(self) -> None:
        self.folder = Path(tempfile.mkdtemp(prefix="rtshading-"))
        self._is_busy = False
        try:
            with (self.folder / "log").open("wb") as log:
                self._process = subprocess.Popen(
                    _command(),
                    stdin=subprocess.PIPE,
                    stdout=log,
                    stderr=log,
                    creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
                )
        except OSError as failure:
            shutil.rmtree(self.folder, ignore_errors=True)
            raise Error(f"Cannot start a second Blender, to evaluate the nodes: {failure}.") from None

    @classmethod
    def take(cls) -> "Guest":
        if _idle and _idle[0]._process.poll() is None:
            return _idle.pop()
        dismiss()
        return cls()

    def ask(self, task: str, **arguments: object) -> Steps[None]:
        """Calls the guest's function of that name. Arrays travel as files in `folder`."""
        answer, self._is_busy = self.folder / "answer", True
        self._send(task, answer, arguments)
        while not answer.exists():
            if self._process.poll() is not None:
                said = (self.folder / "log").read_text(errors="replace").strip().splitlines()[-1:]
                raise Error(f"Cycles stopped while it evaluated the nodes: {''.join(said) or 'no message'}")
            time.sleep(step_seconds.get() / 100)
            yield Progress("Evaluating the nodes with Cycles", 0)
        failure = answer.read_text(encoding="utf-8")
        answer.unlink()
        self._is_busy = False
        if failure:
            raise Error(f"Cycles could not evaluate the nodes: {failure}")

    def release(self) -> None:
        """One that is still at work is stopped."""
        if self._is_busy or _idle:
            self.end()
        else:
            self._send("forget", None, {})
            _idle.append(self)

    def end(self) -> None:
        self._process.kill()
        with suppress(OSError):
            self._process.communicate()
        for _ in range(40):  # Windows lets go of a killed process's files a moment later
            shutil.rmtree(self.folder, ignore_errors=True)
            if not self.folder.exists():
                break
            time.sleep(0.05)

    def _send(self, task: str, answer: Path | None, arguments: dict[str, object]) -> None:
        message = {"task": task, "folder": str(self.folder), "answer": answer and str(answer)}
        with suppress(OSError):  # it has ended, which `ask` and `take` notice
            self._process.stdin.write(json.dumps({**message, "arguments": arguments}).encode() + b"\n")
            self._process.stdin.flush()


def dismiss() -> None:
    while _idle:
        _idle.pop().end()


def _command() -> list[str]:
    if not bpy.app.binary_path:  # the bpy module
        own = Path(bpy.utils.resource_path("LOCAL"))  # it adds these paths itself, and they would hide it
        paths = [path for path in sys.path if not Path(path).is_relative_to(own)]
        return [sys.executable, "-c", f"import sys; sys.path[:] = {paths!a}; import bpy{_START}"]
    options = ["--background", "--factory-startup", "--disable-autoexec", "--python-exit-code", "1"]
    return [bpy.app.binary_path, *options, "--python-expr", _START]


events.on_disable.append(dismiss)
atexit.register(dismiss)
