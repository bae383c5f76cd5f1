"""The command line: `rtshading ...`, and `blender --command rtshading ...`."""

import os
import sys
from importlib import import_module
from importlib.util import find_spec
from typing import NoReturn


def main(argv: list[str]) -> int:
    # Imported here, so that enabling the add-on does not load the command line.
    from .. import register
    from .bake import bake_command
    from .doctor import doctor_command
    from .parser import parse
    from .reduce import reduce_command
    from .render import render_command

    commands = {
        "bake": bake_command,
        "reduce": reduce_command,
        "render": render_command,
        "doctor": doctor_command,
    }
    try:
        args = parse(argv)
        register()
        return commands[args.command](args)
    except SystemExit as stop:  # from argparse
        return int(stop.code or 0)
    except KeyboardInterrupt:
        print("rtshading: interrupted. Earlier files are as they were.", file=sys.stderr)
        return 130


def run() -> NoReturn:
    if find_spec("bpy") is None:
        sys.exit("rtshading: Blender's Python module is missing. Install it with: pip install bpy")
    from .console import stdout_to_stderr

    with stdout_to_stderr():  # where OCIO is set, Blender says so as it starts
        import_module("bpy")
    code = main(sys.argv[1:])
    sys.stdout.flush()
    sys.stderr.flush()
    # On its way out the bpy module can hang, or print after the JSON: on Windows, even from here.
    os.dup2(2, 1)
    os._exit(code)
