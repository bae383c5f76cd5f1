import bpy
import numpy as np
import pytest
from PIL import Image

from rtshading_addon import api, cli
from rtshading_addon.blender.images import read_pixels
from rtshading_addon.blender.lab.ui.samples import SAMPLES
from rtshading_addon.core.images.pixels import linear_to_srgb
from tests.helpers import from_above, matte, relative_error, rgb
from tools import build, shapes


def f12(folder, width, height, **options):
    output = bpy.context.scene.render
    output.engine, output.resolution_x, output.resolution_y = "RTSHADING", width, height
    output.image_settings.file_format, output.image_settings.color_mode = "OPEN_EXR", "RGBA"
    output.filepath = str(folder / "frame")
    bpy.ops.render.render(write_still=True, **options)
    return [read_pixels(bpy.data.images.load(str(path))) for path in sorted(folder.glob("frame*.exr"))]


@pytest.mark.parametrize("name", SAMPLES)
def test_every_sample_opens_and_f12_matches_the_api(name, tmp_path):
    path = build.ROOT / "blend_samples" / f"{name}.blend"
    assert path.stat().st_size < 500_000
    bpy.ops.wm.open_mainfile(filepath=str(path))
    scene = bpy.context.scene
    assert (scene.render.engine, scene.rtshading.samples) == ("RTSHADING", 16)
    scene.rtshading.samples = 1
    for each in scene.objects:
        each.rtshading.live_size = "128"
    expected = api.render(scene, 120, 60)
    assert expected[..., :3].std() > 0.03
    assert relative_error(f12(tmp_path, 120, 60)[0], expected) < 0.02


def test_a_sample_is_added_beside_the_users_scene_and_bakes(scene):
    shapes.sheet("Mine")
    bpy.ops.rtshading.add_sample(sample="bake")
    assert scene.objects.keys() == ["Mine"]
    added = bpy.data.scenes[SAMPLES["bake"]]
    added.rtshading.bake_sets[0].settings.size = 32
    with bpy.context.temp_override(scene=added):
        bpy.ops.rtshading.bake_sets()
    assert read_pixels(added.objects["ring_low"].rtshading.normal_map)[..., 0].std() > 0.02


@pytest.fixture
def tile(scene):
    shapes.light("SUN", (0, 0, 1), np.pi)
    from_above(4)
    return matte(shapes.sheet("Tile"))


def test_animation_transparent_film_and_render_settings(scene, tile, tmp_path):
    scene.render.film_transparent, scene.frame_end = True, 2
    for frame, value in ((1, 0.25), (2, 0.75)):
        tile.rtshading.diffuse = value
        tile.keyframe_insert("rtshading.diffuse", frame=frame)
    tile.modifiers.new("Array", "ARRAY").show_viewport = False
    first, second = f12(tmp_path, 8, 8, animation=True)
    assert (first[4, [0, 4, 7], 3] == (0, 1, 1)).all()
    assert (first[4, 4, 0], second[4, 4, 0]) == pytest.approx((0.25, 0.75), abs=1e-3)


def test_a_render_border(scene, tile, tmp_path):
    tile.location = (1, 1, 0)
    output = scene.render
    output.use_border, output.use_crop_to_border, output.border_min_x, output.border_min_y = (
        True,
        True,
        0.25,
        0.5,
    )
    assert f12(tmp_path, 16, 16)[0][..., 0] == pytest.approx(rgb(16)[8:, 4:, 0], abs=1e-3)


def test_blenders_own_panels_stay():
    for name in (
        "DATA_PT_EEVEE_light",
        "DATA_PT_lens",
        "EEVEE_WORLD_PT_surface",
        "EEVEE_MATERIAL_PT_surface",
    ):
        assert "RTSHADING" in getattr(bpy.types, name).COMPAT_ENGINES
    for name in ("RENDER_PT_color_management", "RENDER_PT_output", "DATA_PT_uv_texture"):
        assert "RTSHADING" in getattr(bpy.types, name).COMPAT_ENGINES
    assert "RTSHADING" not in bpy.types.DATA_PT_light.COMPAT_ENGINES


def test_the_command_line_uses_the_scenes_colour_management(scene, tile, tmp_path, capfd):
    tile.rtshading.diffuse = 0.1
    scene.view_settings.view_transform, scene.view_settings.exposure = "Standard", 1
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "a.blend"))
    picture = tmp_path / "out" / "#1 é.png"
    assert cli.main(["render", str(tmp_path / "a.blend"), "-o", str(picture), "--size", "16x8"]) == 0
    seen = np.array(Image.open(picture))
    assert seen.shape == (8, 16, 3)
    assert seen[4, 8, 0] == pytest.approx(255 * linear_to_srgb(np.array(0.2)), abs=2)

    assert cli.main(["render", str(tmp_path / "a.blend"), "-o", "a.doc"]) == 2
    assert cli.main(["render", str(picture), "-o", str(picture)]) == 1
    bpy.context.scene.rtshading.environment = "CUBEMAP"
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "a.blend"))
    assert cli.main(["render", str(tmp_path / "a.blend"), "-o", str(picture)]) == 1
    assert "has no cubemap" in capfd.readouterr().err
    assert (np.array(Image.open(picture)) == seen).all()


@pytest.mark.parametrize("switch", ["turntable", "orbit_lights"])
def test_motion_is_a_real_turn_and_leaves_no_animation_data(scene, switch):
    bpy.ops.mesh.primitive_monkey_add(location=(1, 0, 0))
    monkey, lamp = matte(bpy.context.object), shapes.light("POINT", (2, -3, 2), 300.0)
    shapes.camera((0, -6, 2))
    setattr(scene.rtshading, switch, True)
    scene.frame_set(61)  # a quarter of ten seconds
    turned = rgb(48)
    assert not bpy.data.actions
    assert lamp.location[:] == (2, -3, 2)
    setattr(scene.rtshading, switch, False)
    if switch == "turntable":
        monkey.location, monkey.rotation_euler.z = (0, 1, 0), np.pi / 2
    else:
        lamp.location = (3, 2, 2)
    assert relative_error(turned, rgb(48)) < 0.02
