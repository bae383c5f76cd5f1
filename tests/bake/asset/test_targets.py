"""Engines' texture sets, users' packings, complete materials, and the export."""

import bpy
import numpy as np
import pytest
from PIL import Image

from rtshading_addon import api
from tests.bake.scenes import bake, level, normals_of, run_bake, waves, wavy_pair
from tests.helpers import (
    Nodes,
    census,
    centres,
    degrees_between,
    from_above,
    image,
    join,
    polygons,
    set_uv,
    unit,
    uv_of,
)
from tools import cycles, shapes

from .gltf import Glb

COLOR, SRGB = (0.1, 0.4, 0.8, 1), (89, 170, 231)
FILES = {
    "GLTF": ("low_baseColor", "low_normal", "low_orm", "low_emissive"),
    "GODOT": ("low_albedo", "low_normal", "low_orm", "low_emission"),
    "UNREAL": ("T_low_BaseColor", "T_low_Normal", "T_low_ORM", "T_low_Emissive"),
    "UNITY": ("low_BaseMap", "low_Normal", "low_MaskMap", "low_Emission"),
}


def painted_pair(**inputs):
    """The high mesh rises towards +Y."""
    low, high = shapes.sheet("low"), shapes.sheet("high", lambda x, y: 0.2 * y)
    glow = {"emission_color": (1, 0.4, 0, 1), "emission_strength": 3}
    Nodes(high, **{"base_color": COLOR, "roughness": 0.2, "metallic": 0.6, "alpha": 0.4} | glow | inputs)
    return low, high


def middle(path):
    return tuple(np.atleast_3d(Image.open(path))[16, 16])


def drawn_alone(shown, hidden):
    shown.hide_render, hidden.hide_render = False, True
    return cycles.render(8, 32)[..., :3].mean(axis=(0, 1))


@pytest.mark.parametrize("target", FILES)
def test_a_target_chooses_the_maps_convention_packing_and_names(tmp_path, target):
    run_bake(*painted_pair(), target=target, folder=str(tmp_path), occlusion_rays=4)
    color, normal, packed, glow = (middle(tmp_path / f"{name}.png") for name in FILES[target])
    assert color == (*SRGB, 102)
    assert normal == (128, 153 if target == "UNREAL" else 102, 253)
    assert packed == ((153, 255, 0, 204) if target == "UNITY" else (255, 51, 153))
    assert glow == (255, 170, 0)


@pytest.mark.parametrize("target", ["NONE", "UNREAL", "UNITY"])
def test_the_wired_material_looks_like_the_high_one_in_cycles(target):
    low, high = painted_pair(alpha=1, emission_strength=1.5, roughness=0.4)
    every = {f"use_{name.lower()}": True for name in api.TARGETS["GLTF"].maps}
    run_bake(low, high, target=target, wire=True, occlusion_rays=4, **every)
    shapes.light("SUN", (0, -0.5, 1), 3.0)
    from_above(1.5)
    assert drawn_alone(low, high) == pytest.approx(drawn_alone(high, low), rel=0.02)
    assert not low.active_material.node_tree.nodes["Principled BSDF"].inputs["Alpha"].is_linked


def test_packings_of_ones_own(scene, tmp_path):
    low, high = painted_pair()
    result = bake(low, high, maps=["ROUGHNESS", "METALLIC", "NORMAL", "BASE_COLOR", "HEIGHT"])
    packs = ["mix=normal.r,normal.g,1-roughness,metallic", "Albedo=base-color,height", "gloss=1-roughness"]
    files = api.save_maps(result, tmp_path, "a", api.Encoding("PNG8"), packs=packs)
    assert [file.path.stem for file in files] == ["a_mix", "a_Albedo", "a_gloss", "a_normal"]
    assert [middle(file.path) for file in files[:3]] == [(128, 102, 204, 153), (*SRGB, 123), (204,)]

    bpy.ops.rtshading.add_packing()
    packing = scene.rtshading.bake.packings[0]
    packing.red, packing.green, packing.blue, packing.invert[1] = "METALLIC", "ROUGHNESS", "1", True
    run_bake(low, high, format="PNG8", folder=str(tmp_path))
    assert middle(tmp_path / "low_packed.png") == (153, 204, 255)
    bpy.ops.rtshading.add_bake_set()
    assert scene.rtshading.bake_sets[0].settings.packings[0].text == packing.text


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"packs": ["ao,roughness"]}, "is not a packing"),
        ({"packs": ["../a=normal"]}, "is not a packing"),
        ({"packs": ["a=gloss,0,0"]}, 'the channel "gloss"'),
        ({"packs": ["a=normal,normal"]}, "has 6 channels"),
        ({"packs": ["a=ao"]}, "needs AO"),
        ({"packs": ["a=normal", "A=normal"]}, "share a file"),
        ({"target": "unreal"}, "DIRECTX"),
        ({"target": "cryengine"}, "Use one of"),
    ],
)
def test_what_cannot_be_packed_is_refused(tmp_path, options, message):
    with pytest.raises(api.Error, match=message):
        api.save_maps(bake(*painted_pair(), size=4), tmp_path, "a", **options)
    assert not list(tmp_path.iterdir())


