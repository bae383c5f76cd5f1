"""Each page's ```python and ```sh blocks run in a new folder, on Blender's startup file.

The Python blocks of a page share their names. Sizes over 128 are lowered to 128, to keep this quick.
"""

import re
import shlex
import tomllib
from pathlib import Path

import bpy
import pytest

from rtshading_addon import cli
from tools import dev

from . import files

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
pytestmark = pytest.mark.once


def examples(page):
    found = re.findall(r"^( *)```(python|sh)\n(.*?)^ *```", page.read_text(encoding="utf-8"), re.M | re.S)
    return [(language, re.sub(f"(?m)^{indent}", "", text)) for indent, language, text in found]


def smaller(text):
    def lowered(size):
        return re.sub(r"\d+", lambda number: str(min(int(number[0]), 128)), size[0])

    return re.sub(r"--size [\dx]+|\bsize ?= ?(\d+|\(\d+, \d+\))|(?<=scene, )\d+, \d+", lowered, text)


def run_command(words):
    match words:
        case ["rtshading", *arguments] | ["blender", "--command", "rtshading", *arguments]:
            is_sized = arguments[0] in ("bake", "reduce") and "--size" not in arguments
            assert cli.main(arguments + ["--size", "128"] * is_sized) == 0, words
        case ["python3", "tools/dev.py", *arguments]:
            # These install things and run this very test, so .ci/run is where they run.
            dev.make_parser().parse_known_args(arguments)
        case [".ci/run", *stages]:
            script = (ROOT / ".ci/run").read_text(encoding="utf-8")
            assert [stage for stage in stages if f"stage_{stage}()" not in script] == []
        case ["pip", "install", project]:  # test_install.py installs it
            extras = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
            assert project in [".", *(f".[{name}]" for name in extras["optional-dependencies"])]
        case _:
            pytest.fail(f"This test does not know how to run: {shlex.join(words)}")


@pytest.mark.parametrize("page", filter(examples, PAGES), ids=lambda page: page.name)
def test_the_examples_run(page, tmp_path, monkeypatch, request):
    monkeypatch.chdir(tmp_path)
    for path in files.wanted_by("\n".join(text for _, text in examples(page))):
        if (ROOT / path).is_file():
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes((ROOT / path).read_bytes())
            continue
        if files.needs_public_data(path):
            request.getfixturevalue("data")
        files.make(path)

    bpy.ops.wm.read_homefile(use_factory_startup=True)
    names = {}
    # A command is a process of its own to a reader. Here it would close the file that Python works on.
    for language, text in sorted(examples(page), key=lambda example: example[0]):
        if language == "python":
            exec(compile(smaller(text), f"an example in {page.name}", "exec"), names)
            continue
        for line in smaller(text).replace("\\\n", " ").splitlines():
            if words := shlex.split(line, comments=True):
                run_command(words)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_lead_somewhere(page):
    for target, anchor in re.findall(
        r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", page.read_text(encoding="utf-8")
    ):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.+)", path.read_text(encoding="utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings]
