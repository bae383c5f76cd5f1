"""`rtshading reduce` against the same done by hand in Blender. Cycles draws both, beside the original."""

import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import cast

import bpy
import numpy as np
from mathutils import Vector

from rtshading_addon import cli
from rtshading_addon.blender import compat
from rtshading_addon.blender.files.map_files import save_pictures
from rtshading_addon.blender.files.model_files import load_objects, start_empty
from rtshading_addon.core.arrays import Floats
from rtshading_addon.core.images.pixels import linear_to_srgb
from tools import cycles, shapes
from tools.build import OUT

from .looks import DATA
from .timing import Row

_VIEWS = ((1, -1.6, 0.7), (-1.5, 0.9, 0.3))
# What each of the five bakes goes into. Cycles has no pass for metallic, and none for a metal's colour.
_BAKES = ("Base Color", "Metallic", "Roughness", "Emission Color", "Normal")


def reducing(size: int = 512, pixels: int = 192) -> list[Row]:
    """Writes out/reducing_NAME.png: the original, ours, and the one by hand."""
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        files = {
            DATA / "khronos/WaterBottle/WaterBottle.gltf": 2000,
            DATA / "khronos/SheenChair/SheenChair.gltf": 5000,
            DATA / "skull/skull.obj": 5000,
            procedural(Path(folder, "procedural.blend")): 2000,
        }
        for path, triangles in (each for each in files.items() if each[0].is_file()):
            pictures = compare(path, triangles, size, pixels)
            ours, by_hand = (100 * error(each, pictures[0]) for each in pictures[1:])
            name = f"{path.stem}: {triangles} triangles, {size}², error"
            rows.append(Row(name, ours, "Decimate and Cycles", by_hand, "%", goal=1))
            save_pictures(str(OUT / f"reducing_{path.stem}.png"), {"": np.hstack(pictures)})
    return rows


def compare(path: Path, triangles: int, size: int, pixels: int) -> list[Floats]:
    """Pictures of the original, ours, and the one by hand."""
    with tempfile.TemporaryDirectory() as folder:
        ours, theirs = Path(folder, "ours.glb"), Path(folder, "by_hand.glb")
        if cli.main(["reduce", str(path), f"--triangles={triangles}", f"--size={size}", "-o", str(ours)]):
            raise RuntimeError(f"{path} was not reduced")
        highs, centre, extent = _loaded(path)
        _by_hand(highs, triangles, size, extent, theirs)
        return [_drawn(each, centre, extent, pixels) for each in (path, ours, theirs)]


def _loaded(path: Path) -> tuple[Sequence[bpy.types.Object], Floats, float]:
    """With their centre and extent."""
    start_empty()
    highs = load_objects(path)
    bpy.context.view_layer.update()
    corners = np.array([high.matrix_world @ Vector(each) for high in highs for each in high.bound_box])
    least, most = corners.min(axis=0), corners.max(axis=0)
    return highs, (least + most) / 2, float(np.linalg.norm(most - least))


def error(picture: Floats, original: Floats) -> float:
    """The mean difference of log(1 + radiance) where either has the object, over the original's mean."""
    inside = np.maximum(picture[..., 3], original[..., 3]) > 0
    a, b = (np.log1p(each[inside][:, :3]) for each in (picture, original))
    return float(np.abs(a - b).mean() / b.mean())


def procedural(path: Path) -> Path:
    """A woven ring of rusty metal: noise chooses between two shaders, and bumps one."""
    start_empty()
    material = bpy.data.materials.new("Rust")
    shapes.torus("Ring", 288, 96, shapes.woven).data.materials.append(material)
    tree = compat.ensure_node_tree(material)
    metal, output = tree.nodes["Principled BSDF"], tree.nodes["Material Output"]
    rust, noise, ramp, mix, bump = (
        tree.nodes.new(f"ShaderNode{kind}")
        for kind in ("BsdfPrincipled", "TexNoise", "ValToRGB", "MixShader", "Bump")
    )
    for node, name, value in (
        *((metal, "Metallic", 1), (metal, "Roughness", 0.3), (rust, "Base Color", (0.3, 0.08, 0.02, 1))),
        *((rust, "Roughness", 0.9), (noise, "Scale", 8), (bump, "Distance", 0.03)),
    ):
        node.inputs[name].default_value = value
    stops = cast(bpy.types.ShaderNodeValToRGB, ramp).color_ramp.elements
    stops[0].position, stops[1].position = 0.48, 0.52
    for source, inlet in (
        *((noise, ramp.inputs[0]), (ramp, mix.inputs[0]), (metal, mix.inputs[1]), (rust, mix.inputs[2])),
        *((noise, bump.inputs["Height"]), (bump, rust.inputs["Normal"]), (mix, output.inputs[0])),
    ):
        tree.links.new(source.outputs[0], inlet)
    bpy.ops.wm.save_as_mainfile(filepath=str(path))
    return path


