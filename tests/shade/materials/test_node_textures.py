"""Materials and worlds that only Cycles can evaluate, held against Cycles' own picture."""

import bpy
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rtshading_addon import api
from rtshading_addon.baking.steps import finish
from rtshading_addon.blender.draw.resources import resources
from rtshading_addon.blender.read.evaluated.atlas import atlas_of
from rtshading_addon.blender.read.evaluated.background import for_renders, for_viewports
from rtshading_addon.blender.read.object import Purpose
from rtshading_addon.blender.read.scene import read_scene
from rtshading_addon.core.scene.looks import Plain
from tests.helpers import (
    Nodes,
    census,
    diffuse,
    from_above,
    image,
    matte,
    primitive,
    relative_error,
    rgb,
    set_uv,
    uv_of,
    world_texture,
)
from tools import cycles, shapes


@pytest.fixture(autouse=True)
def small_textures(scene):
    scene.rtshading.node_texture_size, scene.rtshading.shadows = "256", "NONE"


def noisy(owner, into="Color"):
    nodes = diffuse(owner)
    noise = nodes.add("ShaderNodeTexNoise", into, output="Color")
    # Nothing smaller than a pixel, which a mipmap averages and Cycles' one sample does not.
    noise.inputs["Scale"].default_value, noise.inputs["Detail"].default_value = 2.5, 0
    return nodes, noise


def sun():
    shapes.light("SUN", (0.3, 0.2, 1), 3.0)


def off_from_cycles(size=48):
    return relative_error(rgb(size), cycles.render(size, 1)[..., :3])


@pytest.mark.once
@settings(max_examples=8)
@given(st.floats(0.2, 6), st.integers(0, 9))
def test_no_two_places_of_a_spiral_share_a_texel(turns, seed):
    def ramp(u, v):
        wobble = np.random.default_rng(seed).normal(0, 0.01, np.shape(u))
        return (
            (1 + v) * np.cos(2 * np.pi * turns * u),
            (1 + v) * np.sin(2 * np.pi * turns * u),
            2 * u + wobble,
        )

    spiral = shapes.surface("Spiral", ramp, 150, 3)
    mesh = resources().meshes.get(spiral.evaluated_get(bpy.context.evaluated_depsgraph_get()), ())
    atlas = finish(atlas_of(mesh, 0, np.eye(4), 128))
    found = np.full((atlas.shape[0] * atlas.shape[1], 3), np.nan)
    found[atlas.texels] = atlas.points.T
    column, row = (atlas.uv[mesh.triangles].mean(axis=1) * atlas.shape[::-1]).astype(int).T
    apart = np.linalg.norm(
        found[row * atlas.shape[1] + column] - mesh.positions[mesh.triangle_vertices].mean(axis=1), axis=1
    )
    assert np.mean(np.isnan(apart)) < 0.2
    assert np.nanmax(apart) < 3 * atlas.texel_size


@pytest.mark.everywhere
def test_meshes_with_no_uvs_overlapping_ones_and_several_slots(scene):
    bare = matte(primitive("cube", calc_uvs=False, size=0.7, location=(-0.5, 0.4, 0), rotation=(0.4, 0.5, 0)))
    bare.scale.x = -1
    noisy(bare)
    tiled = matte(shapes.sheet("Tiled", cuts=2))
    tiled.location, tiled.scale = (0.4, -0.4, 0), (0.5, 0.5, 1)
    set_uv(tiled, uv_of(tiled) * 2 % 1.01)
    noisy(tiled)
    nodes = diffuse(tiled)
    nodes.add(
        "ShaderNodeTexImage",
        "Color",
        image=image(np.random.default_rng(0).uniform(size=(4, 4, 3))),
        projection="BOX",
    )
    tiled.data.polygons[0].material_index = 1
    sun()
    from_above()
    before = census()
    rgb()
    assert census() == before
    assert off_from_cycles(96) < 0.02


def test_a_bump_on_a_stretched_object(scene):
    floor = matte(shapes.sheet("Floor"))
    floor.scale, floor.rotation_euler.z = (1.5, 3, 1), 0.5
    nodes = diffuse(floor)
    nodes.material.cycles.use_bump_map_correction = False
    bump = nodes.add("ShaderNodeBump", "Normal")
    bump.inputs["Distance"].default_value = 0.3
    nodes.add("ShaderNodeTexNoise", bump.inputs["Height"]).inputs["Detail"].default_value = 0
    shapes.light("SUN", (1, 0.5, 1), 3.0)
    from_above()
    assert rgb(48).std() > 0.1 * rgb(48).mean()
    assert off_from_cycles() < 0.02


def test_instances_share_a_texture_unless_the_material_tells_them_apart(scene):
    grid, tile = shapes.sheet("Grid"), matte(shapes.sheet("Tile"))
    grid.instance_type, grid.scale, tile.parent, tile.scale = "VERTS", (0.5, 0.5, 1), grid, (0.9, 0.9, 1)
    grid.show_instancer_for_render = grid.show_instancer_for_viewport = False
    nodes, noise = noisy(tile)
    sun()
    from_above()
    before = for_renders.results
    assert off_from_cycles() < 0.02
    assert for_renders.results == before + 1
    nodes.add("ShaderNodeNewGeometry", noise.inputs["Vector"], output="Position")
    assert off_from_cycles() < 0.02


