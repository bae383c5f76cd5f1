"""With From Material, Principled is Cycles' Principled BSDF, and every other model keeps its highlight."""

import bpy
import numpy as np
import pytest

from tests.helpers import Nodes, from_above, image, relative_error, rgb
from tools import cycles, shapes

FINISHES = {
    "plastic": {"roughness": 0.35},
    "tinted": {"specular_ior_level": 0.9, "specular_tint": (1, 0.4, 0.2, 1), "ior": 1.8},
    "rough metal": {"metallic": 1, "roughness": 0.8},
    "brushed": {"metallic": 1, "roughness": 0.45, "anisotropic": 0.8, "anisotropic_rotation": 0.1},
    "coated": {"roughness": 0.7, "coat_weight": 1, "coat_roughness": 0.3, "coat_tint": (0.6, 0.8, 1, 1)},
    "cloth": {"roughness": 0.9, "sheen_weight": 1, "sheen_roughness": 0.4},
    "glowing": {"emission_color": (0.2, 1, 0.4, 1), "emission_strength": 2},
}


def ball_under_a_sun(**inputs):
    ball = shapes.sphere("Ball", 0.95, segments=96)
    nodes = Nodes(ball, **{"base_color": (0.8, 0.3, 0.1, 1), **inputs})
    shapes.light("SUN", (1, 0.5, 1.2), 3.0)
    from_above()
    bpy.ops.rtshading.shade_scene()
    return ball, nodes


@pytest.mark.parametrize("finish", FINISHES)
def test_principled_is_cycles_principled_bsdf(finish, record_property):
    ball_under_a_sun(**FINISHES[finish])
    record_property("error", error := relative_error(rgb(48), cycles.render(48, 4)[..., :3]))
    assert error < 0.05


@pytest.mark.parametrize("model", ["PHONG", "BLINN_PHONG", "COOK_TORRANCE", "ASHIKHMIN", "CUSTOM"])
@pytest.mark.parametrize("roughness", [0.3, 0.5])
def test_a_highlight_keeps_its_strength_and_width(model, roughness):
    ball, _ = ball_under_a_sun(metallic=1, roughness=roughness)
    right = cycles.render(96, 1)[..., 0]
    shapes.select(ball)
    bpy.ops.rtshading.new_model()
    ball.rtshading.model = model
    ours = rgb(96)[..., 0]
    assert ours.max() == pytest.approx(right.max(), rel=0.25)
    # With one peak and one energy, a Gaussian is wider at half height than GGX with its long tail.
    wider = 1 if model == "CUSTOM" else (np.log(2) / (2**0.5 - 1)) ** 0.5
    own_width, width = ((each > each.max() / 2).sum() ** 0.5 for each in (ours, right))
    assert own_width == pytest.approx(wider * width, rel=0.15)


def test_roughness_and_metal_follow_their_map_texel_by_texel():
    _, nodes = ball_under_a_sun()
    channels = nodes.add("ShaderNodeSeparateColor", "Roughness", output=1)
    nodes.tree.links.new(channels.outputs[2], nodes.shader.inputs["Metallic"])
    texels = np.random.default_rng(0).uniform(0.3, 1, (8, 8, 3))
    nodes.add("ShaderNodeTexImage", channels.inputs[0], image=image(texels))
    assert relative_error(rgb(48), cycles.render(48, 4)[..., :3]) < 0.05


def test_a_floor_at_a_grazing_angle_converges_to_cycles(record_property):
    floor = shapes.sheet("Floor")
    floor.scale = (40, 40, 1)
    nodes = Nodes(floor, "ShaderNodeEmission")
    checks = np.kron(np.indices((64, 64)).sum(axis=0) % 2, np.ones((8, 8)))
    nodes.add("ShaderNodeTexImage", "Color", image=image(checks))
    shapes.camera((0.3, -38, 1.2), (0, -28, 0))
    bpy.ops.rtshading.shade_scene()
    right = cycles.render(64, 256, sharp=False)[..., :3]
    errors = [relative_error(rgb(64, samples), right) for samples in (1, 16, 64)]
    record_property("errors", errors)
    assert errors[2] < errors[1] < errors[0]
    assert errors[2] < 0.05
