"""Any node tree's values, beside Cycles' own bake."""

import tempfile

import bpy
import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from PIL import Image

from rtshading_addon import api
from rtshading_addon.baking.steps import finish
from rtshading_addon.blender.bake.pairs import bake_sources
from rtshading_addon.blender.bake.source import make_source
from rtshading_addon.blender.materials import read_look
from rtshading_addon.blender.materials.cycles import Stage, host, render_world
from tests.helpers import census, centres, degrees_between, image, primitive, set_uv, uv_of, world_texture
from tools import cycles, shapes

from .scenes import bake, decoded, level, tilt, waves
from .trees import Tree, cycles_value, paint, speckles

RED, GREEN, BLUE = (1, 0, 0, 1), (0, 1, 0, 1), (0, 0, 1, 1)
SET = ["BASE_COLOR", "ROUGHNESS", "METALLIC", "EMISSION", "ALPHA"]


def mapped(t, **settings):
    moved = t.Mapping(
        t.UVMap(), (0.2, -0.4, 0), (0, 0, 0.5), (2.5, 1.5, 1), vector_type=settings.pop("kind", "POINT")
    )
    return t.TexImage(moved, image=speckles(), **settings)


def sixteen_bits():
    with tempfile.TemporaryDirectory() as folder:
        Image.fromarray(np.random.default_rng(0).integers(2**16, size=(8, 8), dtype=np.uint16)).save(
            f"{folder}/a.png"
        )
        loaded = bpy.data.images.load(f"{folder}/a.png")
        loaded.pack()
    return loaded


def muted(socket):
    socket.node.mute = True
    return socket


PLAIN = {
    "an sRGB image": lambda t: t.TexImage(image=speckles()),
    "a float image": lambda t: t.TexImage(image=speckles(floats=True)),
    "a 16-bit sRGB image": lambda t: t.TexImage(image=sixteen_bits()),
    "an image's alpha": lambda t: t.TexImage(image=speckles(channels=4), out="Alpha"),
    "repeated": mapped,
    "mirrored": lambda t: mapped(t, extension="MIRROR"),
    "extended": lambda t: mapped(t, extension="EXTEND", kind="TEXTURE"),
    "clipped": lambda t: mapped(t, extension="CLIP"),
    "closest": lambda t: mapped(t, interpolation="Closest"),
    "a second UV map": lambda t: t.TexImage(t.UVMap(uv_map="Second"), image=speckles()),
    "a channel times a number": lambda t: t.Math(
        t.SeparateColor(t.TexImage(image=speckles(data=True)), out="Green"), 0.7, operation="MULTIPLY"
    ),
    "an image times an attribute": lambda t: t.MixRGB(
        1, t.TexImage(image=speckles()), t.VertexColor(layer_name="Paint"), blend_type="MULTIPLY"
    ),
    "a mix at one": lambda t: t.Mix(1, RED, BLUE, data_type="RGBA"),
    "a muted node": lambda t: muted(t.HueSaturation(Color=t.TexImage(image=speckles()))),
    "an inverted image in a group": lambda t: t.group(
        lambda g, c: g.Invert(0.8, c), t.TexImage(image=speckles())
    ),
    "an attribute on faces": lambda t: t.VertexColor(layer_name="Faces"),
    "a missing attribute": lambda t: t.VertexColor(layer_name="Lost"),
    "a missing UV map": lambda t: t.TexImage(t.UVMap(uv_map="Lost"), image=speckles()),
}
EVALUATED = {
    "noise through a ramp": lambda t: t.ValToRGB(t.TexNoise()),
    "a new hue": lambda t: t.HueSaturation(0.2, Color=t.TexImage(image=speckles())),
    "two images": lambda t: t.MixRGB(
        1, t.TexImage(image=speckles(1)), t.TexImage(image=speckles(2)), blend_type="MULTIPLY"
    ),
    "box projection": lambda t: t.TexImage(t.TexCoord(out="Object"), image=speckles(), projection="BOX"),
    "world coordinates": lambda t: t.TexVoronoi(t.NewGeometry(out="Position"), out="Distance"),
    "another object's coordinates": lambda t: t.TexNoise(
        t.TexCoord(object=bpy.data.objects["low"], out="Object"), out="Color"
    ),
    "an attribute": lambda t: t.Attribute(attribute_name="Paint"),
    "the object's random number": lambda t: t.ObjectInfo(out="Random"),
    "nested groups": lambda t: t.group(
        lambda g, c: g.group(lambda h, d: h.Gamma(d, 2), c), t.TexNoise(out="Color")
    ),
}


