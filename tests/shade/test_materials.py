import bpy
import numpy as np
import pytest

from rtshading_addon import api
from tests.helpers import (
    Nodes,
    centres,
    diffuse,
    from_above,
    image,
    matte,
    relative_error,
    rgb,
    set_uv,
    unit,
    uv_of,
)
from tools import cycles, shapes


@pytest.fixture
def floor():
    """Lit so that it shows its own colour."""
    shapes.light("SUN", (0, 0, 1), np.pi)
    from_above()
    return matte(shapes.sheet("Floor", cuts=2))


def test_color_multiplies_the_materials(scene, floor):
    floor.rtshading.color = (1, 0.5, 0.5)
    assert rgb()[0, 0] == pytest.approx([1, 0.5, 0.5], rel=1e-4)
    Nodes(floor, base_color=(0.2, 0.4, 0.6, 1))
    assert rgb()[0, 0] == pytest.approx([0.2, 0.2, 0.3], rel=1e-4)


def test_an_object_with_no_model_is_matte_in_its_own_colour(scene, floor):
    shapes.shade(floor, "NONE", specular=5.0, color=(0, 0, 0))
    Nodes(floor, base_color=(0.2, 0.4, 0.6, 1))
    assert rgb()[0, 0] == pytest.approx([0.2, 0.4, 0.6], rel=1e-4)


def test_a_slot_overrides_its_object(scene, floor):
    diffuse(floor)
    shapes.shade(diffuse(floor).material, "PHONG", diffuse=0.25, specular=0.0)
    floor.data.polygons[0].material_index = 1
    assert rgb(2)[..., 0] == pytest.approx(np.array([[0.25, 1], [1, 1]]), rel=1e-4)


@pytest.mark.parametrize("extension", ["REPEAT", "EXTEND", "MIRROR", "CLIP"])
@pytest.mark.parametrize("kind", ["POINT", "TEXTURE"])
def test_textures_are_placed_as_in_cycles(scene, floor, extension, kind):
    floor.data.uv_layers.new(name="Second")
    set_uv(floor, uv_of(floor)[:, ::-1], 1)
    nodes = diffuse(floor)
    filtering = "Closest" if extension == "CLIP" else "Linear"
    # Cycles blends the texels before it decodes sRGB, and the GPU after.
    picture = image(
        np.random.default_rng(0).uniform(size=(4, 4, 3)), data=filtering == "Linear", floats=False
    )
    texture = nodes.add(
        "ShaderNodeTexImage", "Color", image=picture, extension=extension, interpolation=filtering
    )
    mapping = nodes.add("ShaderNodeMapping", texture.inputs["Vector"], vector_type=kind)
    for name, value in {"Location": (-0.2, 0.1, 0), "Rotation": (0, 0, 0.4), "Scale": (1.6, 0.7, 1)}.items():
        mapping.inputs[name].default_value = value
    nodes.add("ShaderNodeUVMap", mapping.inputs["Vector"], uv_map="Second")
    assert relative_error(rgb(64), cycles.render(64, 1)[..., :3]) < 0.02


def test_a_colour_attribute_times_a_colour(scene, floor):
    layer = floor.data.color_attributes.new("Paint", "FLOAT_COLOR", "POINT")
    layer.data.foreach_set("color", [0.5, 1, 0.2, 1] * 9)
    nodes = Nodes(floor)
    mix = nodes.add("ShaderNodeMix", "Base Color", output=2, data_type="RGBA", blend_type="MULTIPLY")
    mix.inputs[0].default_value, mix.inputs[7].default_value = 1, (1, 0.5, 0.5, 1)
    nodes.add("ShaderNodeVertexColor", mix.inputs[6], layer_name="Paint")
    assert rgb()[0, 0] == pytest.approx([0.5, 0.5, 0.1], rel=1e-4)


def test_alpha_cuts_holes(scene, floor):
    nodes = Nodes(floor)
    texture = nodes.add(
        "ShaderNodeTexImage", "Base Color", image=image([[(1, 1, 1, 0), (1, 1, 1, 1)]], floats=False)
    )
    nodes.tree.links.new(texture.outputs["Alpha"], nodes.shader.inputs["Alpha"])
    assert rgb(2)[0, :, 0] == pytest.approx([0, 1], abs=1e-3)


