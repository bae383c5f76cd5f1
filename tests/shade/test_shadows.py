import bpy
import numpy as np
import pytest

from rtshading_addon import api
from rtshading_addon.core.models.models import MODELS
from tests.helpers import Nodes, centres, diffuse, from_above, image, matte, primitive, rgb, work_of
from tools import cycles, shapes

METHODS = pytest.mark.parametrize("method", ["MAP", "PLANAR"])
LIGHTS = {
    "sun": ("SUN", (-2, 1, 3), {}),
    "point": ("POINT", (-2, 1, 5), {}),
    "point among the casters": ("POINT", (0.1, 0.2, 1.3), {}),
    "spot": ("SPOT", (-2, 1, 5), {"spot_size": 1.2}),
    "wide spot": ("SPOT", (0.1, 0.2, 1.3), {"spot_size": 2.9}),
    "area": ("AREA", (-2, 1, 5), {"size": 1e-4}),
}


def floor(size=4.0, method="MAP"):
    made = matte(shapes.sheet("Floor"))
    made.scale, made.rtshading.planar_receiver = (size, size, 1), True
    diffuse(made)
    bpy.context.scene.rtshading.shadows = method
    return made


def under_the_casters(width=8.0):
    """A camera so low that it sees the floor alone."""
    camera = shapes.camera((0, 0, width / 200), width=width).data
    camera.clip_start, camera.clip_end = width / 1000, width


def card(x, y, z, size=0.5):
    made = shapes.sheet("Card")
    made.location, made.scale = (x, y, z), (size, size, 1)
    return made


def share_of_light(render):
    shadowed = render()[..., 0]
    for light in bpy.data.lights:
        light.use_shadow = False
        if hasattr(light.cycles, "cast_shadow"):
            light.cycles.cast_shadow = False
    unshadowed = render()[..., 0]
    for light in bpy.data.lights:
        light.use_shadow = True
        if hasattr(light.cycles, "cast_shadow"):
            light.cycles.cast_shadow = True
    return np.divide(
        shadowed, unshadowed, out=np.ones_like(shadowed), where=unshadowed > 1e-3 * unshadowed.max()
    )


def overlap(a, b):
    return (a & b).sum() / (a | b).sum()


@METHODS
@pytest.mark.parametrize("name", LIGHTS)
def test_hard_shadows_cover_what_cycles_shadows(method, name, record_property):
    floor(method=method)
    shapes.sphere("Ball", 0.4, (0.9, 0.9, 0.6))
    primitive("cube", size=0.6, location=(-0.7, 0.4, 0.5), rotation=(0.1, 0, 0.5))
    primitive("torus", major_radius=0.5, minor_radius=0.1, location=(0.3, -0.7, 0.5))
    kind, place, settings = LIGHTS[name]
    shapes.light(kind, place, 3.0, **settings)
    under_the_casters()
    ours, reference = share_of_light(lambda: rgb(192)), share_of_light(lambda: cycles.render(192, 1))
    record_property("overlap", overlap(ours < 0.5, reference < 0.5))
    assert overlap(ours < 0.5, reference < 0.5) > 0.95


@METHODS
@pytest.mark.parametrize("kind", ["SUN", "POINT", "POINT among the casters", "SPOT", "AREA"])
@pytest.mark.parametrize("height", [0.7, 2.0])
def test_a_penumbra_is_as_wide_as_in_cycles(method, kind, height, record_property):
    floor(method=method)
    card(-2, 0, height, 2)
    sizes = {
        "SUN": {"angle": 0.2},
        "AREA": {"size": 0.7},
        "SPOT": {"shadow_soft_size": 0.4, "spot_size": 1.5},
    }
    if "among" in kind:
        card(30, 0, 9)
    shapes.light(kind.split()[0], (0, 0, 5), 3.0, **sizes.get(kind, {"shadow_soft_size": 0.4}))
    under_the_casters(1.0)

    def width(render):
        profile = np.sort(share_of_light(render).mean(axis=0))
        return np.ptp(np.interp((0.1, 0.9), profile, np.arange(len(profile))))

    ratio = width(lambda: rgb(96)) / width(lambda: cycles.render(96, 16))
    record_property("ratio", ratio)
    assert ratio == pytest.approx(1, abs=0.2)


