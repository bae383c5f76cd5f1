#!/usr/bin/env python3
"""Sets up what is needed, then runs the demo, the tests, the benchmarks or the build."""

from __future__ import annotations

import argparse
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT))

from tools import environment, real_blender, wine  # noqa: E402

COMMANDS = {
    "demo": "bake a map and draw the lighting models, into out/",
    "test": "run ruff, mypy, import-linter and pytest; further arguments go to pytest",
    "bench": "time the add-on beside Blender's own tools; further arguments name the cases",
    "build": "make the extension zips, in out/",
    "samples": "build the sample files in blend_samples/ again, with Blender 4.2",
    "gallery": "draw the gallery in docs/pictures/ again",
}


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=__doc__)
    commands = parser.add_subparsers(dest="command", required=True)
    for name, description in COMMANDS.items():
        command = commands.add_parser(name, help=description, description=description, allow_abbrev=False)
        command.add_argument(
            "--bpy", choices=environment.PYTHON_FOR_BPY, help="the newest long-term release by default"
        )
        if name == "test":
            command.add_argument("--no-lint", action="store_true", help="run pytest alone")
            command.add_argument("--window", action="store_true", help="also test in a real Blender window")
            command.add_argument("--wine", action="store_true", help="test on Blender's module for Windows")
    return parser


def main() -> None:
    args, rest = make_parser().parse_known_args()
    python = environment.prepare("4.2" if args.command == "samples" else args.bpy)

    def run(*command: str | Path) -> None:
        subprocess.run(command, cwd=ROOT, env=environment.own_variables(), check=True)

    if args.command != "test":
        module = {"bench": "benchmarks", "samples": "blend_samples.build"}.get(
            args.command, f"tools.{args.command}"
        )
        run(python, "-m", module, *rest)
        return
    if not args.no_lint:
        run(python, "-m", "ruff", "check")
        run(python, "-m", "ruff", "format", "--check")
        run(python, "-m", "tools.stubs")
        run(python, "-m", "mypy")
        run(python.with_name("lint-imports"))
    if args.wine:
        wine.prepare(python)
        run(python, "-m", "tools.build")  # it fetches the wheels, and the Python for Windows has no pip
        wine.run_python(["-m", "pytest", *rest])
        return
    if args.window:
        real_blender.prepare()
    run(python, "-m", "pytest", "--window" if args.window else "--numprocesses=2", *rest)


if __name__ == "__main__":
    try:
        main()
    except subprocess.CalledProcessError as failure:
        sys.exit(f"Failed with exit code {failure.returncode}: {' '.join(map(str, failure.cmd))}")
