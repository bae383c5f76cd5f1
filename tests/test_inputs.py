"""Input as people have it."""

import errno
import json
import sys
from unittest.mock import patch

import bpy
import numpy as np
import pytest
from PIL import Image

from rtshading_addon import api, cli
from rtshading_addon.blender.images import read_pixels
from tests.bake.scenes import run_bake, wavy_pair
from tests.helpers import diffuse, from_above, matte, polygons, rgb
from tools import shapes

GREYS = {
    "greyscale": lambda: Image.new("L", (4, 4), 153),
    "with alpha": lambda: Image.new("LA", (4, 4), (153, 255)),
    "palette": lambda: Image.new("RGB", (4, 4), (153,) * 3).quantize(),
    "16 bits": lambda: Image.new("I;16", (4, 4), 39321),
    "one texel": lambda: Image.new("RGB", (1, 1), (153,) * 3),
}
MAPS = ("normal_map", "gloss_map", "height_map", "overlay_map", "lit_map")


@pytest.fixture
def sheet():
    shapes.light("SUN", (0, 0, 1), np.pi)
    from_above()
    return matte(shapes.sheet("Sheet"))


@pytest.mark.parametrize("packed", [False, True])
@pytest.mark.parametrize("kind", GREYS)
def test_any_image_is_read_as_colour_and_as_data(sheet, tmp_path, kind, packed):
    path = tmp_path / "gris é.png"
    GREYS[kind]().save(path)
    picture = bpy.data.images.load(str(path))
    if packed:
        picture.pack()
        path.unlink()
    diffuse(sheet).add("ShaderNodeTexImage", "Color", image=picture)
    assert rgb()[0, 0] == pytest.approx([0.3185] * 3, abs=2e-3)
    baked = api.bake(shapes.sheet("low"), [sheet], maps=["BASE_COLOR"], size=2).maps["BASE_COLOR"]
    assert baked == pytest.approx(0.3185, abs=2e-3)
    bpy.data.objects.remove(bpy.data.objects["low"])

    shapes.shade(sheet, "PHONG", diffuse=0.0, specular=1.0, gloss_map=picture)
    assert rgb()[0, 0, 0] == pytest.approx(0.6, abs=3e-3)
    shapes.shade(sheet, "PHONG", detail="DISPLACE", height_map=picture, height_scale=1.0, subdivisions=0)
    for far, is_seen in ((10.39, False), (10.41, True)):
        bpy.context.scene.camera.data.clip_end = far
        assert rgb().any() == is_seen


@pytest.mark.parametrize("kind", ["missing", "empty"])
@pytest.mark.parametrize("detail", ["PARALLAX", "DISPLACE"])
def test_an_image_with_no_pixels_is_left_out_or_named(sheet, tmp_path, kind, detail):
    (tmp_path / "empty.png").touch()
    picture = bpy.data.images.new("Broken", 1, 1)
    picture.source, picture.filepath = "FILE", str(tmp_path / f"{kind}.png")
    shapes.shade(sheet, "PHONG", detail=detail, use_lit_map=True, **dict.fromkeys(MAPS, picture))
    assert rgb()[0, 0, 0] == pytest.approx(1, rel=1e-4)
    with pytest.raises(RuntimeError, match='The file of "Broken" is missing'):
        bpy.ops.rtshading.height_to_normal(image="Broken")