@METHODS
@pytest.mark.parametrize("kind", ["SUN", "POINT", "SPOT"])
@pytest.mark.parametrize("across", [0.01, 1.0, 1000.0])
def test_no_acne_and_no_gap_at_any_scale(method, kind, across):
    unit = across / 8
    floor(4 * unit, method).rotation_euler.z = 0.3
    primitive("cube", size=unit, location=(0, 0, unit / 2))
    settings = {"spot_size": 2.0} if kind == "SPOT" else {}
    shapes.light(kind, (-6 * unit, 0, 3 * unit), 1 if kind == "SUN" else 400 * unit**2, **settings)
    camera = shapes.camera((0, 0, 9 * unit), width=5 * unit).data
    camera.clip_start, camera.clip_end = unit, 20 * unit
    share, (x, y) = share_of_light(lambda: rgb(200)), 2.5 * np.array(centres(200))
    assert share[(x < 0.5) & (abs(y) < 0.5) | (x < -0.6) | (abs(y) > 1.2)].min() > 0.999
    assert share[(x > 0.5) & (x < 2.3) & (abs(y) < 0.45)].max() < 0.001


@pytest.mark.parametrize("size", [0.0, 0.05])
@pytest.mark.parametrize("kind", ["SUN", "POINT"])
def test_curved_surfaces_do_not_shadow_themselves(kind, size):
    matte(shapes.sphere("Ball", segments=24))
    shapes.light(kind, (4, 1, 1), 3.0, **{"angle" if kind == "SUN" else "shadow_soft_size": size})
    from_above()
    shadowed = rgb(128)
    bpy.data.lights[0].use_shadow = False
    assert np.abs(shadowed - rgb(128)).max() < 0.03 * shadowed.max()


@pytest.mark.parametrize("radius", [0.0, 0.1])
def test_a_point_light_has_no_seam_between_its_faces(radius):
    matte(shapes.sphere("Dome", 3)).data.flip_normals()
    shapes.light("POINT", (0, 0, 0), 100.0, shadow_soft_size=radius)
    shapes.camera((-1.5, -1.5, -1.5), (0, 0, 0)).data.lens = 20
    assert share_of_light(lambda: rgb(128)).min() > 0.999
    diffuse(shapes.sphere("Shade", 0.5)).material.use_backface_culling = True
    assert rgb(128).max() == 0


@pytest.mark.parametrize("kind", ["SUN", "POINT"])
def test_a_small_caster_on_a_kilometre_of_ground(kind):
    floor(500)
    for x in (-400, 400):
        primitive("cube", size=30, location=(x, x, 15))
    shapes.sphere("Ball", 0.2, (0, 0, 0.5))
    shapes.light(kind, (-2, -1, 3), 3.0)
    shapes.camera((0, -3, 0.8), (0, 0, 0.3)).data.clip_end = 2000
    ours, reference = share_of_light(lambda: rgb(192)), share_of_light(lambda: cycles.render(192, 1))
    assert overlap(ours[:110] < 0.5, reference[:110] < 0.5) > 0.95


def test_a_suns_shadows_hold_still_while_the_camera_moves():
    floor(500)
    for place in ((-400, 0, 1), (400, 0, 1), (0, 0, 1.2)):
        primitive("cube", location=place, rotation=(0, 0, 0.4))
    shapes.light("SUN", (-2, 1, 3), 3.0)
    bpy.context.scene.rtshading.shadow_resolution = "256"
    camera = from_above(8)
    before = rgb(128)
    assert work_of(lambda: setattr(camera.location, "x", 1 / 16)) == {}
    assert work_of(lambda: setattr(camera.location, "x", 2))["shadow maps"] > 0
    assert np.abs(rgb(128)[:, :-32] - before[:, 32:]).max() < 0.01


def test_a_map_is_drawn_again_only_when_its_light_or_a_caster_changed():
    ground, ball, ghost = floor(), matte(shapes.sphere("Ball", 0.5, (0, 0, 1))), card(0.1, 0, 1, 0.1)
    ghost.rtshading.casts_shadow = False
    sun, lamp = shapes.light("SUN", (1, 0, 3), 1.0), shapes.light("SPOT", (0, 1, 4), 99.0)
    camera = from_above(8)

    def maps(owner, name, value):
        return work_of(lambda: setattr(owner, name, value)).get("shadow maps", 0)

    assert maps(camera, "location", (1, 1, 9)) == maps(ground.rtshading, "diffuse", 0.3) == 0
    assert maps(lamp.data, "energy", 50) == maps(ghost.location, "x", 0.2) == 0
    assert maps(lamp.location, "x", 1) == maps(sun.rotation_euler, "x", 0.1) == 1
    assert maps(ball.location, "x", 1) == maps(ball.data.vertices[0].co, "z", 0.1) == 2


