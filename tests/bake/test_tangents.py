import bpy
import numpy as np
import pytest

from rtshading_addon import api
from rtshading_addon.blender.read.mesh import read_array
from rtshading_addon.core.scene.tangents import textbook_vectors
from tests.helpers import centres, degrees_between, from_above, polygons, primitive, set_uv, unit, uv_of
from tools import cycles, shapes

TRIANGLE, UV = [(0, 0, 0), (1, 0, 0), (0, 1, 0)], [(0, 0), (1, 0), (1, 1)]


def stored(owner, **options):
    shapes.select(owner)
    assert bpy.ops.rtshading.bake_tangents(**options) == {"FINISHED"}
    layers = owner.data.attributes
    assert {layers[name].domain for name in ("rt_tangent", "rt_bitangent", "rt_bitangent_sign")} == {"CORNER"}
    vectors = (
        read_array(layers[name].data, "vector", np.float32, 3) for name in ("rt_tangent", "rt_bitangent")
    )
    return *vectors, read_array(layers["rt_bitangent_sign"].data, "value", np.float32)


def test_mikktspace_is_blenders():
    monkey = primitive("monkey")
    monkey.data.shade_smooth()
    tangents, bitangents, signs = stored(monkey)
    monkey.data.calc_tangents()
    assert tangents == pytest.approx(read_array(monkey.data.loops, "tangent", np.float32, 3), abs=1e-6)
    assert bitangents == pytest.approx(read_array(monkey.data.loops, "bitangent", np.float32, 3), abs=1e-6)
    assert (signs == read_array(monkey.data.loops, "bitangent_sign", np.float32)).all()


def test_the_textbook_frame():
    along_u, along_v = textbook_vectors(np.array([TRIANGLE], float), np.array([UV], float))
    assert (along_u.tolist(), along_v.tolist()) == ([[1, 0, 0]], [[-1, 1, 0]])
    triangle = polygons("Triangle", TRIANGLE, [(0, 1, 2)], UV)
    assert [each[0].tolist() for each in stored(triangle, method="TEXTBOOK")] == [[1, 0, 0], [0, 1, 0], 1]
    set_uv(triangle, -uv_of(triangle) * (1, -1))
    assert [each[0].tolist() for each in stored(triangle, method="TEXTBOOK")] == [[-1, 0, 0], [0, 1, 0], -1]


def test_flows_need_no_uv_map_and_images_show_them():
    plate = shapes.sheet("Plate", cuts=64)
    stored(plate, method="RADIAL", images=True, size=16)
    x, y = centres(16)
    found = cycles.read_pixels(bpy.data.images["Plate_tangent"])[..., :3] * 2 - 1
    assert degrees_between(found, np.stack([-y, x, 0 * x], axis=-1)).max() < 0.5
    plate.data.uv_layers.remove(plate.data.uv_layers[0])
    assert (stored(plate, method="AXIS", axis="Y")[0] == (0, 1, 0)).all()
    with pytest.raises(RuntimeError, match='"Plate" has no UV map'):
        bpy.ops.rtshading.bake_tangents()


def test_anisotropic_models_follow_what_was_stored(scene):
    plate = shapes.shade(shapes.sheet("Plate"), "BANKS", diffuse=1.0, specular=0.0, diffuse_power=2)
    light = unit([0.6, 0, 0.8])
    shapes.light("SUN", light, np.pi)
    from_above()
    assert api.render(scene, 1, 1)[0, 0, 0] == pytest.approx(0.8 * 0.64, rel=1e-4)
    stored(plate, method="AXIS", axis="Y")
    assert api.render(scene, 1, 1)[0, 0, 0] == pytest.approx(0.8, rel=1e-4)
