"""Shaders are put together from features. Each feature compiles with the others, and in what Metal has."""

import random
import re
from dataclasses import replace
from unittest.mock import patch

import bpy
import numpy as np

from rtshading_addon.blender.draw.resources import resources
from rtshading_addon.blender.draw.stills import camera_view, read_for_still
from rtshading_addon.core.models.models import MODELS
from rtshading_addon.rendering.device import glsl
from rtshading_addon.rendering.device.look_source import look_flags
from rtshading_addon.rendering.device.programs import Programs
from rtshading_addon.rendering.device.target import Target
from tests.helpers import Nodes, from_above, image, world_texture
from tools import shapes

FILES = {path.relative_to(glsl.FOLDER).as_posix(): path.read_text() for path in glsl.FOLDER.rglob("*.glsl")}
CHOICES = {
    "model": [*MODELS, "CUSTOM", "NONE"],
    "surface": ["OPAQUE", "METAL", "REFRACTION", "GLASS", "TINTED_GLASS", "COATED"],
    "detail": ["NONE", "NORMAL", "BUMP", "PARALLAX", "PARALLAX", "DISPLACE"],
    "technique": ["EXACT", "GOURAUD", "LOOKUP", "CUBE_NORMALIZED"],
    "normal_filter": ["PLAIN", "SPREAD", "LOBES"],
    "parallax_refinement": ["LINEAR", "BINARY"],
    "bends": ["ONE", "TWO"],
    **{
        name: [False, True]
        for name in ("silhouettes", "use_ior_rgb", "inner_reflection", "blur", "reflection", "from_material")
    },
}
TERMS = ["DIFFUSE", "SPECULAR", "D", "G", "FRESNEL", "NORMAL", "TANGENT", "SHADOW"]
# Those of passes that have one variant for each, which their own tests draw.
ELSEWHERE = {"EQUIRECTANGULAR", "MIRROR_BALL", "STRIP", "HALVED", "NARROW_LOBE", "WIDE_LOBE", "ON_TOP"}
ELSEWHERE |= {"FILLING_TABLES", "TEXTURE_SPACE", "UNLIT", "LIVE", "MODEL_TABLE", "SCALED", "HOLDOUT"}
ELSEWHERE |= {"IN_TANGENT_SPACE", "IN_OBJECT_SPACE", "IN_WORLD_SPACE", "MODEL_IS_SOURCE_0"}
LAYERS = ["Coat Weight", "Sheen Weight", "Anisotropic", "Transmission Weight", "Emission Strength"]


def test_seeded_mixtures_of_all_features_compile_and_draw(scene, capfd):
    dice, picture = random.Random(3), image(np.random.default_rng(0).uniform(0.3, 0.9, (8, 8, 4)))
    sheet, lamp = shapes.sheet("Sheet"), shapes.light("POINT", (0, 0, 3), 50.0)
    nodes = Nodes(sheet)
    for number, name in enumerate(("Metallic", "Roughness")):
        uv_map = sheet.data.uv_layers.new(name=f"Layer {number}").name
        source = nodes.add("ShaderNodeTexImage", name, image=picture)
        nodes.add("ShaderNodeUVMap", source.inputs["Vector"], uv_map=uv_map)
    coat = nodes.add("ShaderNodeNormalMap", "Coat Normal")
    nodes.add("ShaderNodeTexImage", coat.inputs["Color"], image=picture)
    mix = nodes.add("ShaderNodeMix", "Base Color", output=2, data_type="RGBA", blend_type="MULTIPLY")
    mix.inputs[0].default_value = 1  # a half before Blender 5
    texture = nodes.add("ShaderNodeTexImage", mix.inputs[6], image=picture)
    nodes.add("ShaderNodeVertexColor", mix.inputs[7])
    nodes.tree.links.new(texture.outputs["Alpha"], nodes.shader.inputs["Alpha"])
    panel = shapes.light("AREA", (1, 0, 3), 50.0)
    shapes.sphere("Caster", 0.3, (0, 0, 1), 8)
    shapes.select(sheet)
    bpy.ops.rtshading.new_model()
    shapes.shade(
        sheet, "PHONG", height_map=picture, subdivisions=1, ior_rgb=(1.4, 1.5, 1.6), planar_receiver=True
    )
    world_texture(picture)
    from_above()

    with patch.object(Programs, "get", autospec=True, side_effect=Programs.get) as get:
        for index in range(36):
            settings = {name: dice.choice(values) for name, values in CHOICES.items()}
            if is_layered := index >= 34:  # which chance seldom brings
                settings |= {
                    "model": "PRINCIPLED",
                    "from_material": True,
                    "technique": "EXACT",
                    "surface": "OPAQUE",
                }
            maps = {
                name: dice.choice([picture, picture, None])
                for name in ("normal_map", "gloss_map", "overlay_map")
            }
            shapes.shade(sheet, **settings, **maps)
            has_term = index % 4 == 0 and index < 32
            scene.rtshading.term = TERMS[index // 4] if has_term else "FULL"
            sheet.rtshading.model = (
                "ASHIKHMIN" if has_term and settings["model"] == "NONE" else settings["model"]
            )
            scene.rtshading.shadows, lamp.data.shadow_soft_size = (
                dice.choice(["MAP", "PLANAR"]),
                dice.choice([0, 0.1]),
            )
            for name in LAYERS:
                nodes.shader.inputs[name].default_value = 0.5 if is_layered else dice.choice([0, 0.5])
            scene.rtshading.environment_light = dice.choice(["AMBIENT", "MODEL"])
            panel.hide_render = dice.random() < 0.7
            plain, depsgraph = read_for_still(scene)
            view = camera_view(scene, depsgraph, 8, 8, scene.camera)
            if index % 3 == 0:  # as in a viewport
                view = type(view)(
                    view.world_to_view, view.projection, True, np.ones((6, 4)), False, (0, 0, 0)
                )
            view, target = replace(view, samples=dice.choice([1, 4])), Target(8, 8, "RGBA32F")
            resources().renderer.draw(plain, view, resources().still, target, resources().images())
            assert np.isfinite(target.read()).all(), settings
            assert "Error:" not in capfd.readouterr().out, settings  # as Blender prints a shader's
    used = {flag for call in get.call_args_list for flag in (call.args[3] if len(call.args) > 3 else ())}
    used |= {flag for call in get.call_args_list for wiring in call.args[5:] for flag in look_flags(wiring)}
    assert set(re.findall(r"#ifn?def (\w+)", "".join(FILES.values()))) - used - ELSEWHERE == set()
