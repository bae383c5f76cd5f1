"""What the second Blender does. A Ray Portal sends each pixel's ray to a point of our choosing."""

import json
import math
import os
import sys
from pathlib import Path
from typing import Any, cast

import bpy
import numpy as np
from bpy.types import Camera, Image, Object, Scene, ShaderNodeTexImage

from ....core.scene.mesh import Changes
from ... import compat
from ...types import Material
from ..graph import output_node
from .rewire import RAY_LENGTH, Rewired, fix_outputs, is_vector, pass_name
from .stage import Name


def serve() -> None:
    studio = Studio()
    for line in sys.stdin.buffer:
        message, failure = json.loads(line), ""
        studio.folder = Path(message["folder"])
        try:
            getattr(studio, message["task"])(**message["arguments"])
        except Exception as error:  # the user is to see it, and this process has no window
            failure = f"{type(error).__name__}: {error}"
        if message["answer"]:
            (studio.folder / "draft").write_text(failure, encoding="utf-8")
            (studio.folder / "draft").replace(message["answer"])
    os._exit(0)


class Studio:
    folder: Path

    def forget(self) -> None:
        bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)

    def load(self, unsaved: list[tuple[Name, bool]], frame: int, rate: tuple[int, float]) -> None:
        path = str(self.folder / "stage.blend")
        try:
            bpy.ops.wm.open_mainfile(filepath=path, load_ui=False, use_scripts=False)
        except RuntimeError:  # also raised for what it has mended, such as an override without its collection
            if not bpy.data.filepath:
                raise
        for index, (name, is_float) in enumerate(unsaved):
            _repaint(_find("images", name), np.load(self.folder / f"image{index}.npy"), is_float)
        self._scene = scene = _quick_scene(self.folder / "result.exr")
        scene.render.fps, scene.render.fps_base = rate
        bpy.context.scene.frame_current = frame  # a render takes this one's, whichever scene it is of
        self._lens = bpy.data.cameras.new("Camera")
        scene.camera = self._add(self._lens)

    def set_stage(
        self,
        objects: list[Name],
        changes: list[tuple[Name, Changes]],
        as_rendered: bool,
        override: Name | None,
        most_levels: int | None,
    ) -> None:
        shown = {_find("objects", name) for name in objects}
        chosen = override and _find("materials", override)
        if not as_rendered:
            _as_in_viewport()
        for each in bpy.data.objects:
            each.visible_camera, each.is_holdout, each.is_shadow_catcher = True, False, False
            for modifier in each.modifiers:
                if most_levels is not None and hasattr(modifier, "render_levels"):
                    modifier.render_levels = min(modifier.render_levels, most_levels)
        for name, own in changes:
            _change(_find("objects", name), own)
        for each in shown:
            each.hide_render = False
            self._scene.collection.objects.link(each)
        if chosen:
            _give_to_all(chosen)
        self._materials = [Rewired(cast(Material, each)) for each in bpy.data.materials if output_node(each)]
        self._fields: list[str] = []
        self._lens.type = "ORTHO"
        self._square, self._ray_nodes = self._portal()

    def shade(self, fields: list[str], texel_size: float, samples: int) -> None:
        scene, rays = self._scene, np.load(self.folder / "rays.npy")
        if fields != self._fields:
            self._write_passes(fields)
        side = scene.render.resolution_x = scene.render.resolution_y = rays.shape[1]
        scene.cycles.samples = samples if self._is_noisy else 1
        # New images each time: before 4.5, Cycles keeps the old pixels of one that it has seen.
        old = [node.image for node in self._ray_nodes if node.image]
        for node, values in zip(self._ray_nodes, rays, strict=True):
            node.image = bpy.data.images.new("Rays", side, side, float_buffer=True, is_data=True)
            node.image.pixels.foreach_set(values.ravel())
        bpy.data.batch_remove(old)

        # A pixel is as wide as a texel, because Bump nodes take their step from it.
        self._lens.ortho_scale = width = side * texel_size
        above = 10 * (float(np.abs(rays[0]).max()) + width)
        self._square.location.z, self._square.scale = above, (width,) * 3
        scene.camera.location.z = 1.01 * above
        self._lens.clip_start, self._lens.clip_end = 0.005 * above, 100 * above
        bpy.ops.render.render(scene=scene.name, write_still=True)

    def panorama(self, world: Name, width: int, for_camera: bool) -> None:
        scene = self._scene
        scene.world = _find("worlds", world)
        scene.world.cycles_visibility.camera, scene.world.cycles.sampling_method = True, "NONE"
        if not for_camera:
            lighting = {"Is Diffuse Ray": 1.0, "Is Reflection Ray": 1.0}
            fix_outputs("LIGHT_PATH", lighting, lambda name: name.startswith("Is "))
        self._lens.type, self._lens.panorama_type = "PANO", "EQUIRECTANGULAR"
        scene.camera.rotation_euler = (math.pi / 2, 0, -math.pi / 2)
        scene.render.resolution_x, scene.render.resolution_y = width, width // 2
        # A sky's sun is about as small as a pixel.
        scene.cycles.samples, scene.cycles.pixel_filter_type = 16, "BOX"
        bpy.ops.render.render(scene=scene.name, write_still=True)

    def _write_passes(self, fields: list[str]) -> None:
        passes = self._scene.view_layers[0].aovs
        while passes:
            passes.remove(passes[0])
        for name in (*fields, RAY_LENGTH):
            added = passes.add()
            added.name, added.type = pass_name(name), "COLOR" if is_vector(name) else "VALUE"
        noisy = [material.write(fields) for material in self._materials]
        self._fields, self._is_noisy = fields, any(noisy)

    def _portal(self) -> tuple[Object, list[ShaderNodeTexImage]]:
        material = bpy.data.materials.new("Portal")
        tree = compat.ensure_node_tree(material)
        portal, window = tree.nodes.new("ShaderNodeBsdfRayPortal"), tree.nodes.new("ShaderNodeTexCoord")
        tree.links.new(portal.outputs[0], output_node(material).inputs["Surface"])
        nodes = [cast(ShaderNodeTexImage, tree.nodes.new("ShaderNodeTexImage")) for _ in range(2)]
        for node, name in zip(nodes, ("Position", "Direction"), strict=True):
            node.interpolation = "Closest"
            tree.links.new(window.outputs["Window"], node.inputs["Vector"])
            tree.links.new(node.outputs["Color"], portal.inputs[name])
        mesh = bpy.data.meshes.new("Portal")
        mesh.from_pydata([(-2, -1, 0), (2, -1, 0), (0, 3, 0)], [], [(0, 1, 2)])
        mesh.materials.append(material)
        square = self._add(mesh)
        square.visible_shadow = square.visible_diffuse = False  # to Ambient Occlusion nodes
        return square, nodes

    def _add(self, data: Camera | bpy.types.Mesh) -> Object:
        added = bpy.data.objects.new(data.name, data)
        self._scene.collection.objects.link(added)
        return added