def pair():
    low, high = shapes.sheet("low"), shapes.sheet("high", waves, 12)
    low.location = high.location = (3, -2, 1)
    low.rotation_euler = high.rotation_euler = (0.3, 0, 1)
    high.data.uv_layers.new(name="Second")
    set_uv(high, uv_of(high)[:, ::-1] * 0.7, 1)
    colors = np.random.default_rng(0).random(4 * len(high.data.vertices))
    high.data.color_attributes.new("Paint", "FLOAT_COLOR", "POINT").data.foreach_set("color", colors)
    high.data.attributes.new("Faces", "FLOAT_COLOR", "FACE").data.foreach_set("color", colors[: 4 * 12 * 12])
    return low, high


def assert_as_cycles(low, highs, painted, build, limit=0.002):
    color = cycles_value(low, highs, painted, build)
    number = cycles_value(low, highs, painted, lambda t: t.Math(build(t), 0, use_clamp=True))[..., 0]

    def surface(t):
        value = build(t)
        return t.BsdfPrincipled(value, value, value, Emission_Color=value, Emission_Strength=3)

    look = read_look(paint(painted, surface))
    maps = bake(low, *highs, maps=SET, front=0.3, back=0.3).maps
    expected = {
        "BASE_COLOR": color,
        "ROUGHNESS": number,
        "METALLIC": number,
        "EMISSION": 3 * color,
        "ALPHA": 1,
    }
    for name in SET:
        assert np.abs(maps[name] - expected[name]).mean() < limit * (3 if name == "EMISSION" else 1), name
    return look


@pytest.mark.parametrize("name", [*PLAIN, *EVALUATED])
def test_a_tree_bakes_as_in_cycles(name):
    low, high = pair()
    look = assert_as_cycles(low, [high], high, (PLAIN | EVALUATED)[name])
    assert ("base_color" in look.evaluated) == (name in EVALUATED)


def _node(kind, *operands, **settings):
    return lambda t: getattr(t, kind)(*(each(t) for each in operands), **settings)


_NUMBERS = st.sampled_from([0.0, 0.3, 1.0, 1.5]).map(lambda number: lambda t: t.Math(number, 0))
_TREES = st.recursive(
    st.sampled_from(list(PLAIN.values())[:9])
    | _NUMBERS
    | st.just(lambda t: t.VertexColor(layer_name="Paint")),
    lambda trees: st.one_of(
        st.builds(
            _node,
            st.just("Math"),
            trees,
            _NUMBERS,
            operation=st.sampled_from(["ADD", "SUBTRACT", "MULTIPLY", "DIVIDE"]),
            use_clamp=st.booleans(),
        ),
        st.builds(
            _node, st.just("MixRGB"), trees, trees, trees, blend_type=st.sampled_from(["MIX", "MULTIPLY"])
        ),
        st.builds(_node, st.just("Invert"), _NUMBERS, trees),
        st.builds(_node, st.just("SeparateColor"), trees, out=st.integers(0, 2)),
    ),
    max_leaves=3,
)


