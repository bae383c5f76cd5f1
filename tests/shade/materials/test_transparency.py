"""Blended layers, glass, cut-outs and their shadows, against arithmetic and Cycles."""

import itertools

import bpy
import numpy as np
import pytest

from rtshading_addon import api
from tests.helpers import Nodes, diffuse, from_above, image, join, relative_error, rgb
from tools import cycles, shapes

COLORS = np.eye(3)


def glowing_sheet(color, alpha, height):
    sheet = shapes.sheet("Layer", height)
    glow = {"emission_color": (*color, 1), "emission_strength": 1}
    Nodes(sheet, base_color=(0, 0, 0, 1), specular_ior_level=0, alpha=alpha, **glow)
    return sheet


@pytest.mark.parametrize("order", itertools.permutations(range(3)))
def test_layers_of_one_mesh_blend_from_the_back_in_any_order(scene, order):
    join(*(glowing_sheet(COLORS[at], 0.6, lambda x, y, at=at: at) for at in order))
    from_above()
    scene.render.film_transparent = True
    bpy.ops.rtshading.shade_scene()
    expected = [0.6 * 0.4**2, 0.6 * 0.4, 0.6, 1 - 0.4**3]
    assert api.render(scene, 1, 1)[0, 0] == pytest.approx(expected, abs=0.005)


def test_layers_that_cross_are_sorted_pixel_by_pixel():
    glowing_sheet(COLORS[0], 0.5, lambda x, y: x)
    glowing_sheet(COLORS[1], 0.5, lambda x, y: -x)
    from_above()
    bpy.ops.rtshading.shade_scene()
    assert rgb(2)[0] == pytest.approx(np.array([(0.25, 0.5, 0), (0.5, 0.25, 0)]), abs=0.005)


@pytest.mark.parametrize("shape", ["pane", "ball"])
def test_glass_shows_the_objects_behind_it_as_in_cycles(shape, record_property):
    floor = shapes.sheet("Floor")
    floor.scale = (4, 4, 1)
    nodes = Nodes(floor, "ShaderNodeEmission")
    nodes.add("ShaderNodeTexImage", "Color", image=image(np.random.default_rng(0).random((8, 8, 3))))
    if shape == "ball":
        glass = shapes.sphere("Ball", 0.6, (0, 0, 0.7))
    else:
        bpy.ops.mesh.primitive_cube_add(location=(0, 0, 0.7), scale=(0.7, 0.7, 0.05), rotation=(0.5, 0, 0))
        glass = bpy.context.object
    Nodes(glass, base_color=(0.7, 1, 0.8, 1), transmission_weight=1, roughness=0)
    from_above()
    bpy.ops.rtshading.shade_scene()
    right = cycles.render(48, 64, bounces=8, sharp=False)[..., :3]
    record_property("error", error := relative_error(rgb(48, 16), right))
    assert error < 0.05


@pytest.mark.parametrize(
    ("inputs", "least", "most"), [({"alpha": 0.3}, 0.69, 0.71), ({"transmission_weight": 1}, 0.5, 1)]
)
def test_what_is_see_through_casts_a_lighter_shadow(inputs, least, most):
    diffuse(shapes.sheet("Floor"))
    pane = shapes.sheet("Pane")
    pane.location = (3, 0, 3)
    Nodes(pane, base_color=(1, 1, 1, 1), roughness=0, **inputs)
    shapes.light("SUN", (1, 0, 1), np.pi * 2**0.5)
    from_above()
    bpy.ops.rtshading.shade_scene()
    assert least < rgb()[0, 0, 0] < most


@pytest.mark.parametrize("from_material", [False, True])
@pytest.mark.parametrize("distance", [7, 16, 45])
def test_a_fine_cut_out_keeps_its_coverage(scene, distance, from_material):
    dots = np.ones((256, 256, 4))
    dots[..., 3] = np.tile(np.pad(np.ones((4, 4)), 2), (32, 32))
    card = shapes.shade(shapes.sheet("Card"), "PHONG", from_material=from_material)
    nodes = Nodes(card)
    nodes.add("ShaderNodeTexImage", "Alpha", output=1, image=image(dots, data=False, floats=False))
    shapes.camera((0.01, 0.02, distance))
    scene.render.film_transparent = True
    covered = api.render(scene, 128, 128, samples=16)[..., 3].sum()
    assert covered == pytest.approx(0.25 * (128 * 2 / distance * 50 / 36) ** 2, rel=0.08)
