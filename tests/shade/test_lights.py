import bpy
import numpy as np
import pytest

from rtshading_addon import api
from rtshading_addon.core.scene.scene import MAX_LIGHTS
from tests.helpers import Nodes, centres, diffuse, from_above, matte, relative_error, rgb
from tools import cycles, shapes

LIGHTS = {
    "sun": ("SUN", 2.0, {}),
    "point": ("POINT", 200.0, {}),
    "spot": ("SPOT", 200.0, {"spot_size": 0.5, "spot_blend": 0.6}),
    "hard spot": ("SPOT", 200.0, {"spot_size": 0.4, "spot_blend": 0.0}),
    "small area": ("AREA", 50.0, {"size": 0.02}),
    "soft falloff": ("POINT", 200.0, {"shadow_soft_size": 0.3, "use_soft_falloff": True}),
}


def difference_from_cycles(scene):
    ball = matte(shapes.sphere("Ball"))
    diffuse(ball)
    from_above()
    inside = np.hypot(*centres(64)) < 0.95
    return relative_error(api.render(scene, 64, 64)[inside, :3], cycles.render(64, 32)[inside, :3])


@pytest.mark.parametrize("name", LIGHTS)
def test_a_matte_sphere_is_as_bright_as_in_cycles(scene, name, record_property):
    kind, energy, settings = LIGHTS[name]
    shapes.light(kind, (1.5, -1, 3.5), energy, color=(1.0, 0.6, 0.3), **settings)
    error = difference_from_cycles(scene)
    record_property("error", error)
    assert error < 0.02


def test_a_scaled_spot_has_an_oval_cone(scene):
    shapes.light("SPOT", (1.5, -1, 3.5), 200.0, spot_size=0.4, spot_blend=0.5).scale = (0.5, 1.5, 1)
    assert difference_from_cycles(scene) < 0.02


@pytest.mark.skipif(bpy.app.version < (4, 5), reason="these settings exist from Blender 4.5")
def test_exposure_temperature_and_normalize(scene):
    settings = {"exposure": 2.0, "use_temperature": True, "temperature": 3000, "normalize": False}
    shapes.light("AREA", (1.5, -1, 3.5), 5000.0, size=0.05, **settings)
    assert difference_from_cycles(scene) < 0.02


def test_classic_falloff(scene):
    matte(shapes.sheet("Floor"))
    shapes.light("POINT", (0, 0, 3), 4 * np.pi**2).data.rtshading.falloff = "CLASSIC"
    from_above()
    assert api.render(scene, 1, 1)[0, 0, :3] == pytest.approx(1 / (1 + 0.1 * 9), rel=1e-4)


def test_lights_add_up_to_the_limit_and_the_weakest_are_left_out(scene):
    matte(shapes.sheet("Floor"))
    for strength in range(1, MAX_LIGHTS + 3):
        shapes.light("SUN", (0, 0, 1), strength * np.pi, use_shadow=False)
    from_above()
    assert MAX_LIGHTS >= 32
    with pytest.warns(match="Left out: Sun.001, Sun$"):
        assert api.render(scene, 1, 1)[0, 0, 0] == pytest.approx(sum(range(3, MAX_LIGHTS + 3)), rel=1e-4)


def test_ambient_is_added_once_and_no_headlight_joins_it(scene):
    shapes.shade(shapes.sheet("Floor"), "BANKS", ambient=0.5, color=(1, 0.5, 0.25))
    shapes.world((0.2, 0.4, 0.8))
    from_above()
    assert api.render(scene, 1, 1)[0, 0, :3] == pytest.approx([0.1, 0.1, 0.1], rel=1e-3)
    for _ in range(2):
        shapes.light("SUN", (0, 0, -1), 5.0)
    assert api.render(scene, 1, 1)[0, 0, :3] == pytest.approx([0.1, 0.1, 0.1], rel=1e-3)


@pytest.mark.parametrize(
    ("finish", "panel"),
    [
        ({"roughness": 1, "specular_ior_level": 0}, {"size": 4}),
        ({"roughness": 0.25, "metallic": 1}, {"shape": "RECTANGLE", "size": 3, "size_y": 0.6}),
        ({"roughness": 0.4}, {"shape": "DISK", "size": 2, "spread": 2}),
    ],
)
def test_an_area_light_just_above_a_ball_lights_and_shadows_as_in_cycles(finish, panel, record_property):
    Nodes(shapes.sphere("Ball", 1, (0, 0, 1)), **finish)
    diffuse(floor := shapes.sheet("Floor"))
    floor.scale = (4, 4, 1)
    shapes.light("AREA", (0, 0, 2.3), 100.0, **panel)
    shapes.camera((0, -6.5, 2.2), (0, 0, 0.8))
    bpy.ops.rtshading.shade_scene()
    right = cycles.render(48, 512, sharp=False)[..., :3]
    record_property("error", error := relative_error(rgb(48, 64), right))
    assert error < 0.05