@pytest.mark.parametrize("tagged_as_data", [True, False])
def test_a_gloss_map_multiplies_the_highlight(scene, floor, tagged_as_data):
    gloss = image([[0.2, 1.0]], data=tagged_as_data, floats=False)
    shapes.shade(floor, "PHONG", diffuse=0.0, specular=0.5, gloss_map=gloss)
    assert rgb(2)[0, :, 0] == pytest.approx([0.1, 0.5], rel=0.01)


def test_painting_an_image_shows(scene, floor):
    picture = image([[0.25]])
    Nodes(floor).add("ShaderNodeTexImage", "Base Color", image=picture)
    assert rgb()[0, 0, 0] == pytest.approx(0.25, rel=1e-3)
    picture.pixels[:] = (0.75, 0.75, 0.75, 1)
    assert rgb()[0, 0, 0] == pytest.approx(0.75, rel=1e-3)


def test_a_missing_image_is_left_out(scene, floor):
    missing = bpy.data.images.new("Missing", 1, 1)
    missing.source, missing.filepath = "FILE", "/no/such/file.png"
    floor.rtshading.normal_map = floor.rtshading.gloss_map = missing
    assert rgb()[0, 0, 0] == pytest.approx(1, rel=1e-4)


def wavy_normals():
    x, y = centres(64)
    return unit(np.stack([0.4 * np.sin(5 * x + y), 0.4 * np.cos(4 * y), np.ones_like(x)], axis=-1)) / 2 + 0.5


@pytest.mark.parametrize(
    "case", ["plain", "mirrored UVs", "negative scale", "uneven scale", "back face", "object"]
)
def test_normal_maps_light_as_in_cycles(scene, case):
    floor = matte(shapes.sheet("Floor"))
    diffuse(floor).normal_map(image(wavy_normals()), space="OBJECT" if case == "object" else "TANGENT")
    if case == "mirrored UVs":
        set_uv(floor, uv_of(floor) * (-1, 1) + (1, 0))
    floor.scale = {"negative scale": (-1, 1, 1), "uneven scale": (1, 2, 1.5)}.get(case, (1, 1, 1))
    floor.rotation_euler = (np.pi if case == "back face" else 0, 0, np.pi / 2)
    if hasattr(floor.active_material.cycles, "use_bump_map_correction"):
        floor.active_material.cycles.use_bump_map_correction = False
    shapes.light("SUN", (0.6, 0.3, 1), 3.0)
    from_above()
    assert relative_error(rgb(64), cycles.render(64, 1)[..., :3]) < 0.01


@pytest.mark.parametrize("form", ["tagged sRGB", "DirectX", "two channels"])
def test_other_forms_of_a_normal_map_read_the_same(scene, form):
    floor = shapes.shade(shapes.sheet("Floor"), "PHONG", specular=0.0, normal_map=image(wavy_normals()))
    shapes.light("SUN", (0.6, 0.3, 1), 3.0)
    from_above()
    expected = rgb(64)
    changes = {
        "tagged sRGB": {"normal_map": image(wavy_normals(), data=False, floats=False)},
        "DirectX": {
            "normal_map": image(wavy_normals() * (1, -1, 1) + (0, 1, 0)),
            "normal_convention": "DIRECTX",
        },
        "two channels": {"normal_map": image(wavy_normals() * (1, 1, 0)), "normal_two_channel": True},
    }
    shapes.shade(floor, "PHONG", **changes[form])
    assert relative_error(rgb(64), expected) < 0.005
    floor.rtshading.detail = "NONE"
    assert np.ptp(rgb(64)) < 1e-5


def test_an_imported_gltf_looks_as_in_cycles_with_no_set_up(scene, data):
    bpy.ops.import_scene.gltf(filepath=str(data / "khronos/Avocado/Avocado.gltf"))
    avocado = matte(bpy.data.objects["Avocado"])
    shapes.light("SUN", (0.2, 1, 0.3), 3.0)
    shapes.camera((0, 1, 0.03), (0, 0, 0.03), width=0.07)
    ours = api.render(scene, 96, 96, samples=16)[..., :3]
    shader = avocado.active_material.node_tree.nodes["Principled BSDF"]
    for name in ("Metallic", "Specular IOR Level"):
        for link in shader.inputs[name].links:
            shader.id_data.links.remove(link)
        shader.inputs[name].default_value = 0
    assert relative_error(ours, cycles.render(96, 32, sharp=False)[..., :3]) < 0.03
