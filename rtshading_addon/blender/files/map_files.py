"""Writes maps into a folder. Files take their real names only once all of them are whole."""

import secrets
import shutil
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import bpy

from ...baking.files.encoding import Encoding
from ...baking.files.formats import FORMATS
from ...baking.files.outputs import Output, holds, single_output
from ...baking.files.writers import WRITERS, Picture
from ...baking.kinds import MAPS, Content
from ...baking.maps.tiles import FIRST_TILE
from ...baking.steps import Progress, Steps, finish, within
from ...core.arrays import Floats
from ...core.errors import Error


@dataclass(frozen=True)
class MapFile:
    name: str
    path: Path  # with <UDIM> for the tile's number, if it has tiles
    tiles: tuple[int, ...]  # empty for a plain image
    is_srgb: bool
    is_color: bool
    span: tuple[list[float], list[float]] | None  # the values that 0 and 1 stand for, in each channel
    channels: tuple[str, ...] = ()  # of a packed file: the map that each holds, or ""

    @property
    def paths(self) -> list[Path]:
        return [self.path.with_name(self.path.name.replace("<UDIM>", str(tile))) for tile in self.tiles] or [
            self.path
        ]


@contextmanager
def staging(folder: Path) -> Iterator[Path]:
    """A folder to write in. What is in it moves to `folder` if all goes well, and is dropped if not."""
    with staging_all([folder]) as stages:
        yield stages[folder]


@contextmanager
def staging_all(folders: Iterable[Path]) -> Iterator[dict[Path, Path]]:
    """The same for several folders: all of them get their new files, or none does."""
    stages: dict[Path, Path] = {}
    try:
        for folder in dict.fromkeys(folders):
            # Not mkdtemp: on Windows its files keep an access list that shuts everyone else out.
            stages[folder] = folder / f".rtshading-{secrets.token_hex(4)}"
            stages[folder].mkdir(parents=True)
        yield stages
        _put_in_place([file for stage in stages.values() for file in sorted(stage.iterdir())])
    except OSError as failure:
        named = [each for each, stage in stages.items() if stage.name in str(failure.filename)] or [folder]
        raise Error(
            f'Cannot write to "{named[0]}": {failure.strerror}. Choose another output folder.'
        ) from failure
    finally:
        for stage in stages.values():
            shutil.rmtree(stage, ignore_errors=True)


def _put_in_place(staged: Sequence[Path]) -> None:
    """The old files step aside first, as Windows refuses that while another program has one open."""
    targets = [file.parent.parent / file.name for file in staged]
    with ExitStack() as undo:
        for index, (file, target) in enumerate(zip(staged, targets, strict=True)):
            if target.is_dir():
                raise Error(f'"{target}" is a folder. Move it, or choose another output folder.')
            if target.exists():
                try:
                    undo.callback(target.replace(file.with_name(f".old-{index}")).replace, target)
                except OSError as failure:
                    raise Error(
                        f'Cannot replace "{target}": {failure.strerror}. Close the program that has it open. '
                        "The earlier files are as they were."
                    ) from failure
        for file, target in zip(staged, targets, strict=True):
            undo.callback(file.replace(target).unlink)
        undo.pop_all()


def write_maps(
    outputs: Sequence[Output], asset: str, encoding: Encoding, stage: Path, folder: Path
) -> Steps[list[MapFile]]:
    """Writes into `stage`, and describes the files as they will be in `folder`."""
    jobs = [(output, tile) for output in outputs for tile in output.tiles]
    for index, (output, tile) in enumerate(jobs):
        steps = _write_tile(output, tile, encoding, stage / output.file_name(asset, encoding, tile))
        yield from within(steps, index / len(jobs), (index + 1) / len(jobs))
    return [
        MapFile(
            name=output.name,
            path=folder / output.file_name(asset, encoding, "<UDIM>"),
            tiles=tuple(output.tiles) if output.is_tiled else (),
            is_srgb=encoding.is_srgb(output.content),
            is_color=output.content.is_color,
            span=output.span and (output.span[0].tolist(), output.span[1].tolist()),
            channels=tuple(
                each.source if each.source in MAPS and holds(output.channels, each.source) else ""
                for each in output.channels
            ),
        )
        for output in outputs
    ]


def save_pictures(filepath: str, pictures: Mapping[str, Floats], content: Content = Content.COLOR) -> None:
    """Scene-linear pictures, by what is added to the file's stem. Its suffix chooses the format."""
    path = Path(bpy.path.abspath(filepath))
    name = next((name for name, each in FORMATS.items() if each.suffix == path.suffix.lower()), None)
    if name is None:
        raise Error(f'Cannot write "{path.name}". End its name in one of {", ".join(WRITERS)}.')
    with staging(path.parent) as stage:
        for ending, pixels in pictures.items():
            output = single_output(ending, content, pixels[..., :3])
            finish(
                _write_tile(output, FIRST_TILE, Encoding(name), stage / f"{path.stem}{ending}{path.suffix}")
            )


def _write_tile(output: Output, tile: int, encoding: Encoding, path: Path) -> Steps[None]:
    height, width, channels = output.tiles[tile].shape
    form, rows_between = FORMATS[encoding.format], partial(output.stored_rows, tile, encoding)
    picture = Picture(height, width, channels, form.bits, encoding.is_srgb(output.content), rows_between)
    done = 0
    with path.open("wb") as file:
        for rows in WRITERS[form.suffix](file, picture):
            yield Progress("Writing the maps", done / height)
            done += rows