def _by_hand(highs: Sequence[bpy.types.Object], triangles: int, size: int, extent: float, path: Path) -> None:
    """As a careful artist would: with Merge by Distance first, and each input baked by way of emission."""
    shapes.select(*highs)
    bpy.ops.object.duplicate()
    bpy.ops.object.join()
    low = bpy.context.selected_objects[0]
    mesh = cast(bpy.types.Mesh, low.data)
    bpy.ops.object.transform_apply()
    for variants in ("gltf2_variant_mesh_data", "gltf2_variant_default_materials"):
        getattr(mesh, variants, []).clear()  # or the exporter would bring the old materials back
    bpy.ops.mesh.customdata_custom_splitnormals_clear()
    mesh.materials.clear()
    while mesh.uv_layers:
        mesh.uv_layers.remove(mesh.uv_layers[0])
    _edit(lambda: bpy.ops.mesh.remove_doubles(threshold=1e-5 * extent))
    decimate = cast(bpy.types.DecimateModifier, low.modifiers.new("Decimate", "DECIMATE"))
    decimate.ratio, decimate.use_collapse_triangulate = triangles / len(mesh.loop_triangles), True
    bpy.ops.object.modifier_apply(modifier=decimate.name)
    bpy.ops.object.shade_smooth(keep_sharp_edges=False)
    _edit(lambda: bpy.ops.uv.smart_project(island_margin=0.003))

    material = bpy.data.materials.new("By Hand")
    tree = compat.ensure_node_tree(material)
    shader = tree.nodes["Principled BSDF"]
    shader.inputs["Emission Strength"].default_value = 1
    for name in _BAKES:
        node = cast(bpy.types.ShaderNodeTexImage, tree.nodes.new("ShaderNodeTexImage"))
        node.image = _baked(low, highs, size, 0.01 * extent, name)
        outlet = node.outputs[0]
        if name == "Emission Color" and not cycles.read_pixels(node.image)[..., :3].any():
            shader.inputs["Emission Strength"].default_value = 0
            continue
        if name == "Normal":
            tree.links.new(outlet, (normal_map := tree.nodes.new("ShaderNodeNormalMap")).inputs["Color"])
            outlet = normal_map.outputs[0]
        tree.links.new(outlet, shader.inputs[name])
    mesh.materials.clear()
    mesh.materials.append(material)
    shapes.select(low)
    bpy.ops.export_scene.gltf(filepath=str(path), use_selection=True, export_tangents=True)


def _edit(change: Callable[[], object]) -> None:
    bpy.ops.object.mode_set(mode="EDIT")
    bpy.ops.mesh.select_all(action="SELECT")
    change()
    bpy.ops.object.mode_set(mode="OBJECT")


def _baked(
    low: bpy.types.Object, highs: Sequence[bpy.types.Object], size: int, reach: float, name: str
) -> bpy.types.Image:
    for high in (high for high in highs if not high.material_slots):
        high.data.materials.append(material := bpy.data.materials.new("Default"))
        compat.ensure_node_tree(material)
    originals = {slot: slot.material for high in highs for slot in high.material_slots}
    is_rewired = name in ("Base Color", "Metallic")
    for slot in originals if is_rewired else ():
        slot.material = _emitting(slot.material.copy(), name)
    kind = {"Normal": "NORMAL", "Roughness": "ROUGHNESS"}.get(name, "EMIT")
    values = cycles.bake(low, list(highs), size, reach=reach, samples=4, kind=kind)
    for slot, original in originals.items():
        slot.material = original
    image = bpy.data.images.new(name, size, size, is_data="Color" not in name)
    stored = linear_to_srgb(values) if "Color" in name else values
    image.pixels.foreach_set(np.dstack([stored, np.ones((size, size))]).astype(np.float32).ravel())
    image.pack()
    return image


def _emitting(material: bpy.types.Material, name: str) -> bpy.types.Material:
    tree = compat.ensure_node_tree(material)
    for shader in [node for node in tree.nodes if node.type == "BSDF_PRINCIPLED"]:
        inlet, emission = shader.inputs[name], tree.nodes.new("ShaderNodeEmission")
        value = inlet.default_value
        emission.inputs[0].default_value = (value, value, value, 1) if isinstance(value, float) else value
        for link in inlet.links:
            tree.links.new(link.from_socket, emission.inputs[0])
        for link in shader.outputs[0].links:
            tree.links.new(emission.outputs[0], link.to_socket)
    return material


def _drawn(path: Path, centre: Floats, extent: float, pixels: int) -> Floats:
    start_empty()
    load_objects(path)
    world = shapes.world((1, 1, 1))
    tree, world.cycles.sampling_method, world.cycles.sample_map_resolution = world.node_tree, "MANUAL", 256
    sky = tree.nodes.new("ShaderNodeTexEnvironment")
    sky.image = bpy.data.images.load(bpy.context.preferences.studio_lights["courtyard.exr"].path)
    sky.image.scale(32, 16)  # or noise would be most of the error
    tree.links.new(sky.outputs[0], tree.nodes["Background"].inputs["Color"])
    shapes.light("SUN", (1, -1, 1.5), 2.0, angle=0.3)
    bpy.context.scene.render.film_transparent = True
    pictures = []
    for view in _VIEWS:
        camera = shapes.camera(centre + extent * np.array(view), centre.tolist(), width=0.9 * extent)
        camera.data.clip_start, camera.data.clip_end = 0.1 * extent, 10 * extent
        pictures.append(cycles.render(pixels, 64, sharp=False))
    return np.vstack(pictures)