@METHODS
@pytest.mark.parametrize("model", MODELS)
def test_eight_lights_cast_and_each_shadow_removes_only_its_own(method, model):
    shapes.shade(floor(method=method), model, specular=0.0)
    card(0, 0, 2, 0.3)
    card(0, 0, 2, 0.2)
    places = [(x, y) for x in (-2, 0, 2) for y in (-2, 0, 2) if x or y]
    lights = [shapes.light("POINT", (x, y, 4), 100.0) for x, y in places]
    under_the_casters(6)
    shadowed = rgb(3)
    for light, (x, y) in zip(lights, places, strict=True):
        light.hide_render, bpy.context.scene.rtshading.shadows = True, "NONE"
        assert shadowed[1 - y // 2, 1 - x // 2] == pytest.approx(rgb(3)[1 - y // 2, 1 - x // 2], rel=1e-3)
        light.hide_render = False


@METHODS
def test_switches(scene, method):
    ground, caster, sun = floor(method=method), card(0, 0, 1), shapes.light("SUN", (0, 0, 1), np.pi)
    under_the_casters()
    assert rgb()[0, 0, 0] == 0
    for owner, name in (
        (sun.data, "use_shadow"),
        (caster.rtshading, "casts_shadow"),
        (caster, "visible_shadow"),
        (ground.rtshading, "receives_shadow"),
    ):
        setattr(owner, name, False)
        assert rgb()[0, 0, 0] == pytest.approx(1, rel=1e-4)
        setattr(owner, name, True)
    scene.rtshading.shadows = "NONE"
    assert rgb()[0, 0, 0] == pytest.approx(1, rel=1e-4)


@METHODS
def test_alpha_cuts_the_shadow_and_painting_it_shows(method):
    floor(method=method)
    nodes, picture = Nodes(card(0, 0, 1, 1)), image([[(1, 1, 1, 0), (1, 1, 1, 1)]], floats=False)
    texture = nodes.add("ShaderNodeTexImage", "Base Color", image=picture)
    nodes.tree.links.new(texture.outputs["Alpha"], nodes.shader.inputs["Alpha"])
    shapes.light("SUN", (0, 0, 1), np.pi)
    under_the_casters(2)
    assert rgb(2)[0, :, 0] == pytest.approx([1, 0], abs=1e-3)
    picture.pixels[:] = (1, 1, 1, 1, 1, 1, 1, 0)
    assert rgb(2)[0, :, 0] == pytest.approx([0, 1], abs=1e-3)


def test_planar_shadows_on_several_planes_end_at_their_outlines():
    floor(method="PLANAR")
    shelf, unmarked = matte(card(-2, 0, 1, 1)), matte(card(2, 0, 1, 1))
    shelf.rtshading.planar_receiver, shelf.rotation_euler.y = True, 0.2
    for each in (shelf, unmarked):
        each.rtshading.casts_shadow = False
    card(0, 0, 12, 1).scale = (3.5, 0.5, 1)
    shapes.light("SUN", (0, 0, 1), np.pi)
    from_above(10)
    x, y = 5 * np.array(centres(40))
    expected = (abs(y) < 0.5) & (abs(x) < 3.5) & (abs(x - 2) > 1)
    assert ((share_of_light(lambda: rgb(40)) < 0.5) == expected).all()


@pytest.mark.parametrize("kind", ["SUN", "POINT"])
def test_nothing_behind_the_light_or_under_the_plane_casts(kind):
    floor(method="PLANAR")
    card(0.3, 0, -1)
    if kind == "POINT":
        card(0.3, 0, 5)
    card(1, 1, 0)
    shapes.light(kind, (0, 0, 3), 3.0)
    for place in ((0, -9, 2), (0, -9, 12)):
        shapes.camera(place)
        assert share_of_light(lambda: rgb(64)).min() == 1


def test_limits_and_a_bent_receiver_are_told(scene):
    floor()
    card(0, 0, 1), card(0, 0, 3)
    under_the_casters()
    for index in range(9):
        shapes.light("POINT", (0.01 * index, 0, 2), 10.0)
    with pytest.warns(match="lowered from 2048 to 1024, to fit 9 light.s. into 256 MiB"):
        assert rgb()[0, 0, 0] == 0
    scene.rtshading.shadows = "PLANAR"
    with pytest.warns(match="8 lights cast planar shadows. These cast none: Point"):
        rgb()
    bpy.data.objects["Floor"].data.vertices[0].co.z = 0.1
    with pytest.warns(match='"Floor" is not flat'):
        api.render(scene, 1, 1)
