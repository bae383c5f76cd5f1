"""Corrects what fake-bpy-module's stubs get wrong throughout, so that the source needs no cast for it."""

import re
import sysconfig
from pathlib import Path

_ITERABLE = """
def __iter__(self) -> collections.abc.Iterator[{0}]: ...
def __array__(self) -> npt.NDArray[typing.Any]: ...
"""
_MEMBERS: dict[str, dict[str, str]] = {  # those that are missing, by class
    "mathutils-stubs/__init__.pyi": {
        **dict.fromkeys(("Color", "Euler", "Quaternion", "Vector"), _ITERABLE.format("float")),
        "Matrix": _ITERABLE.format("Vector"),
    },
    "gpu-stubs/types/__init__.pyi": {},
    "bpy-stubs/types/__init__.pyi": {
        "bpy_prop_array": _ITERABLE.format("typing.Any")
        + "def __getitem__(self, key: int | slice) -> typing.Any: ...\n"
        + "def __setitem__(self, key: int | slice, value: object) -> None: ...\n"
        + "def __len__(self) -> int: ...",
        "ID": "def __contains__(self, key: str) -> bool: ...\nanimation_data: AnimData | None",
        "Light": "energy: float\nshadow_soft_size: float",
        "Attribute": "data: bpy_prop_collection[typing.Any]",
        "NodeSocket": "default_value: typing.Any",
        "NodeTree": "def get_output_node(self, target: str) -> Node | None: ...",
        **dict.fromkeys(
            ("BlendData", "ContextTempOverride"),
            "def __enter__(self) -> typing_extensions.Self: ...\ndef __exit__(self, *_: object) -> None: ...",
        ),
    },
}
_REPLACEMENTS = (
    (r"(def original\(self\) -> ).*:", r"\1typing_extensions.Self:"),
    (r"(?m)^    (in|out)puts: _\w+ \| None\n", ""),  # each kind of node has those of `Node`
    (r"(def layout\(self\) -> ).*:", r"\1UILayout:"),
    # These are there wherever we ask for them.
    (
        r"(def (?:id_data|links|depsgraph|selected_objects|object)\(self\) -> )(?:None \| )?(.*) \| None:",
        r"\1\2:",
    ),
    (r"(?m)^(    selected_objects: .*) \| None$", r"\1"),
    (r"(\| Volume\n) +\| None\n", r"\1"),  # an object's data
    (r"(?s)(class GPUFrameBuffer\b.*?def bind\(self\) -> )None", r"\1typing.ContextManager[None]"),
    (r"(?s)(def id_properties_ui\(.*?\) -> )None", r"\1typing.Any"),
    (r"(foreach_set\(self, seq: ).*\) ->", r"\1object) ->"),
    (r'typing\.Literal\["BLENDER_EEVEE"\]|typing\.Literal\["DEFAULT"\](?= \| None = "DEFAULT")', "str"),
    (r"(def cycles\w*\(self\) -> ).*:", r"\1typing.Any:"),
    (r"(?s)(class BlendDataLibraries\(.*?def load\(.*?\) -> )None", r"\1typing.Any"),
)
# Mixins and our own `Context` narrow these, which Blender allows.
_CALLBACKS = r"(execute|invoke|modal|cancel|draw|draw_header|poll)"
_CALLERS = ("Operator", "Panel", "Menu")


def mend(packages: Path) -> None:
    """In place. The files as they came are kept beside them."""
    for name, members in _MEMBERS.items():
        path = packages / name
        original = path.with_suffix(".original")
        if not original.exists():
            path.rename(original)  # and not written over, as it may be a link into the installer's cache
        text = original.read_text(encoding="utf-8")
        for pattern, replacement in _REPLACEMENTS:
            text = re.sub(pattern, replacement, text)
        classes = [_mended(each, members) for each in re.split(r"(?m)^(?=class )", text)]
        if not path.exists() or path.read_text(encoding="utf-8") != "".join(classes):
            path.write_text("".join(classes), encoding="utf-8")


def _mended(text: str, members: dict[str, str]) -> str:
    name = re.split(r"\W", text.removeprefix("class "), maxsplit=1)[0]
    if name in _CALLERS:
        text = re.sub(rf"(?s)(    @classmethod\n)?    def {_CALLBACKS}\(.*?\"\"\".*?\"\"\"\n", "", text)
        return re.sub(r"(?ms)^    bl_options:.*?(?=^    \"\"\")", "    bl_options: typing.Any\n", text)
    if name not in members:
        return text
    added = "".join(f"    {line}\n" for line in members[name].splitlines() if line)
    return re.sub(r'(?s)(""".*?"""\n)', lambda docstring: docstring[0] + added, text, count=1)


if __name__ == "__main__":
    mend(Path(sysconfig.get_path("purelib")))
