"""Other people's models and maps."""

import bpy
import numpy as np
import pytest

from rtshading_addon.blender.images import read_pixels
from tests.helpers import Nodes, degrees_between, matte, relative_error, rgb, set_uv, uv_of
from tools import cycles, shapes


def load(path):
    bpy.ops.import_scene.gltf(filepath=str(path))
    return [matte(each) for each in bpy.context.scene.objects if each.type == "MESH"]


def close_up(x, z, width, size=24, side=-1):
    shapes.camera((x, 20 * side, z), (x, 0, z), width=width)
    return rgb(size)


@pytest.mark.parametrize(("name", "columns"), [("NormalTangentTest", 2), ("NormalTangentMirrorTest", 4)])
@pytest.mark.parametrize("side", [-1, 1])
def test_each_mapped_bump_lights_like_the_real_one_beside_it(data, name, columns, side):
    [model] = load(data / f"khronos/{name}/{name}.glb")
    points = np.array([model.matrix_world @ vertex.co for vertex in model.data.vertices])
    tips = np.unique(points[points[:, 1] < points[:, 1].min() + 1e-4][:, ::2].round(3), axis=0)
    assert len(tips) >= 10
    large = points[[face.vertices for face in model.data.polygons if face.area > 0.03]][..., ::2]
    centres = (large.min(axis=1) + large.max(axis=1)) / 2
    shapes.light("SUN", (1, 1.5 * side, 0.6), 3.0, use_shadow=False)
    for x, z in tips:
        real = close_up(x, z, 0.13, side=side)
        for column in range(1, columns):
            centre = centres[np.linalg.norm(centres - (x + 0.32 * column, z), axis=1).argmin()]
            assert relative_error(close_up(*centre, 0.13, side=side), real) < 0.06


def test_negative_scale_shows_green_ticks_and_lights_both_balls_alike(data):
    load(data / "khronos/NegativeScaleTest/NegativeScaleTest.glb")
    shapes.light("SUN", (1, -1.5, 1), 3.0, use_shadow=False)
    for x in (0, 2, 4):
        for z in (2.67, 1.52):
            red, green, _ = close_up(x, z, 0.8).reshape(-1, 3).T
            assert (green > 3 * red).mean() > 0.1
            assert not (red > 2 * green).any()
    assert relative_error(close_up(3, -1, 0.6), close_up(1, -1, 0.6)) < 0.01


def test_texture_coordinates_are_the_right_way_up(data):
    load(data / "khronos/TextureCoordinateTest/TextureCoordinateTest.glb")
    shapes.light("SUN", (0, -1, 0), 3.0)
    for material in bpy.data.materials:
        material.node_tree.nodes["Principled BSDF"].inputs["Specular IOR Level"].default_value = 0
    assert relative_error(close_up(0, 0, 2.4, 512), cycles.render(512, 1)[..., :3]) < 0.03


def test_the_normal_map_from_a_rocks_heights_points_as_its_own_does(data, record_property):
    heights, own = (
        bpy.data.images.load(str(data / "ambientcg-rock058" / name))
        for name in ("displacement.jpg", "normal.jpg")
    )
    bpy.ops.rtshading.height_to_normal(image=heights.name, strength=0.1)
    made, given = (
        2 * read_pixels(each)[..., :3] - 1 for each in (bpy.data.images["displacement_normal"], own)
    )
    agreement = [np.corrcoef(made[..., axis].ravel(), given[..., axis].ravel())[0, 1] for axis in (0, 1)]
    record_property("correlation", agreement)
    assert min(agreement) > 0.5
    assert degrees_between(made, given).mean() < degrees_between(made * (1, -1, 1), given).mean()


def test_a_scanned_head_shows_each_of_its_maps(data):
    def picture(name):
        return bpy.data.images.load(str(data / "lee-perry-smith" / name))

    [head] = load(data / "lee-perry-smith/LeePerrySmith.glb")
    head.data.materials.clear()
    set_uv(head, uv_of(head) * (1, -1) + (0, 1))  # the maps were made for the other direction of V
    shapes.shade(head, "BLINN_PHONG", specular=0.5, subdivisions=1, height_scale=0.2)
    shapes.light("SUN", (-1, -1, 0.8), 3.0)
    changes = [
        lambda: Nodes(head).add("ShaderNodeTexImage", "Base Color", image=picture("Map-COL.jpg")),
        lambda: setattr(head.rtshading, "gloss_map", picture("Map-SPEC.jpg")),
        lambda: setattr(head.rtshading, "normal_map", picture("Infinite-Level_02_Tangent_SmoothUV.jpg")),
        lambda: shapes.shade(
            head,
            "BLINN_PHONG",
            detail="DISPLACE",
            height_map=picture("Infinite-Level_02_Disp_NoSmoothUV-4096.jpg"),
        ),
    ]
    for change in changes:
        before = close_up(0, 1, 3, 256)
        change()
        assert relative_error(close_up(0, 1, 3, 256), before) > 0.005
    lips, cheek = (close_up(x, z, 0.15).mean(axis=(0, 1)) for x, z in ((-0.1, 0.42), (-0.9, 1.0)))
    assert lips[0] / lips[1] > cheek[0] / cheek[1] > 1.2