def two_materials():
    """Side by side, and each fills the UV square."""
    lows, highs = [], []
    for x, name, color in ((-1, "Red", (1, 0, 0, 1)), (1.2, "Blue", (0, 0, 1, 1))):
        lows.append(shapes.sheet("low"))
        highs.append(level("high", 0.01))
        Nodes(lows[-1], name=name)
        Nodes(highs[-1], base_color=color)
        lows[-1].location.x = highs[-1].location.x = x
    return join(*lows), highs


def test_texture_sets_are_offered_and_each_material_gets_its_own(tmp_path):
    from rtshading_addon.blender.bake.overlays import findings

    low, highs = two_materials()
    run_bake(low, *highs, target="GLTF", occlusion_rays=4)
    assert findings.outcomes[0].report.materials_overlap
    assert bpy.ops.rtshading.bake_texture_sets() == {"FINISHED"}
    assert not findings.outcomes[0].report.warnings()
    assert low.rtshading.normal_map is None
    before = census()
    bpy.ops.rtshading.bake()
    [path] = api.export(low, tmp_path / "a.glb")
    assert census() == before
    glb = Glb(path)
    colors = {
        each["name"]: tuple(glb.texture(each["pbrMetallicRoughness"]["baseColorTexture"])[9, 9])
        for each in glb.json["materials"]
    }
    assert colors == {"Red": (1, 0, 0), "Blue": (0, 0, 1)}


def test_baking_a_material_onto_itself_again_reads_the_nodes_and_not_the_maps():
    low = shapes.sheet("low")
    nodes = Nodes(low)
    paint = nodes.add("ShaderNodeRGB", "Base Color").outputs[0]
    nodes.normal_map(image([[(0.75, 0.5, 0.933)]]))
    for green in (0.0, 1.0):
        paint.default_value = (1, green, 0, 1)
        images = run_bake(low, target="GLTF", occlusion_rays=4)
        assert tuple(cycles.read_pixels(images["BASE_COLOR"])[9, 9, :3]) == (1, green, 0)
        assert cycles.read_pixels(images["NORMAL"])[9, 9, 0] == pytest.approx(0.75, abs=0.003)
        assert nodes.shader.inputs["Base Color"].links[0].from_node.image == images["BASE_COLOR"]


@pytest.mark.everywhere
@pytest.mark.parametrize("settings", [{"target": "UNITY"}, {"target": "UNREAL", "two_channel": True}])
def test_a_glb_follows_the_specification_whatever_was_baked(tmp_path, settings):
    low, high = painted_pair()
    run_bake(low, high, occlusion_rays=4, **settings)
    before = census()
    assert bpy.ops.rtshading.export(filepath=str(tmp_path / "é.glb")) == {"FINISHED"}
    assert census() == before
    glb = Glb(tmp_path / "é.glb")
    [node], [material] = glb.json["nodes"], glb.json["materials"]
    assert (node["name"], material["name"], material["alphaMode"]) == ("low", "low", "BLEND")
    pbr = material["pbrMetallicRoughness"]
    assert pbr.get("metallicFactor", 1) == pbr.get("roughnessFactor", 1) == 1
    assert material["extensions"]["KHR_materials_emissive_strength"]["emissiveStrength"] == pytest.approx(3)
    for info, expected in (
        (pbr["baseColorTexture"], (*SRGB, 102)),
        (pbr["metallicRoughnessTexture"], (255, 51, 153)),
        (material["occlusionTexture"], (255, 51, 153)),
        (material["emissiveTexture"], (255, 170, 0)),
        (material["normalTexture"], (128, 102, 253)),
    ):
        assert 255 * glb.texture(info)[16, 16] == pytest.approx(expected, abs=1.01)


