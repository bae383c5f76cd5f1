import bpy
import pytest

import rtshading_addon
from rtshading_addon.blender.draw import live_updates
from rtshading_addon.blender.shade import viewport
from rtshading_addon.core.models.models import MODELS, PARAMETERS
from rtshading_addon.core.models.presets import PRESETS
from tests.helpers import diffuse, image
from tools import shapes


@pytest.fixture
def tile():
    made = shapes.sheet("Tile")
    shapes.select(made)
    return made


def values(owner):
    found = {name: getattr(owner.rtshading, name) for name in ("color", *PARAMETERS)}
    return {name: value if isinstance(value, bool | float) else value[:] for name, value in found.items()}


def test_the_numbers_that_files_store_are_fixed(tile):
    stored = {item.identifier: item.value for item in tile.rtshading.bl_rna.properties["model"].enum_items}
    assert stored == {
        "NONE": 0,
        "PHONG": 1,
        "BLINN_PHONG": 2,
        "BANKS": 3,
        "COOK_TORRANCE": 4,
        "ASHIKHMIN": 5,
        "PRINCIPLED": 6,
        "CUSTOM": 100,
    }


def test_parameters_have_tooltips_and_keyframes(tile):
    for name in PARAMETERS:
        assert tile.rtshading.bl_rna.properties[name].description
        assert tile.keyframe_insert(f"rtshading.{name}")


def test_the_classic_settings_are_in_range(tile):
    classic = {"diffuse": 2.8, "specular": 4.2, "ior": 0.6, "shininess": 128, "shininess_bitangent": 1000}
    shapes.shade(tile, "BANKS", **classic)
    assert {name: getattr(tile.rtshading, name) for name in classic} == pytest.approx(classic)


def test_choosing_a_model_changes_nothing_else(tile):
    before = values(tile)
    for model in MODELS:
        tile.rtshading.model = model
    assert values(tile) == before


@pytest.mark.parametrize("preset", PRESETS)
def test_a_preset_leaves_nothing_of_the_last_look(tile, preset):
    shapes.shade(
        tile, "BANKS", diffuse=7, normalized=True, color=(0, 0, 1), use_ior_rgb=True, surface="COATED"
    )
    bpy.ops.rtshading.apply_preset(preset=preset)
    fresh = shapes.sheet("Fresh")
    shapes.select(fresh)
    bpy.ops.rtshading.apply_preset(preset=preset)
    assert tile.rtshading.surface == PRESETS[preset].values.get("surface", "OPAQUE")
    for name in ("color", "use_ior_rgb", *(each.name for each in MODELS[PRESETS[preset].model].parameters)):
        assert values(tile)[name] == values(fresh)[name]


def test_a_preset_on_a_material(tile):
    material = diffuse(tile).material
    bpy.ops.rtshading.apply_preset(preset="GOLD", to_material=True)
    assert (material.rtshading.model, tile.rtshading.model) == ("COOK_TORRANCE", "NONE")


def test_copy_to_selected_keeps_each_objects_own_maps(tile):
    chosen, unselected, own_map = shapes.sheet("Chosen"), shapes.sheet("Unselected"), image([[0.5]])
    chosen.rtshading.normal_map = own_map
    shapes.shade(tile, "BANKS", shininess=7, color=(0.1, 0.2, 0.3), normal_map=image([[1.0]]))
    shapes.select(tile, chosen, shapes.light("SUN", (0, 0, 1), 1))
    bpy.ops.rtshading.copy_to_selected()
    assert (chosen.rtshading.model, unselected.rtshading.model) == ("BANKS", "NONE")
    assert values(chosen) == values(tile)
    assert chosen.rtshading.normal_map == own_map
    bpy.ops.rtshading.copy_to_selected(maps=True)
    assert chosen.rtshading.normal_map == tile.rtshading.normal_map


def test_a_saved_file_has_its_settings_and_their_version(tile, tmp_path):
    before = values(shapes.shade(tile, "COOK_TORRANCE", roughness=0.77, ior_rgb=(2, 3, 4)))
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "file.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "file.blend"))
    assert values(bpy.data.objects["Tile"]) == before
    assert bpy.context.scene.rtshading.version == 1


def test_disabling_leaves_nothing_behind_twenty_times_over(scene, tile):
    def census():
        events = (getattr(bpy.app.handlers, name) for name in dir(bpy.app.handlers))
        engines = [getattr(panel, "COMPAT_ENGINES", ()) for panel in bpy.types.Panel.__subclasses__()]
        return (
            [
                each
                for event in events
                if isinstance(event, list)
                for each in event
                if "rtshading" in each.__module__
            ],
            [name for name in dir(bpy.types) if name.startswith("RTSHADING")],
            [
                kind
                for kind in ("Scene", "Object", "Material", "Light")
                if hasattr(getattr(bpy.types, kind), "rtshading")
            ],
            [each for each in engines if "RTSHADING" in each],
            [
                each
                for each in (live_updates._move, live_updates._watch_code)
                if bpy.app.timers.is_registered(each)
            ],
        )

    for _ in range(20):
        rtshading_addon.register()
        scene.rtshading.turntable = True
        tile.rtshading.model = "CUSTOM"
        viewport.start_timers(scene)
        assert all(census())
        rtshading_addon.unregister()
        assert not any(census())
