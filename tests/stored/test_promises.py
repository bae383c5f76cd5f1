"""Stored work opens whole, and scripts keep working."""

import inspect
import json
from contextlib import contextmanager
from pathlib import Path

import bpy
import pytest

import rtshading_addon
from rtshading_addon import api
from rtshading_addon.blender.settings.properties import ShadingSettings
from rtshading_addon.blender.settings.scene_settings import SETTINGS_VERSION
from rtshading_addon.cli.parser import make_parser
from tests.helpers import from_above, matte, rgb
from tools import shapes

from .make import everything


def assert_holds(found, expected, path=""):
    """Later releases may add settings and choices."""
    if isinstance(expected, dict):
        for key, value in expected.items():
            assert_holds(found[key], value, f"{path}.{key}")
    elif isinstance(expected, list):
        for own, value in zip(found, expected, strict=True):
            assert_holds(own, value, path)
    else:
        assert found == expected, path


@pytest.mark.parametrize("version", range(1, SETTINGS_VERSION + 1))
def test_a_file_with_every_setting_changed_opens_whole(version):
    path = Path(__file__).with_name(f"version_{version}.blend")
    bpy.ops.wm.open_mainfile(filepath=str(path))
    assert_holds(everything(), json.loads(path.with_suffix(".json").read_text(encoding="utf-8")))


@contextmanager
def as_a_later_release():
    """One that has a surface which this one does not know."""
    rtshading_addon.unregister()
    ShadingSettings.__annotations__["surface"] = bpy.props.EnumProperty(items=[("VELVET", "Velvet", "", 77)])
    rtshading_addon.register()
    try:
        yield
    finally:
        rtshading_addon.unregister()
        del ShadingSettings.__annotations__["surface"]
        rtshading_addon.register()


def test_a_newer_file_gets_a_warning_draws_and_is_not_rewritten(scene, tmp_path):
    shapes.world((0.5, 0.5, 0.5))
    from_above()
    with as_a_later_release():
        matte(shapes.sheet("Sheet")).rtshading.surface = "VELVET"
        scene.rtshading.version = SETTINGS_VERSION + 1
    for _ in range(2):
        bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "newer.blend"))
        with pytest.warns(match="from a newer RT Shading"):
            bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "newer.blend"))
        assert rgb()[0, 0, 0] == pytest.approx(0.5)
    assert bpy.context.scene.rtshading.version == SETTINGS_VERSION + 1
    with as_a_later_release():
        assert bpy.data.objects["Sheet"].rtshading.surface == "VELVET"


def test_the_public_names(scene):
    def signature(function):
        parameters = inspect.signature(function).parameters.values()
        return " ".join(
            each.name + ("" if each.default is each.empty else f"={each.default!r}") for each in parameters
        )

    assert signature(api.render).startswith("scene width height samples=1")
    assert signature(api.bake).startswith(
        "low highs maps=('NORMAL',) size=2048 samples=4 space='TANGENT' convention='OPENGL' "
        "front=None back=None cage=None margin=16"
    )
    assert issubclass(api.Error, Exception)
    assert {"maps", "covered", "missed"} <= set(dir(api.Result))

    names = (
        "model color ambient diffuse specular shininess diffuse_power roughness ior shininess_tangent "
        "shininess_bitangent normalized surface detail normal_map height_map height_scale planar_receiver"
    )
    choices = {
        "model": "NONE PHONG BLINN_PHONG BANKS COOK_TORRANCE ASHIKHMIN",
        "surface": "OPAQUE METAL REFRACTION GLASS TINTED_GLASS COATED",
        "detail": "NONE NORMAL BUMP PARALLAX DISPLACE",
    }
    for owner in (shapes.sheet("Sheet"), bpy.data.materials.new("Material")):
        properties = owner.rtshading.bl_rna.properties
        assert set(names.split()) <= set(properties.keys())
        for name, items in choices.items():
            assert set(items.split()) <= set(properties[name].enum_items.keys())
    assert scene.rtshading.shadows == "MAP"
    assert {"PLANAR", "NONE"} <= set(scene.rtshading.bl_rna.properties["shadows"].enum_items.keys())
    assert {"size", "samples", "front"} <= set(
        bpy.ops.rtshading.bake_normal_map.get_rna_type().properties.keys()
    )
    assert bpy.ops.rtshading.bake_tangents.get_rna_type()
    scene.render.engine = "RTSHADING"
    for command in (
        ["bake", "low.obj", "high.obj", "-o", "out", "--json"],
        ["render", "a.blend", "-o", "a.png"],
    ):
        assert make_parser().parse_args(command).command == command[0]