def test_a_glbs_tangents_and_map_give_the_high_meshs_normals(tmp_path):
    ring = [(np.cos(angle), np.sin(angle), 0) for angle in np.arange(7) * 2 * np.pi / 7]
    low = polygons("low", ring, [range(7)], [(0.5 + 0.4 * y, 0.5 + 0.3 * x) for x, y, _ in ring])  # mirrored
    run_bake(low, wavy_pair()[1], size=128)
    glb = Glb(api.export(low, tmp_path / "a.glb")[0])
    [primitive] = glb.primitives
    corners = glb.values(primitive["indices"]).reshape(-1, 3)
    at = {name: glb.values(index)[corners].mean(axis=1) for name, index in primitive["attributes"].items()}
    columns, rows = (128 * at["TEXCOORD_0"]).astype(int).T
    x, y, z = (2 * glb.texture(glb.json["materials"][0]["normalTexture"])[rows, columns] - 1).T[..., None]
    tangent, sign, normal = at["TANGENT"][:, :3], at["TANGENT"][:, 3:], at["NORMAL"]
    shaded = unit(x * tangent + y * sign * np.cross(normal, tangent) + z * normal)[:, [0, 2, 1]] * (1, -1, 1)
    assert degrees_between(shaded, normals_of(waves, at["POSITION"][:, 0], -at["POSITION"][:, 2])).max() < 0.7


def test_a_leaf_on_a_card_is_a_mask(tmp_path):
    low, high = shapes.sheet("low"), level("high", 0.01, scale=0.5)
    run_bake(low, high, target="GLTF", occlusion_rays=4, samples="4")
    glb = Glb(api.export(low, tmp_path / "a.glb")[0])
    [material] = glb.json["materials"]
    assert material["alphaMode"] == "MASK"
    assert "emissiveTexture" not in material
    alpha = glb.texture(material["pbrMetallicRoughness"]["baseColorTexture"])[..., 3]
    assert (alpha == (np.abs(centres(32)).max(axis=0) < 0.5)).all()


def test_every_udim_tile_is_exported(tmp_path):
    low, highs = two_materials()
    low.data.materials.clear()
    set_uv(low, uv_of(low) + np.repeat([(0, 0), (1, 0)], 4, axis=0))
    run_bake(low, *highs, use_base_color=True)
    glb = Glb(api.export(low, tmp_path / "a.glb")[0])
    colors = [glb.texture(each["pbrMetallicRoughness"]["baseColorTexture"]) for each in glb.json["materials"]]
    assert {tuple(each[9, 9, :3]) for each in colors} == {(1, 0, 0), (0, 0, 1)}


@pytest.mark.everywhere
def test_an_fbx_has_the_baked_level_in_triangles_with_tangents_and_its_maps_beside_it(tmp_path):
    from io_scene_fbx import parse_fbx

    low = shapes.sheet("low", waves, 3)
    low.modifiers.new("Subdivision", "SUBSURF")
    Nodes(low, base_color=COLOR)
    run_bake(low, target="GLTF", occlusion_rays=4)
    paths = api.export(low, tmp_path / "low.fbx", target="unreal")
    assert {path.stem for path in paths} == {"low", *FILES["UNREAL"]}
    assert middle(tmp_path / "T_low_BaseColor.png")[:3] == SRGB

    def child(element, name):
        return next(each for each in element.elems if each.id == name)

    objects = child(parse_fbx.parse(str(paths[0]))[0], b"Objects")
    geometry = child(objects, b"Geometry")
    assert list(np.array(child(geometry, b"PolygonVertexIndex").props[0]) < 0) == [False, False, True] * 18
    assert len(child(child(geometry, b"LayerElementTangent"), b"Tangents").props[0]) == 3 * 3 * 18
    textures = {child(each, b"RelativeFilename").props[0] for each in objects.elems if each.id == b"Texture"}
    assert textures == {b"T_low_BaseColor.png", b"T_low_Normal.png"}


def test_what_cannot_be_exported_is_refused(tmp_path):
    low, high = wavy_pair()
    with pytest.raises(api.Error, match="has no baked maps"):
        api.export(low, tmp_path / "a.glb")
    run_bake(low, high, space="OBJECT")
    before = census()
    for name, message in (("a.obj", "End its name in"), ("a.glb", "in object space")):
        with pytest.raises(api.Error, match=message):
            api.export(low, tmp_path / name)
    assert census() == before
    assert not list(tmp_path.iterdir())