@pytest.mark.parametrize("shadows", ["MAP", "PLANAR"])
@pytest.mark.parametrize("fault", ["NaN", "infinite", "no faces", "no size", "no UV map"])
@pytest.mark.parametrize(
    "style", [{}, {"detail": "DISPLACE"}, {"detail": "PARALLAX", "silhouettes": True, "live": True}]
)
def test_a_broken_mesh_spoils_nothing_else(scene, sheet, shadows, fault, style):
    corner = {"NaN": np.nan, "infinite": np.inf}.get(fault, 5.0)
    faces = [] if fault == "no faces" else [(0, 1, 2)]
    broken = polygons(
        "Broken",
        [(5, 0, 0), (6, 0, 0), (5, 1, 0)],
        faces,
        None if "UV" in fault or not faces else [(0, 0), (1, 0), (0, 1)],
    )
    broken.data.vertices.foreach_set("co", np.array([corner, 0, 0, 6, 0, 0, 5, 1, 0], np.float32))
    broken.scale = (float(fault != "no size"),) * 3
    picture = bpy.data.images.new("Map", 2, 2)
    shapes.shade(
        broken,
        "BANKS",
        normal_map=picture,
        height_map=picture,
        subdivisions=1,
        surface="GLASS",
        live_size="128",
        **style,
    )
    scene.rtshading.shadows, sheet.rtshading.planar_receiver, broken.rtshading.planar_receiver = (
        shadows,
        True,
        True,
    )
    shapes.sheet("Caster").location = (-1, 0, 12)
    assert rgb(2)[0, :, 0] == pytest.approx([0, 1], abs=1e-3)


@pytest.mark.everywhere
def test_paths_relative_to_the_blend(sheet, tmp_path):
    folder = tmp_path / "mes modèles"
    folder.mkdir()
    low, high = wavy_pair()
    with pytest.raises(RuntimeError, match=r"Save the \.blend first"):
        run_bake(low, high, folder="//cartes é")
    bpy.ops.wm.save_as_mainfile(filepath=str(folder / "scène.blend"))
    image = run_bake(low, high)["NORMAL"]
    assert image.filepath.replace("\\", "/") == "//cartes é/low_normal.png"
    assert (folder / "cartes é/low_normal.png").is_file()
    Image.new("RGB", (8, 4), (255, 0, 0)).save(folder / "ciel é.png")
    settings = bpy.context.scene.rtshading
    settings.environment, settings.cubemap = "CUBEMAP", "//ciel é.png"
    shapes.camera((0, 0, 5), (0, 0, 9))
    assert rgb()[0, 0] == pytest.approx([1, 0, 0], abs=1e-3)


@pytest.mark.skipif(sys.platform != "linux", reason="limits the size of files")
@pytest.mark.parametrize("name", ["PNG16", "EXR", "TGA"])
def test_a_folder_that_fills_up_keeps_the_earlier_maps(tmp_path, name):
    import resource

    low, high = wavy_pair()
    image = run_bake(low, high, folder=str(tmp_path), format=name, size=512)["NORMAL"]
    before, limits = (
        {path: path.read_bytes() for path in tmp_path.iterdir()},
        resource.getrlimit(resource.RLIMIT_FSIZE),
    )
    high.scale.z = 2
    resource.setrlimit(resource.RLIMIT_FSIZE, (30_000, limits[1]))
    try:
        with pytest.raises(RuntimeError, match="Cannot write"):
            run_bake(low, high, size=512)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before
    assert read_pixels(image).shape[0] == 512


def test_a_read_only_folder_is_named(tmp_path):
    # Permissions do not bind root, so the refusal comes from the call that would meet them.
    with (
        patch("os.mkdir", side_effect=OSError(errno.EROFS, "Read-only file system")),
        pytest.raises(api.Error, match=r"Cannot write to .*: Read-only file system"),
    ):
        api.save_maps(api.bake(*wavy_pair(), size=8), tmp_path, "low")


@pytest.mark.everywhere
def test_odd_object_names_stay_text_in_json(tmp_path, capfd):
    wavy_pair()
    names = ["1e5", '../"a", b', "=A1"]
    for name in names:
        shapes.sheet(name)
    bpy.data.objects["low"].name, bpy.data.objects["high"].name = "../a.b_low", "../a.b_high"
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "007.blend"))
    capfd.readouterr()
    assert (
        cli.main(["bake", str(tmp_path / "007.blend"), "-o", str(tmp_path / "out"), "--size", "8", "--json"])
        == 0
    )
    [asset] = json.loads(capfd.readouterr().out)["assets"]
    assert (asset["name"], asset["warnings"]) == (
        "007",
        [f'"{name}" has no partner' for name in sorted(names)],
    )
    assert sorted(path.name for path in tmp_path.iterdir()) == ["007.blend", "out"]