@settings(max_examples=25, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(_TREES)
def test_random_trees_bake_as_in_cycles(build):
    bpy.data.batch_remove(bpy.data.objects)
    low, high = pair()
    assert_as_cycles(low, [high], high, lambda t: t.VectorMath(build(t), operation="MAXIMUM"), 0.004)
    expected = cycles_value(low, [high], high, build)
    paint(high, lambda t: t.BsdfDiffuse(build(t)))
    found = bake(low, high, maps=["BASE_COLOR"], front=0.3, back=0.3).maps["BASE_COLOR"]
    assert np.abs(found.clip(0) - expected.clip(0)).mean() < 0.004


def in_group(build):
    return lambda t: t.group(build, kind="NodeSocketShader")


def halves(t):
    return t.Math(t.SeparateXYZ(t.TexCoord(out="Object")), 0, operation="GREATER_THAN")


SHADERS = {  # base colour, roughness, metallic, emission and alpha, in the right half
    "in a group": (in_group(lambda g: g.BsdfPrincipled(RED, 1, 0.2)), (RED, 0.2, 1, 0, 1)),
    "mixed at one": (lambda t: t.MixShader(1, t.BsdfDiffuse(RED), t.BsdfDiffuse(BLUE)), (BLUE, 1, 0, 0, 1)),
    "paint over metal": (
        lambda t: t.MixShader(0.25, t.BsdfPrincipled(RED, 0, 0.8), t.BsdfAnisotropic(BLUE, 0.4)),
        ((0.75, 0, 0.25), 0.7, 0.25, 0, 1),
    ),
    "masked, in groups": (
        in_group(
            lambda g: g.MixShader(
                halves(g),
                g.BsdfDiffuse(RED),
                in_group(lambda h: h.BsdfAnisotropic(GREEN, h.Math(halves(h), -0.7)))(g),
            )
        ),
        (GREEN, 0.3, 1, 0, 1),
    ),
    "with a glow added": (
        lambda t: t.AddShader(t.BsdfDiffuse(RED), t.Emission(GREEN, 5)),
        (RED, 1, 0, (0, 5, 0), 1),
    ),
    "half clear": (
        lambda t: t.MixShader(t.Math(halves(t), -0.6), t.BsdfTransparent(), t.BsdfDiffuse(BLUE)),
        (BLUE, 1, 0, 0, 0.4),
    ),
    "a colour straight into the output": (
        lambda t: t.Mix(1, RED, BLUE, data_type="RGBA"),
        (BLUE, 0.5, 0, BLUE, 1),
    ),
}


@pytest.mark.everywhere
@pytest.mark.parametrize("name", SHADERS)
def test_mixed_shaders(name):
    build, expected = SHADERS[name]
    low, high = shapes.sheet("low"), level("high", 0.1)
    paint(high, build)
    result = bake(low, high, maps=SET, size=8)
    for kind, value in zip(SET, expected, strict=True):
        assert np.abs(result.maps[kind][:, 4:] - np.ravel(value)[:3]).max() < 1e-4, kind
    assert not result.report.warnings()


def test_one_group_used_twice_keeps_its_two_values():
    low, high = shapes.sheet("low"), level("high", 0.1)

    def surface(t):
        first = t.group(lambda g, color: g.BsdfDiffuse(color), RED, kind="NodeSocketShader")
        return t.MixShader(halves(t), first, t.Group(BLUE, node_tree=first.node.node_tree))

    paint(high, surface)
    found = bake(low, high, maps=["BASE_COLOR"], size=2).maps["BASE_COLOR"]
    assert found[0] == pytest.approx(np.array([RED[:3], BLUE[:3]]), abs=1e-5)


def test_a_materials_own_passes_are_not_ours():
    low, high = shapes.sheet("low"), level("high", 0.1)
    tree = Tree(
        paint(high, lambda t: t.BsdfPrincipled(Roughness=t.Math(0.5, 2, operation="POWER"))).node_tree
    )
    own = tree.tree.nodes.new("ShaderNodeOutputAOV")
    own.aov_name = "roughness"
    tree.feed(own.inputs["Value"], tree.TexNoise())
    assert bake(low, high, maps=["ROUGHNESS"]).maps["ROUGHNESS"] == pytest.approx(0.25)


@pytest.mark.skipif(bpy.app.version < (5, 0), reason="materials have had menus since Blender 5")
def test_a_menu_chooses_between_shaders():
    def surface(t):
        menu = t.tree.nodes.new("GeometryNodeMenuSwitch")
        menu.data_type = "SHADER"
        t.feed(menu.inputs["A"], t.BsdfDiffuse(RED))
        t.feed(menu.inputs["B"], t.BsdfDiffuse(t.Gamma(BLUE, 2)))
        menu.inputs["Menu"].default_value = "B"
        return menu.outputs[0]

    low, high = shapes.sheet("low"), level("high", 0.1)
    paint(high, surface)
    assert bake(low, high, maps=["BASE_COLOR"]).maps["BASE_COLOR"][3, 3] == pytest.approx(BLUE[:3])


def test_instances_each_have_their_own_coordinates():
    tile, low = shapes.sheet("tile", waves, 4), shapes.sheet("low")
    holder = bpy.data.collections.new("Tiles")
    holder.objects.link(tile)
    bpy.context.scene.collection.objects.unlink(tile)
    paint(tile, lambda t: t.BsdfDiffuse(t.VectorMath(t.TexCoord(out="Object"), operation="ABSOLUTE")))
    highs = [shapes.add("copy", None, (x, 0, 0)) for x in (-0.5, 0.5)]
    for copy, side in zip(highs, (0.5, -0.5), strict=True):
        copy.instance_type, copy.instance_collection, copy.scale = "COLLECTION", holder, (side, 1, 1)
    x, y = centres(32)
    found = bake(low, *highs, maps=["BASE_COLOR"], front=0.2, back=0.2)
    assert found.maps["BASE_COLOR"][..., :2] == pytest.approx(
        np.abs(np.dstack([2 * np.abs(x) - 1, y])), abs=1e-4
    )
    assert not found.report.warnings()


@pytest.mark.everywhere
def test_udim_tiles_and_unsaved_paint(tmp_path):
    for number, color in ((1001, (255, 0, 0)), (1002, (0, 0, 255))):
        Image.new("RGB", (4, 4), color).save(tmp_path / f"skin.{number}.png")
    bpy.ops.image.open(filepath=str(tmp_path / "skin.1001.png"), use_udim_detecting=True)
    [tiles] = bpy.data.images
    unsaved = bpy.data.images.new("Unsaved", 1, 1, is_data=True)
    unsaved.pixels[:] = (0.6, 0.6, 0.6, 1)
    low, high = shapes.sheet("low"), level("high", 0.1)
    set_uv(high, uv_of(high) * (2, 1))
    paint(high, lambda t: t.BsdfPrincipled(t.TexImage(image=tiles), t.Gamma(t.TexImage(image=unsaved), 2)))
    maps = bake(low, high, maps=["BASE_COLOR", "METALLIC"], size=2).maps
    assert maps["BASE_COLOR"][0] == pytest.approx(np.array([RED[:3], BLUE[:3]]), abs=1e-4)
    assert maps["METALLIC"] == pytest.approx(0.36, abs=1e-4)


def test_an_animated_node_has_the_frames_value(scene):
    low, high = shapes.sheet("low"), level("high", 0.1)
    gamma = (
        paint(high, lambda t: t.BsdfDiffuse(t.Gamma((0.5, 0.5, 0.5, 1)))).node_tree.nodes["Gamma"].inputs[1]
    )
    for frame in (1, 3):
        gamma.default_value = frame
        gamma.keyframe_insert("default_value", frame=frame)
    scene.frame_set(3)
    assert bake(low, high, maps=["BASE_COLOR"]).maps["BASE_COLOR"] == pytest.approx(0.125)


def test_with_no_material_vertex_colours_are_the_base_colour():
    low, high = shapes.sheet("low"), level("high", 0.1)
    assert bake(low, high, maps=["BASE_COLOR"]).maps["BASE_COLOR"] == pytest.approx(0.8)
    high.data.color_attributes.new("Scan", "FLOAT_COLOR", "POINT").data.foreach_set("color", RED * 4)
    high.data.update()
    assert bake(low, high, maps=["BASE_COLOR"]).maps["BASE_COLOR"][5, 5] == pytest.approx(RED[:3])


def bumpy(seed=0):
    vectors = np.random.default_rng(seed).random((8, 8, 3)) * (0.6, 0.6, 0.2) + (0.2, 0.2, 0.8)
    return image(vectors, floats=False)


NORMALS = {
    "a normal map": lambda t: t.NormalMap(1, t.TexImage(image=bumpy())),
    "a weak one": lambda t: t.NormalMap(0.4, t.TexImage(image=bumpy())),
    "a strong one on a second UV map": lambda t: t.NormalMap(
        2, t.TexImage(t.UVMap(uv_map="Second"), image=bumpy()), uv_map="Second"
    ),
    "one in object space": lambda t: t.NormalMap(0.7, t.TexImage(image=bumpy()), space="OBJECT"),
    "a bump": lambda t: t.Bump(Distance=0.2, Height=t.TexNoise(Scale=2, Detail=0)),
    "a fine bump": lambda t: t.Bump(Distance=0.2, Height=t.TexNoise()),
    "a bump on a normal map": lambda t: t.Bump(
        Distance=0.1, Height=t.TexNoise(Scale=2, Detail=0), Normal=t.NormalMap(1, t.TexImage(image=bumpy()))
    ),
}


@pytest.mark.parametrize("name", NORMALS)
@pytest.mark.parametrize("scale", [(1, 1, 1), (-1, 1.3, 0.6)], ids=["", "mirrored"])
def test_material_normals_as_in_cycles(name, scale):
    low, high = pair()
    high.scale = scale
    paint(high, lambda t: t.BsdfDiffuse(Normal=NORMALS[name](t)))
    expected = decoded(cycles.bake(low, [high], 64, reach=0.3))
    with_them, without = (
        bake(low, high, size=64, material_normals=on).maps["NORMAL"] for on in (True, False)
    )
    assert np.median(degrees_between(decoded(with_them), expected)) < 0.25
    assert np.median(degrees_between(decoded(without), expected)) > 3


def test_a_tilt_of_thirty_degrees_and_displacement_as_a_bump():
    low, high = shapes.sheet("low"), level("high", 0.1)
    paint(
        high, lambda t: t.BsdfDiffuse(Normal=t.NormalMap(1, t.TexImage(image=image([[(0.75, 0.5, 0.933)]]))))
    )
    assert tilt(bake(low, high)) == pytest.approx(30, abs=0.02)

    def slope(t):
        lifted = t.Displacement(t.SeparateXYZ(t.TexCoord(out="Object")), 0, 3**-0.5)
        t.feed(t.tree.nodes["Material Output"].inputs["Displacement"], lifted)
        return t.BsdfDiffuse()

    paint(high, slope)
    assert tilt(bake(low, high)) == pytest.approx(30, abs=0.1)


def test_a_bevel_node_on_a_mesh_of_its_own():
    low, high = primitive("cube", "low"), primitive("cube", "high")
    paint(high, lambda t: t.BsdfDiffuse(Normal=t.Bevel(0.4, samples=32)))
    expected = decoded(cycles.bake(low, [high], 64, reach=0.01, samples=8))
    result = bake(high, size=64, samples=4)
    error = degrees_between(decoded(result.maps["NORMAL"]), expected)[result.covered]
    bent = (degrees_between(expected, (0, 0, 1)) > 5)[result.covered]
    assert (tilt(result)[result.covered] > 5).mean() == pytest.approx(bent.mean(), abs=0.02)
    assert bent.mean() > 0.1 and np.median(error) < 0.5 and np.median(error[bent]) < 2


@pytest.mark.parametrize("asset", ["Avocado", "WaterBottle"])
def test_a_real_asset_onto_its_copy(data, asset, monkeypatch):
    bpy.ops.import_scene.gltf(filepath=str(data / "khronos" / asset / f"{asset}.gltf"), loglevel=50)
    [high] = [each for each in bpy.data.objects if each.type == "MESH"]
    low = shapes.add("low", high.data.copy())
    low.matrix_world = high.matrix_world
    low.data.materials.clear()
    monkeypatch.setattr(host.Guest, "take", None)  # what an importer writes is plain
    result = bake(low, high, maps=["NORMAL", *SET], size=128)
    here = result.covered & ~result.overlapped
    normals, roughness, glow = (
        cycles.bake(low, [high], 128, reach=1e-4, kind=k) for k in ("NORMAL", "ROUGHNESS", "EMIT")
    )
    assert np.median(degrees_between(decoded(result.maps["NORMAL"]), decoded(normals))[here]) < 0.1
    assert np.abs(result.maps["ROUGHNESS"] - roughness[..., 0])[here].mean() < 0.005
    assert np.abs(result.maps["EMISSION"] - glow)[here].mean() < 0.005


def lost_image():
    lost = bpy.data.images.new("Lost", 1, 1)
    lost.source, lost.filepath = "FILE", "//textures/rust.png"
    return lost


@pytest.mark.parametrize(
    ("build", "words"),
    [
        (
            lambda t: t.BsdfDiffuse(t.TexImage(image=lost_image())),
            'the file "rust.png" of node "Image Texture"',
        ),
        (lambda t: t.BsdfDiffuse(t.TexImage()), 'node "Image Texture" has no image'),
        (
            lambda t: t.MixShader(t.Fresnel(), t.BsdfDiffuse(), t.BsdfAnisotropic()),
            '"Fresnel" reads the view',
        ),
        (
            lambda t: t.BsdfDiffuse(t.group(lambda g: g.LayerWeight())),
            '"Layer Weight" in group "Group" reads',
        ),
        (lambda t: t.BsdfPrincipled(Transmission_Weight=1), "has transmission, which no map holds"),
        (lambda t: None, "nothing is connected"),
    ],
)
def test_what_has_no_value_is_named(build, words):
    low, high = shapes.sheet("low"), level("high", 0.1)
    paint(high, build, "Rust")
    [warning] = bake(low, high, maps=SET, size=4).report.warnings()
    assert 'Material "Rust"' in warning and words in warning
    assert not bake(low, high, maps=["HEIGHT"], size=4).report.warnings()


def test_cycles_starts_only_for_the_maps_that_need_it(monkeypatch):
    low, high = pair()
    paint(high, lambda t: t.BsdfPrincipled(t.TexNoise(), 0, 0.3))
    monkeypatch.setattr(host.Guest, "take", None)
    assert bake(low, high, maps=["NORMAL", "AO", "ROUGHNESS"]).maps["ROUGHNESS"] == pytest.approx(0.3)


@pytest.mark.everywhere
def test_cycles_leaves_the_file_alone_and_stops_when_cancelled():
    low, high = pair()
    paint(high, lambda t: t.BsdfDiffuse(t.TexNoise()))
    before, options = census(), api.Settings(maps=("BASE_COLOR",), width=8, height=8)
    finish(bake_sources([make_source(low, [high])], options, None))
    [guest] = host._idle
    steps = bake_sources([make_source(low, [high])], options, None)
    next(step for step in steps if "Cycles" in step.stage)
    steps.close()
    assert guest._process.poll() is not None and not guest.folder.exists()
    assert census() == before


@pytest.mark.everywhere
def test_a_linked_object_and_a_change_between_bakes(tmp_path):
    high = level("high", 0.1)
    paint(high, in_group(lambda g: g.BsdfDiffuse(g.Gamma((0.5, 0.5, 0.5, 1), 2))))
    bpy.data.libraries.write(str(tmp_path / "größe.blend"), {high})
    low = shapes.sheet("low")
    with bpy.data.libraries.load(str(tmp_path / "größe.blend"), link=True) as (_, linked):
        linked.objects = ["high"]
    bpy.context.scene.collection.objects.link(linked.objects[0])
    assert bake(low, high, maps=["BASE_COLOR"]).maps["BASE_COLOR"] == pytest.approx(0.25)
    bpy.data.node_groups["Group", None].nodes["Gamma"].inputs[1].default_value = 3
    assert bake(low, high, maps=["BASE_COLOR"]).maps["BASE_COLOR"] == pytest.approx(0.125)
    assert bake(low, linked.objects[0], maps=["BASE_COLOR"]).maps["BASE_COLOR"] == pytest.approx(0.25)


@pytest.mark.everywhere
def test_an_override_keeps_what_it_overrides(tmp_path):
    high, kit = level("high", 0.1), bpy.data.collections.new("Kit")
    paint(high, lambda t: t.BsdfDiffuse(t.Gamma(t.ObjectInfo().node.outputs["Color"], 2)))
    kit.objects.link(high)
    bpy.data.libraries.write(str(tmp_path / "kit.blend"), {kit})
    bpy.data.batch_remove([high, kit])
    with bpy.data.libraries.load(str(tmp_path / "kit.blend"), link=True) as (_, linked):
        linked.collections = ["Kit"]
    bpy.context.scene.collection.children.link(linked.collections[0])
    own = linked.collections[0].override_hierarchy_create(
        bpy.context.scene, bpy.context.view_layer, do_fully_editable=True
    )
    own.objects[0].color, own.objects[0].location.z = (0.5, 0.5, 0.5, 1), 0.05
    baked = bake(shapes.sheet("low"), own.objects[0], maps=["BASE_COLOR"])
    assert baked.maps["BASE_COLOR"] == pytest.approx(0.25)


def test_an_object_that_is_deleted_while_cycles_loads_it_is_evaluated_as_it_was():
    high = level("high", 0.1)
    paint(high, lambda t: t.BsdfDiffuse(t.Gamma((0.5, 0.5, 0.5, 1), 2)))
    point, up = np.array([[0.5], [0.5], [0.1]]), np.array([[0.0], [0.0], [1.0]])
    with Stage([high]) as stage:
        steps = stage.evaluate(["base_color"], point, up, 0.01)
        next(steps)
        bpy.data.objects.remove(high)
        assert finish(steps)["base_color"] == pytest.approx(0.25)


def test_a_worlds_panorama_is_laid_out_as_an_environment_texture():
    picture = np.random.default_rng(0).random((4, 8, 3)).repeat(4, 0).repeat(4, 1)
    world_texture(image(picture)).interpolation = "Closest"
    assert np.abs(finish(render_world(bpy.context.scene.world, 32)) - picture).mean() < 1e-3
