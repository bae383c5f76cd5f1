"""`rtshading doctor`."""

import argparse
import sys

from ..baking.steps import finish
from ..doctor.report import examine
from .console import stdout_to_stderr


def doctor_command(_: argparse.Namespace) -> int:
    with stdout_to_stderr():
        report = finish(examine(), lambda step: print(f"Checking: {step.stage}", file=sys.stderr, flush=True))
    print(report.text)
    return 1 if report.failed else 0
