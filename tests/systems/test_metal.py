"""Nothing here runs Metal, so the GLSL is read for what Blender's Metal back end cannot take."""

import re

import pytest

from rtshading_addon.core.models.models import MODELS
from rtshading_addon.rendering.device import glsl
from rtshading_addon.rendering.device.model_source import model_sources

from . import metal

TEXTS = {
    path.relative_to(glsl.FOLDER).with_suffix("").as_posix(): path.read_text(encoding="utf-8")
    for path in sorted(glsl.FOLDER.rglob("*.glsl"))
    if path.parent.name != "examples"  # a user's code is renamed before it is compiled
}
for model in MODELS.values():  # every model's text, under the name by which it is included
    for name, text in model_sources(model).items():
        TEXTS[name] = TEXTS.get(name, "") + text
CODE = {name: metal.without_comments(text) for name, text in TEXTS.items()}


def with_includes(name):
    """The code of a stage, with every feature on."""
    names = [name]
    for each in names:
        included = re.findall(r'^#include "(.+)"', TEXTS.get(each, ""), re.MULTILINE)
        names += [other for other in dict.fromkeys(included) if other not in names]
    return "\n".join(CODE.get(each, "") for each in names)


def varyings(code):
    return set(re.findall(r"^(?:flat )?out \w+ (\w+);", code, re.MULTILINE))


def partners(fragment):
    """The vertex stages that give all that this one reads."""
    stages = [with_includes(name) for name in CODE if name.endswith(".vert")]
    reads = set(re.findall(r"\w+", fragment)) & set().union(*map(varyings, stages))
    best = max(len(reads & varyings(stage)) for stage in stages)
    return [stage for stage in stages if len(reads & varyings(stage)) == best]


def test_no_file_has_what_metal_lacks_or_reserves():
    everything = "\n".join(CODE.values())
    assert [f"{name}: {fault}" for name in CODE for fault in metal.faults(CODE[name], everything)] == []


def test_no_name_that_metal_turns_into_a_macro_names_anything_else():
    found = set()
    for name in (name for name in CODE if name.endswith(".frag")):
        fragment = with_includes(name)
        for vertex in partners(fragment):
            program = CODE["lib/blocks"] + vertex + fragment
            found |= {f"{name}: {clash}" for clash in metal.clashes(metal.macros(program), program)}
    assert sorted(found) == []


@pytest.mark.parametrize(
    "code",
    [
        "struct Block {\n  vec4 tint;\n};",
        "float f(vec3 tint)",
        "vec3 a = b, tint = c;",
        "x = y.tint;",
        "vec3 tint_local;",
        "uniform sampler2D tint;",
    ],
)
def test_the_check_finds_a_clash(code):
    program = f"uniform vec3 tint;\n{code}\nvec3 g() {{ return tint; }}"
    assert metal.clashes(metal.macros(program), program) == {"tint"}
    assert not metal.clashes({"tint"}, program.replace(code, ""))


@pytest.mark.parametrize(
    ("code", "fault"),
    [
        ("vec3 half = l + v;", "half: reserved"),
        ("vec2 st = uv;", "st: reserved"),
        ("float new = 1.0;", "new: reserved"),
        ("void f(out vec3 n) {}", "an out parameter"),
        ("float w[2] = float[](1.0, 2.0);", "an array constructor"),
        ("float f(float x);", "a prototype"),
        ("struct Hit { float t; };\nHit h = Hit(1.0);", "no constructor"),
        ("mat3 m = outerProduct(a, b);", "no such function"),
        ("const int TAPS = 4;\nfloat w[TAPS];", "no constant"),
    ],
)
def test_the_check_finds_a_fault(code, fault):
    assert any(fault in found for found in metal.faults(code, code))