def test_it_is_redone_only_when_the_material_or_the_mesh_changes(scene):
    floor = matte(shapes.sheet("Floor", cuts=2))
    _, noise = noisy(floor)
    sun()
    from_above()
    rgb()
    before = for_renders.results
    floor.location.x, floor.rtshading.model = 0.1, "BLINN_PHONG"
    rgb()
    assert for_renders.results == before
    noise.inputs["Scale"].default_value = 1.5
    assert off_from_cycles() < 0.02
    floor.data.vertices[4].co.x += 0.5
    floor.data.vertices[0].co.x -= 1
    assert off_from_cycles() < 0.02
    assert for_renders.results == before + 2


def test_the_engine_waits_for_the_renders_own_mesh(scene, tmp_path):
    cube = matte(primitive("cube", size=1.5))
    smooth = cube.modifiers.new("Smooth", "SUBSURF")
    smooth.levels, smooth.render_levels = 0, 2
    noisy(cube)
    sun()
    from_above()
    right = cycles.render(48, 1)
    scene.render.engine, scene.rtshading.samples, scene.render.filepath = (
        "RTSHADING",
        1,
        str(tmp_path / "a.exr"),
    )
    bpy.ops.render.render(write_still=True)
    ours = np.reshape(bpy.data.images.load(scene.render.filepath).pixels, right.shape)
    assert relative_error(ours[..., :3], right[..., :3]) < 0.02


def test_a_viewport_does_not_wait_and_keeps_the_old_texture_meanwhile(scene):
    _, noise = noisy(matte(shapes.sheet("Floor")))

    def color():
        purpose = Purpose(viewport=True, background=for_viewports)
        plain = read_scene(bpy.context.evaluated_depsgraph_get(), resources().meshes, lambda _: True, purpose)
        return plain.instances[0].materials[0].look.base_color

    def work():
        assert [job.name for job in for_viewports.waiting.values()] == ['Material "Material"']
        while for_viewports.waiting:
            for_viewports.step()

    assert color() == Plain.of(0.5)
    work()
    first = color()
    assert first.texture and not for_viewports.waiting
    noise.inputs["Scale"].default_value = 1
    assert color() == first
    work()
    assert color().texture not in (None, first.texture)


def test_glow_and_alpha_share_a_texture(scene):
    floor = shapes.sheet("Floor")
    nodes = Nodes(floor, base_color=(0, 0, 0, 1), emission_strength=3.0)
    nodes.add("ShaderNodeTexNoise", "Emission Color", output="Color")
    nodes.add("ShaderNodeTexGradient", "Alpha")
    scene.render.film_transparent = True
    from_above()
    bpy.ops.rtshading.shade_scene()
    ours, right = api.render(scene, 16, 16, samples=16), cycles.render(16, 256, sharp=False)
    assert relative_error(ours, right) < 0.03


def test_a_gradient_in_the_world_lights_and_shows(scene):
    tree = shapes.world((0, 0, 0)).node_tree
    tree.links.new(tree.nodes.new("ShaderNodeTexGradient").outputs[0], tree.nodes["Background"].inputs[0])
    diffuse(matte(shapes.sphere("Ball", segments=32)))
    shapes.camera((-3, -2, 1))
    assert relative_error(rgb(24), cycles.render(24, 256)[..., :3]) < 0.03


def test_an_hdri_that_is_hidden_from_the_camera_still_lights(scene):
    world_texture(image(np.full((4, 8, 3), (0.2, 0.4, 0.8))))
    tree = scene.world.node_tree
    mix, path, plain = (
        tree.nodes.new(f"ShaderNode{kind}") for kind in ("MixShader", "LightPath", "Background")
    )
    plain.inputs[0].default_value = (0.1, 0, 0, 1)
    for source, inlet in zip((path, tree.nodes["Background"], plain), mix.inputs, strict=True):
        tree.links.new(source.outputs[0], inlet)
    tree.links.new(mix.outputs[0], tree.nodes["World Output"].inputs[0])
    diffuse(matte(shapes.sheet("Floor")))
    from_above(6)
    picture = rgb(3)
    assert picture[1, 1] == pytest.approx([0.2, 0.4, 0.8], rel=0.01)
    assert picture[0, 0] == pytest.approx([0.1, 0, 0], abs=0.002)


@pytest.mark.parametrize("mask", [0.2, "noise"])
def test_matte_mixed_with_metal_reflects_as_both_do(scene, mask):
    nodes = Nodes(shapes.sphere("Ball", segments=48), "ShaderNodeMixShader")
    factor, first, second = nodes.shader.inputs
    nodes.add("ShaderNodeBsdfDiffuse", first).inputs["Color"].default_value = (0.4, 0.1, 0.03, 1)
    nodes.add("ShaderNodeBsdfAnisotropic", second).inputs["Roughness"].default_value = 0.4
    if mask == "noise":
        nodes.add("ShaderNodeTexNoise", factor).inputs["Detail"].default_value = 0
    else:
        factor.default_value = mask
    sun()
    from_above()
    bpy.ops.rtshading.shade_scene()
    assert off_from_cycles() < 0.03
