"""Check This Machine passes here, finds what is wrong elsewhere, and leaves the file alone."""

from unittest.mock import patch

import bpy
import pytest

from rtshading_addon.baking.steps import finish
from rtshading_addon.blender.draw.resources import resources
from rtshading_addon.cli.doctor import doctor_command
from rtshading_addon.doctor import checks, preferences, report
from rtshading_addon.rendering.device import glsl
from tests.helpers import census
from tools import shapes


def only(*names):
    return patch.dict(checks.CHECKS, {name: checks.CHECKS[name] for name in names}, clear=True)


@pytest.mark.everywhere
def test_every_check_passes_and_the_file_stays_as_it_was(capfd):
    shapes.select(shapes.sheet("Mine"))
    before = census()
    status = doctor_command(None)
    printed = capfd.readouterr().out
    assert status == 0, printed
    assert f"{len(checks.CHECKS)} of {len(checks.CHECKS)} checks passed" in printed
    assert f"Blender {bpy.app.version_string}" in printed
    assert "Rays: Embree" in printed
    assert len(printed.splitlines()) < 15
    assert census() == before


@pytest.mark.parametrize(
    ("damage", "told"), [("0.5 * dot(", "where the formula gives"), ("no_such_function(", "")]
)
def test_a_driver_that_is_wrong_or_refuses_fails_that_check_alone(damage, told):
    source = glsl.source

    def damaged(name):
        return source(name).replace("dot(", damage) if name == "models/banks" else source(name)

    resources.cache_clear()
    try:
        with only("Banks", "Phong"), patch.object(glsl, "source", damaged):
            found = finish(report.examine())
    finally:
        resources.cache_clear()
    assert found.failed == ["Banks"]
    assert "FAILED Banks: " in found.text
    assert told in found.faults["Banks"]


def test_the_button_shows_the_report():
    with only("Phong"):
        assert bpy.ops.rtshading.check_machine() == {"FINISHED"}
    assert "1 of 1 checks passed" in preferences.Preferences.last_report
