"""From the Bake button to images, files and materials."""

import json
import re
import struct
import sys
from pathlib import Path

import bpy
import numpy as np
import pytest
from PIL import Image

from rtshading_addon import api
from rtshading_addon.baking.files.formats import FORMATS
from rtshading_addon.baking.files.outputs import Output
from rtshading_addon.baking.files.packing import whole
from rtshading_addon.baking.kinds import MAPS, Content
from rtshading_addon.blender.bake.jobs import run_jobs
from rtshading_addon.blender.bake.requests import selection_job
from rtshading_addon.blender.files.map_files import staging
from rtshading_addon.blender.files.map_images import store_maps
from tests.bake.scenes import bake, level, run_bake, wave_error, waves, wavy_pair
from tests.helpers import Nodes, census, centres, diffuse, from_above, matte, relative_error
from tools import cycles, shapes


def rgb(image):
    return cycles.read_pixels(image)[..., :3]


def reopen(folder):
    bpy.ops.wm.save_as_mainfile(filepath=str(folder / "file.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(folder / "file.blend"))


@pytest.mark.parametrize("name", FORMATS)
def test_files_hold_the_values_whatever_the_scenes_colour_settings(scene, tmp_path, name):
    scene.view_settings.view_transform, scene.view_settings.exposure = "AgX", 2
    scene.render.dither_intensity = 2
    low, high = wavy_pair()
    diffuse(high, (0.1, 0.4, 0.8, 1))
    expected = bake(low, high).maps["NORMAL"]
    run_bake(low, high, format=name, folder=str(tmp_path / "é maps"), use_height=True, use_base_color=True)
    reopen(tmp_path)
    images = {record.name: record.image for record in bpy.data.objects["low"].rtshading.baked}
    half_step = 0.503 / (2 ** (FORMATS[name].bits or 22) - 1) + 1e-6
    half_step += 2**-16 * (name == "DPX10")  # Blender reads it by way of 16 bits
    assert images["NORMAL"].colorspace_settings.is_data
    assert np.abs(rgb(images["NORMAL"]) - expected).max() < half_step

    [black], [white] = images["HEIGHT"]["rtshading_black"], images["HEIGHT"]["rtshading_white"]
    assert black + (white - black) * rgb(images["HEIGHT"])[..., 0] == pytest.approx(
        waves(*centres(32)), abs=5e-4
    )
    # Blender gives a byte image as it is stored, and a float one made linear.
    color = (0.1, 0.4, 0.8) if images["BASE_COLOR"].is_float else (0.3492, 0.6652, 0.9063)
    assert rgb(images["BASE_COLOR"])[9, 9] == pytest.approx(color, abs=3e-3)


@pytest.mark.parametrize("name", ["PNG8", "TGA"])
def test_flat_is_128_to_another_reader(tmp_path, name):
    for convention in ("OPENGL", "DIRECTX"):
        result = bake(shapes.sheet("low"), level("high", 0.1), convention=convention)
        [file] = api.save_maps(result, tmp_path, "flat", api.Encoding(name))
        assert (np.array(Image.open(file.path)) == (128, 128, 255)).all()


def test_dither_keeps_the_mean_that_rounding_loses(tmp_path):
    result = bake(shapes.sheet("low"), shapes.sheet("high", lambda x, y: 0.0125 * x), size=64)
    exact = 255 * result.maps["NORMAL"][..., 0].mean()
    plain, dithered = (
        np.array(Image.open(api.save_maps(result, tmp_path, "a", api.Encoding("PNG8", on))[0].path))[..., 0]
        for on in (False, True)
    )
    assert (np.ptp(plain), np.ptp(dithered)) == (0, 1)
    assert abs(dithered.mean() - exact) < 0.02 < abs(plain.mean() - exact)


@pytest.mark.parametrize("form", [{"two_channel": True}, {"convention": "DIRECTX"}, {"space": "OBJECT"}])
def test_every_form_of_the_map_shows_at_once(scene, form):
    low, high = wavy_pair()
    shapes.light("SUN", (1, 0.5, 0.8), 3.0)
    from_above(1.8)
    low.hide_render = True
    expected = api.render(scene, 32, 32)
    images = run_bake(matte(low), high, size=128, **form)
    assert rgb(images["NORMAL"])[..., 2].any() != ("two_channel" in form)
    low.hide_render, high.hide_render = False, True
    assert relative_error(api.render(scene, 32, 32), expected) < 0.002


def test_the_operator_needs_no_set_up_and_its_map_survives_saving(tmp_path):
    low, high = wavy_pair()
    shapes.select(low, high)
    assert bpy.ops.rtshading.bake_normal_map(size=32, samples=4, front=0.2) == {"FINISHED"}
    assert low.rtshading.model != "NONE"
    assert not bpy.data.materials
    reopen(tmp_path)
    assert wave_error(rgb(bpy.data.objects["low"].rtshading.normal_map)).max() < 0.1


def test_baking_again_adds_no_image_or_node_and_shows_the_new_map():
    low, high = wavy_pair()
    every = {f"use_{name.lower()}": True for name in MAPS}
    run_bake(low, high, wire=True, occlusion_rays=4, **every)
    before = census(), len(low.active_material.node_tree.nodes)
    high.scale.z = 0
    images = run_bake(low, high, size=16)
    assert (census(), len(low.active_material.node_tree.nodes)) == before
    assert rgb(images["NORMAL"]) == pytest.approx(np.tile((0.5, 0.5, 1), (16, 16, 1)), abs=1e-4)


def test_baking_a_duplicate_leaves_the_originals_map_and_material(scene):
    low, high = wavy_pair()
    Nodes(low)
    run_bake(low, high, wire=True)
    copy = low.copy()
    copy.data = low.data.copy()
    scene.collection.objects.link(copy)
    run_bake(copy, level("flat", 0.1))
    assert wave_error(rgb(low.rtshading.normal_map)).max() < 0.1
    assert low.active_material.node_tree.nodes["RT Shading Normal"].image == low.rtshading.normal_map


@pytest.mark.parametrize("convention", ["OPENGL", "DIRECTX"])
def test_wired_maps_reach_the_gltf_exporter(tmp_path, convention):
    low, high = wavy_pair()
    run_bake(low, high, wire=True, use_ao=True, use_base_color=True, convention=convention)
    shapes.select(low)
    bpy.ops.export_scene.gltf(filepath=str(tmp_path / "low.glb"), use_selection=True)
    raw = (tmp_path / "low.glb").read_bytes()
    [material] = json.loads(raw[20 : 20 + struct.unpack_from("<I", raw, 12)[0]])["materials"]
    assert {"normalTexture", "occlusionTexture"} <= set(material)
    assert "baseColorTexture" in material["pbrMetallicRoughness"]
    bpy.ops.import_scene.gltf(filepath=str(tmp_path / "low.glb"))
    node = bpy.context.object.active_material.node_tree.nodes["Normal Map"]
    assert wave_error(rgb(node.inputs["Color"].links[0].from_node.image)).max() < 0.5


@pytest.mark.parametrize("atlas", [False, True])
def test_bake_sets_are_kept_in_the_file_and_baked_again(scene, tmp_path, atlas):
    shapes.sheet("door_low")
    shapes.sheet("door_high", waves, 96).hide_viewport = True
    scene.rtshading.bake.size = 32
    bpy.ops.rtshading.match_pairs()
    scene.rtshading.bake_sets[0].atlas = atlas
    reopen(tmp_path)
    assert bpy.ops.rtshading.bake_sets() == {"FINISHED"}
    assert wave_error(rgb(bpy.data.images["Set 1_normal" if atlas else "door_low_normal"])).max() < 0.1
    bpy.data.objects.remove(bpy.data.objects["door_high"])
    with pytest.raises(RuntimeError, match='of bake set "Set 1" was deleted'):
        bpy.ops.rtshading.bake_sets()


@pytest.mark.parametrize("name", ["PNG16", "EXR"])
def test_stopping_at_any_step_leaves_the_earlier_images_and_files(tmp_path, name):
    low, high = wavy_pair()
    image = run_bake(low, high, folder=str(tmp_path), use_height=True, format=name)["NORMAL"]
    high.scale.z = 2

    def state():
        return census(), rgb(image).tobytes(), {path: path.read_bytes() for path in tmp_path.iterdir()}

    before = state()
    for count in range(1, 1000):
        steps = run_jobs([selection_job(bpy.context, margin=0)])
        if len(list(zip(range(count), steps, strict=False))) < count:
            break
        steps.close()
        assert state() == before
    assert count > 5
    assert state() != before


def test_a_folder_that_cannot_be_written_is_named(tmp_path):
    (tmp_path / "taken").touch()
    low, high = wavy_pair()
    with pytest.raises(RuntimeError, match=r"Cannot write to .*taken"):
        run_bake(low, high, folder=str(tmp_path / "taken"))
    assert not bpy.data.images


def test_a_name_cannot_lead_out_of_the_folder(tmp_path):
    low, high = wavy_pair()
    low.name = "../../low"
    run_bake(low, high, folder=str(tmp_path / "a" / "b"))
    assert [path.parent for path in tmp_path.rglob("*.png")] == [tmp_path / "a" / "b"]


@pytest.mark.parametrize("name", FORMATS)
def test_a_fourth_channel_leaves_the_others_as_they_are(tmp_path, name):
    values = np.random.default_rng(0).random((19, 5, 4), np.float32)  # no whole number of blocks or words
    output = Output("PACKED", Content.FRACTION, {1001: values}, channels=whole("AO") * 4)
    [image] = store_maps([output], "a", api.Encoding(name), folder=tmp_path)
    assert cycles.read_pixels(image) == pytest.approx(
        values, abs=0.52 / (2 ** (FORMATS[name].bits or 30) - 1)
    )


def test_sharpening_brings_filtered_maps_closer_to_the_surface(tmp_path):
    low, high = wavy_pair()
    result, fine = bake(low, high, size=12, samples=16), bake(low, high, size=96).maps["NORMAL"]
    errors = []
    for sharpen in (False, True):
        [file] = api.save_maps(result, tmp_path, "a", api.Encoding("PNG8", sharpen=sharpen))
        drawn = np.array(Image.open(file.path).resize((96, 96), Image.Resampling.BILINEAR))[::-1] / 255
        errors.append(np.abs(drawn - fine)[8:-8, 8:-8].mean())
    assert errors[1] < 0.9 * errors[0]


def test_openexr_is_compressed_and_has_one_channel_for_grey(tmp_path):
    result = bake(shapes.sheet("low"), level("high", 0.1), size=256, maps=["NORMAL", "HEIGHT"])
    normal, height = (
        file.path.read_bytes() for file in api.save_maps(result, tmp_path, "a", api.Encoding("EXR"))
    )
    assert len(normal) < 256 * 256 * 12 / 20
    assert b"channels\0chlist\0" + struct.pack("<i", 19) + b"Y\0" in height


def test_a_dpx_header_says_linear_only_of_data(tmp_path):
    result = bake(*wavy_pair(), maps=["NORMAL", "BASE_COLOR"])
    data, color = (
        file.path.read_bytes() for file in api.save_maps(result, tmp_path, "a", api.Encoding("DPX10"))
    )
    assert (data[801], color[801]) == (2, 0)  # the transfer characteristic: linear, and by its gamma
    assert struct.unpack_from(">f", color, 1948) == pytest.approx([2.2])


@pytest.mark.everywhere
@pytest.mark.parametrize("name", ["Aux.001", "nul.a", "COM1 .x", "con", "a:b*", "lpt².1"])
def test_names_that_windows_forbids(tmp_path, name):
    [file] = api.save_maps(bake(*wavy_pair(), size=4), tmp_path, name)
    assert not re.match(r"(aux|nul|con|com\d|lpt.) *\.|.*[:*]", file.path.name, re.IGNORECASE)
    assert [path.name for path in tmp_path.iterdir()] == [file.path.name]


@pytest.mark.everywhere
def test_a_map_that_is_held_open_leaves_all_the_old_ones(tmp_path, monkeypatch):
    low, high = wavy_pair()
    maps = ["AO", "HEIGHT", "NORMAL"]
    held = api.save_maps(bake(low, high, maps=maps, size=4), tmp_path, "a")[1].path
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    if sys.platform != "win32":  # which refuses by itself
        replace = Path.replace

        def refusing(source, target):
            if held in (source, target):
                raise PermissionError(13, "In use")
            return replace(source, target)

        monkeypatch.setattr(Path, "replace", refusing)
    with held.open("rb"), pytest.raises(api.Error, match=r"a_height\.png.*Close the program"):
        api.save_maps(bake(low, high, maps=maps, size=8), tmp_path, "a")
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_the_folder_that_maps_are_written_in_has_the_access_of_any_other(tmp_path):
    (tmp_path / "other").mkdir()
    with staging(tmp_path) as stage:
        assert stage.stat().st_mode == (tmp_path / "other").stat().st_mode