def _quick_scene(result: Path) -> Scene:
    scene = bpy.data.scenes.new("RT Shading")
    render, cycles = scene.render, scene.cycles
    render.engine, render.use_persistent_data, render.filepath = "CYCLES", True, str(result)
    scene.cycles_curves.shape = "THICK"
    render.use_compositing = render.use_sequencer = False
    cycles.use_denoising = cycles.use_adaptive_sampling = cycles.use_light_tree = cycles.use_auto_tile = False
    cycles.max_bounces, cycles.pixel_filter_type, cycles.filter_width = 0, "GAUSSIAN", 0.01
    compat.set_multilayer_format(render.image_settings)
    render.image_settings.exr_codec, render.image_settings.color_depth = "NONE", "32"
    return scene


def _as_in_viewport() -> None:
    for each in (*bpy.data.objects, *bpy.data.collections):
        each.hide_render = each.hide_viewport
    for each in bpy.data.objects:
        each.show_instancer_for_render = each.show_instancer_for_viewport
        for modifier in each.modifiers:
            modifier.show_render = modifier.show_viewport
            for rendered, shown in (("render_levels", "levels"), ("render_steps", "steps")):
                if hasattr(modifier, rendered):
                    setattr(modifier, rendered, getattr(modifier, shown))
    for curve in bpy.data.curves:
        curve.render_resolution_u = curve.render_resolution_v = 0
    for ball in bpy.data.metaballs:
        ball.render_resolution = ball.resolution
    fix_outputs("IS_VIEWPORT", {"Is Viewport": 1.0}, bool)


def _give_to_all(material: bpy.types.Material) -> None:
    """A view layer's override would replace the portal's material too."""
    for other in bpy.data.materials:
        if other != material:
            other.user_remap(material)
    for each in bpy.data.objects:
        if hasattr(each.data, "materials") and not each.material_slots:
            each.data.materials.append(material)
        for slot in each.material_slots:
            slot.material = material


def _change(changed: Object, changes: Changes) -> None:
    rendered = {"show_viewport": "show_render", "levels": "render_levels", "steps": "render_steps"}
    for modifier, values in changes.items():
        for name, value in values.items():
            setattr(changed.modifiers[modifier] if modifier else changed, rendered.get(name, name), value)


def _repaint(image: Image, pixels: np.ndarray, is_float: bool) -> None:
    height, width = pixels.shape[:2]
    painted = bpy.data.images.new(image.name, width, height, alpha=True, float_buffer=is_float)
    if image.colorspace_settings.is_data or not is_float:  # other floats come already linear
        painted.colorspace_settings.name = image.colorspace_settings.name
    painted.alpha_mode = image.alpha_mode
    painted.pixels.foreach_set(pixels.ravel())
    image.user_remap(painted)


def _find(kind: str, name: Name) -> Any:
    """What the user's file links is linked again: a written file keeps only the links that it uses."""
    own, library = name
    if library is None:
        return getattr(bpy.data, kind)[own, None]
    with bpy.data.libraries.load(library, link=True) as (_, wanted):
        setattr(wanted, kind, [own])
    return getattr(wanted, kind)[0]
