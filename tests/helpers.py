"""What many tests need: materials, images, and angles."""

from collections import Counter

import bpy
import numpy as np

from rtshading_addon import api
from rtshading_addon.blender import compat
from rtshading_addon.blender.draw.resources import resources
from tools import shapes


def unit(vectors):
    vectors = np.asarray(vectors, float)
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


def degrees_between(a, b):
    a, b = np.broadcast_arrays(unit(a), unit(b))
    return np.degrees(np.arctan2(np.linalg.norm(np.cross(a, b), axis=-1), (a * b).sum(axis=-1)))


def centres(size):
    """x and y, from -1 to 1, of each pixel's or texel's centre."""
    steps = (np.arange(size) + 0.5) / size * 2 - 1
    return np.meshgrid(steps, steps)


def relative_error(ours, reference):
    return np.abs(ours - reference).mean() / np.abs(reference).mean()


def image(pixels, *, data=True, floats=True):
    pixels = np.atleast_3d(np.asarray(pixels, np.float32))
    height, width, channels = pixels.shape
    rgba = np.ones((height, width, 4), np.float32)
    rgba[..., : max(channels, 3)] = pixels
    made = bpy.data.images.new("Image", width, height, alpha=True, float_buffer=floats, is_data=data)
    made.pixels.foreach_set(rgba.ravel())
    made.pack()
    return made


class Nodes:
    """A new material on an object, with one shader."""

    def __init__(self, owner, shader="ShaderNodeBsdfPrincipled", name="Material", **inputs):
        self.material = bpy.data.materials.new(name)
        self.tree = compat.ensure_node_tree(self.material)
        self.tree.nodes.remove(self.tree.nodes["Principled BSDF"])
        self.output = self.tree.nodes["Material Output"]
        self.shader = self.add(shader, self.output.inputs["Surface"])
        for key, value in inputs.items():
            self.shader.inputs[key.replace("_", " ").title().replace("Ior", "IOR")].default_value = value
        owner.data.materials.append(self.material)

    def add(self, kind, into, output=0, **settings):
        node = self.tree.nodes.new(kind)
        for key, value in settings.items():
            setattr(node, key, value)
        self.tree.links.new(node.outputs[output], self.shader.inputs[into] if isinstance(into, str) else into)
        return node

    def normal_map(self, picture, **settings):
        node = self.add("ShaderNodeNormalMap", "Normal", **settings)
        return node, self.add("ShaderNodeTexImage", node.inputs["Color"], image=picture)


def diffuse(owner, color=(1, 1, 1, 1)):
    return Nodes(owner, "ShaderNodeBsdfDiffuse", color=color)


def matte(owner):
    return shapes.shade(owner, "PHONG", diffuse=1.0, specular=0.0)


def from_above(width=2.0):
    """A camera that sees a `shapes.sheet` exactly."""
    return shapes.camera((0, 0, 10), width=width)


def polygons(name, vertices, faces, uv=None):
    mesh = bpy.data.meshes.new(name)
    mesh.from_pydata(vertices, [], faces)
    if uv is not None:
        mesh.uv_layers.new().uv.foreach_set("vector", np.ravel(uv).astype(np.float32))
    return shapes.add(name, mesh)


def uv_of(owner, layer=0):
    values = np.empty(2 * len(owner.data.loops), np.float32)
    owner.data.uv_layers[layer].uv.foreach_get("vector", values)
    return values.reshape(-1, 2)


def set_uv(owner, uv, layer=0):
    owner.data.uv_layers[layer].uv.foreach_set("vector", np.ravel(uv).astype(np.float32))
    owner.data.update()


def join(first, *others):
    shapes.select(first, *others)
    bpy.ops.object.join()
    return first


def primitive(kind, name=None, **options):
    getattr(bpy.ops.mesh, f"primitive_{kind}_add")(**options)
    bpy.context.object.name = name or kind
    return bpy.context.object


def unwrap(owner):
    shapes.select(owner)
    bpy.ops.object.mode_set(mode="EDIT")
    bpy.ops.mesh.select_all(action="SELECT")
    bpy.ops.uv.smart_project(island_margin=0.02)
    bpy.ops.object.mode_set(mode="OBJECT")
    return owner


def census():
    """Enough of the file to tell that nothing was added, removed, hidden or selected."""
    kinds = ("objects", "meshes", "images", "materials", "scenes", "cameras", "node_groups")
    states = [
        (each.hide_viewport, each.hide_render, each.visible_get(), each.select_get())
        for each in bpy.data.objects
    ]
    return [getattr(bpy.data, kind).keys() for kind in kinds], states, bpy.context.scene.render.engine


def work_of(change):
    """What the renderer has to do again after a change."""
    api.render(bpy.context.scene, 32, 32)
    before = resources().renderer.work.copy(), resources().renderer.programs.compilations
    change()
    api.render(bpy.context.scene, 32, 32)
    compiled = Counter(shaders=resources().renderer.programs.compilations - before[1])
    return dict(resources().renderer.work - before[0] + compiled)


def world_texture(picture, projection="EQUIRECTANGULAR"):
    tree = shapes.world((1, 1, 1)).node_tree
    node = tree.nodes.new("ShaderNodeTexEnvironment")
    node.image, node.projection = picture, projection
    tree.links.new(node.outputs[0], tree.nodes["Background"].inputs["Color"])
    return node


def rgb(size=1, samples=1):
    return api.render(bpy.context.scene, size, size, samples=samples)[..., :3]
