"""Scenes as people bring them: a downloaded asset or a procedural material, under a sun or an HDRI."""

from collections.abc import Callable

import bpy
import numpy as np
from bpy.types import Node, NodeSocket, NodeTree, Object

from rtshading_addon.blender import compat
from tools import build, shapes

DATA = build.ROOT.parent / "shared" / "data"
EEVEE = "BLENDER_EEVEE" if bpy.app.version >= (5, 0) else "BLENDER_EEVEE_NEXT"
LIGHTS = {"sun": "a sun", "hdri": "an HDRI and a sun"}


def subjects() -> list[str]:
    """The assets are there only beside the public test data."""
    return [*sorted(folder.name for folder in DATA.glob("khronos/*/")), *_PROCEDURAL]


def set_up(subject: str, light: str) -> None:
    """A new file, with the subject framed by the camera, and no model on anything."""
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    if subject in _PROCEDURAL:
        _PROCEDURAL[subject]()
    else:
        bpy.ops.import_scene.gltf(filepath=str(next(DATA.glob(f"khronos/{subject}/*.gl[bt]*"))))
    _frame()
    shapes.light("SUN", (2, -3, 3), 3.0, angle=0.01)
    tree = compat.ensure_node_tree(shapes.world((0, 0, 0)))
    if light == "hdri":
        sky = _node(tree, "TexEnvironment", tree.nodes["Background"].inputs["Color"])
        sky.image = bpy.data.images.load(str(_hdri()))  # type: ignore[attr-defined]
    bpy.context.scene.render.film_transparent = True


def _hdri() -> object:
    bundled = bpy.utils.system_resource("DATAFILES", path="studiolights/world")  # type: ignore[attr-defined]
    return next(DATA.glob("hdr/*.hdr"), f"{bundled}/forest.exr")


def _frame() -> None:
    depsgraph = bpy.context.evaluated_depsgraph_get()
    corners = np.vstack(
        [
            np.insert(each.object.bound_box, 3, 1, axis=1) @ np.array(each.matrix_world).T[:, :3]
            for each in depsgraph.object_instances
            if each.object.type == "MESH"
        ]
    )
    centre, reach = (corners.min(axis=0) + corners.max(axis=0)) / 2, np.linalg.norm(np.ptp(corners, axis=0))
    camera = shapes.camera(centre + reach * np.array((0.35, -1.1, 0.4)), centre)
    camera.data.clip_start, camera.data.clip_end = reach / 20, reach * 10


def _node(tree: NodeTree, kind: str, into: NodeSocket, output: int | str = 0, **inputs: object) -> Node:
    node = tree.nodes.new(f"ShaderNode{kind}")
    for name, value in inputs.items():
        node.inputs[name].default_value = value
    tree.links.new(node.outputs[output], into)
    return node


def _dressed(wearer: Object) -> tuple[NodeTree, bpy.types.NodeInputs]:
    """The tree of its new material, and the inputs of the Principled BSDF there."""
    material = bpy.data.materials.new(wearer.name)
    wearer.data.materials.append(material)
    tree = compat.ensure_node_tree(material)
    return tree, tree.nodes["Principled BSDF"].inputs


def _ramp(tree: NodeTree, into: NodeSocket, low: tuple[float, ...], high: tuple[float, ...]) -> NodeSocket:
    ramp = _node(tree, "ValToRGB", into)
    for stop, position, color in zip(ramp.color_ramp.elements, (0.4, 0.6), (low, high), strict=True):  # type: ignore[attr-defined]
        stop.position, stop.color = position, (*color, 1)
    return ramp.inputs[0]


def _monkey() -> Object:
    """It has no UV map."""
    bpy.ops.mesh.primitive_monkey_add(calc_uvs=False)
    bpy.ops.object.shade_smooth()
    monkey = bpy.context.selected_objects[0]
    monkey.modifiers.new("Smooth", "SUBSURF").levels = 2  # type: ignore[attr-defined]
    return monkey


def _marble() -> None:
    tree, inputs = _dressed(_monkey())
    veins = _ramp(tree, inputs["Base Color"], (0.05, 0.1, 0.3), (0.9, 0.85, 0.7))
    _node(tree, "TexNoise", veins, Detail=4, Distortion=1.5)


def _rust() -> None:
    tree, _ = _dressed(shapes.torus("Ring", 96, 48))
    mix = _node(tree, "MixShader", tree.nodes["Material Output"].inputs["Surface"])
    _node(tree, "TexNoise", _ramp(tree, mix.inputs[0], (0, 0, 0), (1, 1, 1)), Scale=4)
    _node(tree, "BsdfPrincipled", mix.inputs[1], Metallic=1, Roughness=0.3)
    _node(tree, "BsdfPrincipled", mix.inputs[2], Roughness=0.9).inputs[0].default_value = (0.35, 0.1, 0.03, 1)


def _hammered() -> None:
    tree, inputs = _dressed(shapes.sphere("Ball"))
    inputs["Base Color"].default_value = (0.1, 0.4, 0.2, 1)
    bump = _node(tree, "Bump", inputs["Normal"], Distance=0.05)
    _node(tree, "TexVoronoi", bump.inputs["Height"], Scale=7)


def _bricks() -> None:
    """Every face has the same UVs."""
    bpy.ops.mesh.primitive_cube_add()
    cube = bpy.context.selected_objects[0]
    cube.data.uv_layers[0].uv.foreach_set("vector", [0, 0, 1, 0, 1, 1, 0, 1] * 6)
    tree, inputs = _dressed(cube)
    bricks = _node(tree, "TexBrick", inputs["Base Color"], Scale=2, Color1=(0.5, 0.1, 0.05, 1))
    _node(tree, "TexCoord", bricks.inputs["Vector"], "UV")
    _node(tree, "TexNoise", inputs["Roughness"])


def _lantern() -> None:
    tree, inputs = _dressed(shapes.sphere("Ball"))
    inputs["Emission Strength"].default_value = 1
    _node(tree, "TexWave", _ramp(tree, inputs["Emission Color"], (0, 0, 0), (0.8, 0.3, 0)), Scale=2)
    _node(tree, "TexChecker", inputs["Alpha"], 1, Scale=4)


_PROCEDURAL: dict[str, Callable[[], None]] = {
    "marble": _marble,
    "rust": _rust,
    "hammered": _hammered,
    "bricks": _bricks,
    "lantern": _lantern,
}
