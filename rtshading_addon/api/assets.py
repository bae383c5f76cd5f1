"""Turns bakes into files and game assets."""

from os import PathLike
from pathlib import Path

from ..baking.baker import Result
from ..baking.files.encoding import Encoding
from ..baking.files.outputs import outputs_of
from ..baking.steps import finish
from ..blender.files.map_files import MapFile, staging, write_maps

__all__ = ["Encoding", "MapFile", "save_maps"]


def save_maps(
    result: Result, folder: str | PathLike[str], name: str, encoding: Encoding | None = None
) -> list[MapFile]:
    """Write each map to `folder` as NAME_MAP, a 16-bit PNG by default. Either all are written, or none."""
    with staging(Path(folder)) as stage:
        return finish(write_maps(outputs_of(result.tiles), name, encoding or Encoding(), stage, Path(folder)))
