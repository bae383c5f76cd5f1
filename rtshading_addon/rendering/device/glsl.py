"""Reads the GLSL files, and takes out their declarations, which Blender wants to make itself."""

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from functools import cache

from ...core.folders import bundled

FOLDER = bundled("glsl")
_DECLARATION = re.compile(r"(uniform|in|out|flat out) (\w+) (\w+);")


@dataclass(frozen=True)
class Stage:
    code: str
    declarations: list[tuple[str, str, str]]  # such as ("uniform", "sampler2D", "source")


@cache
def source(name: str) -> str:
    """The file of a name such as "lib/math"."""
    return (FOLDER / f"{name}.glsl").read_text(encoding="utf-8")


@cache
def stage_name(file_stem: str) -> str:
    """From such as "surface.frag", in whichever folder of glsl/passes it lies."""
    [path] = FOLDER.glob(f"passes/*/{file_stem}.glsl")
    return path.relative_to(FOLDER).with_suffix("").as_posix()


def assemble(name: str, flags: Collection[str], inserts: Mapping[str, str]) -> Stage:
    """Follows #include, #ifdef, #ifndef, #else and #endif. `inserts` are included by name.

    They stay untouched, but for those that we made, whose names start with "made/".
    """
    declarations = []
    included = set()

    def lines_of(name: str) -> Iterator[str]:
        included.add(name)
        if name in inserts and not name.startswith("made/"):
            yield inserts[name]
            return
        active = []
        for line in (inserts[name] if name in inserts else source(name)).splitlines():
            word, _, rest = line.partition(" ")
            if word in ("#ifdef", "#ifndef"):
                active.append((rest in flags) == (word == "#ifdef"))
            elif word == "#else":
                active[-1] = not active[-1]
            elif word == "#endif":
                active.pop()
            elif not all(active):
                continue
            elif word == "#include":
                yield from () if rest.strip('"') in included else lines_of(rest.strip('"'))
            elif found := _DECLARATION.match(line):
                declarations.append((found[1], found[2], found[3]))
            else:
                yield line

    return Stage("\n".join(lines_of(name)) + "\n", declarations)
