"""No failure looks like success: each names its cause, and following the advice cures it."""

import math

import bpy
import numpy as np
import pytest
from mathutils import Matrix

from rtshading_addon import api
from tests.helpers import primitive, unwrap
from tools import shapes

from .scenes import bake, level


def ring():
    return shapes.torus("low", 24, 12), shapes.torus("high", 96, 48)


def head():
    return unwrap(primitive("monkey", "low")), primitive("monkey", "high")


MISTAKES = {
    "centimetres": (Matrix.Scale(100, 4), "SCALE", "is 100 times as large: scale it by 0.01"),
    "inches": (Matrix.Scale(0.0254, 4), "SCALE", "scale it by 39.37"),
    "Y up": (Matrix.Rotation(math.pi / 2, 4, "X"), "AXIS", "90° about X"),
    "both": (Matrix.Rotation(-math.pi / 2, 4, "X") @ Matrix.Scale(0.01, 4), "SCALE", "and has other axes"),
    "moved": (Matrix.Translation((0.9, 0.3, 0.6)), "OFFSET", "is out of place"),
    "far away": (Matrix.Translation((50, 0, 0)), "OFFSET", "Move the high mesh"),
}


def outcome(low, high, **options):
    try:
        report = bake(low, high, **options).report
    except api.Error as refusal:
        return refusal.misfit, str(refusal)
    assert not report.failure or (report.mean_angle is None and "failed" in report.summary()[0])
    return report.failure, next(iter(report.warnings()), "")


@pytest.mark.parametrize("maps", [["NORMAL"], ["NORMAL", "ALPHA"]], ids=["", "alpha"])
@pytest.mark.parametrize("name", MISTAKES)
def test_the_cause_is_named_and_its_remedy_cures(name, maps):
    (low, high), (mistake, cause, words) = ring(), MISTAKES[name]
    high.matrix_world = mistake
    misfit, text = outcome(low, high, maps=maps)
    assert misfit.cause == cause and words in text
    high.matrix_world = Matrix(misfit.matrix.tolist()) @ high.matrix_world
    assert outcome(low, high, maps=maps) == (None, "")


def test_a_round_shape_that_is_turned_is_named_though_most_rays_hit():
    low, high = head()
    high.rotation_euler.x = -math.pi / 2
    assert any("rotate it by 90° about X" in warning for warning in bake(low, high).report.warnings())


@pytest.mark.parametrize("which", [0, 1])
def test_flipped_faces_fail_though_rays_find_the_far_side(which):
    pair = ring()
    pair[which].data.flip_normals()
    misfit, text = outcome(*pair)
    assert (misfit.cause, misfit.flipped_low) == ("FLIPPED", which == 0)
    assert f'"{pair[which].name}" are flipped' in text


def test_a_card_that_sees_nothing_fails_with_alpha_too():
    misfit, _ = outcome(shapes.sheet("low"), level("high", 0.05, facing_down=True), maps=["ALPHA"])
    assert misfit.cause == "FLIPPED"


def test_one_bad_pair_of_an_atlas_is_named():
    low, high = ring()
    other, small = shapes.sphere("knob", 0.2, (0, 0, 3)), shapes.sphere("knob_high", 0.2, (0, 0, 3))
    small.data.flip_normals()
    report = api.bake_atlas([(low, [high]), (other, [small])], size=32).report
    assert not report.failure and any('"knob_high" are flipped' in each for each in report.warnings())


def test_a_real_pair_is_no_failure(data):
    bpy.ops.wm.obj_import(filepath=str(data / "spot" / "spot_control_mesh.obj"))
    low = bpy.context.object
    bpy.ops.wm.obj_import(filepath=str(data / "spot" / "spot_triangulated.obj"))
    report = bake(low, bpy.context.object, size=64).report
    assert report.failure is None and not report.notes and np.isfinite(report.mean_angle)
