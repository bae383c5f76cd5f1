"""Every difference between Blender 4.2 and 5.3."""

import ctypes
import sys

import bpy
from bpy.types import Depsgraph, ImageFormatSettings, Light, Material, Node, NodeTree, World
import gpu
from mathutils import Matrix

FRAGMENT_DEPTH = bpy.app.version >= (4, 5)  # whether a fragment shader may write depth
BUMP_STEP = 1.0 if bpy.app.version >= (5, 0) else 0.5  # in texels, as in Cycles' own bake
# Elsewhere, `libraries.write` renames linked data in the copy, and upsets the open file's list of names.
WRITES_LINKS_APART = not (4, 3) <= bpy.app.version < (4, 5)


def node_tree(owner: Material | World | Light) -> NodeTree | None:
    """The nodes of a material or world, or None if it does not use them. From 5.0 it always does."""
    return owner.node_tree if bpy.app.version >= (5, 0) or owner.use_nodes else None


def ensure_node_tree(owner: Material | World) -> NodeTree:
    if bpy.app.version < (5, 0):
        owner.use_nodes = True
    assert owner.node_tree is not None
    return owner.node_tree


def path_options() -> set[str]:
    """Lets a property hold a path that starts with //. From 4.5 that must be asked for."""
    return {"PATH_SUPPORTS_BLEND_RELATIVE"} if bpy.app.version >= (4, 5) else set()


def import_fbx(filepath: str) -> None:
    (bpy.ops.wm.fbx_import if bpy.app.version >= (5, 0) else bpy.ops.import_scene.fbx)(filepath=filepath)


def set_still_format(image_settings: ImageFormatSettings, file_format: str) -> None:
    if bpy.app.version >= (5, 0):  # a scene that is set to video offers no other format
        image_settings.media_type = "IMAGE"
    image_settings.file_format = file_format  # type: ignore[assignment]


def set_multilayer_format(image_settings: ImageFormatSettings) -> None:
    if bpy.app.version >= (5, 0):
        image_settings.media_type, image_settings.use_exr_interleave = "MULTI_LAYER_IMAGE", True
    image_settings.file_format = "OPEN_EXR_MULTILAYER"


def is_directx(normal_map_node: Node) -> bool:
    """Only Blender 5's node can be."""
    return getattr(normal_map_node, "convention", "OPENGL") == "DIRECTX"


def light_power(light: Light, matrix: Matrix) -> tuple[float, float, float]:
    """Colour times power. Exposure, temperature and `normalize` exist from 4.5."""
    power = light.energy * 2 ** getattr(light, "exposure", 0.0)
    if not getattr(light, "normalize", True):
        power *= light.area(matrix_world=matrix)
    tint = light.temperature_color if getattr(light, "use_temperature", False) else (1.0, 1.0, 1.0)
    red, green, blue = (power * a * b for a, b in zip(light.color, tint, strict=True))
    return red, green, blue


def hdri_follows_view(shading: bpy.types.View3DShading) -> bool:
    """Material Preview has had that switch again from 5.1. The property is on while the HDRI stands still."""
    return bpy.app.version >= (5, 1) and not shading.use_studiolight_view_rotation


def start_gpu() -> None:
    """Make a GPU context in a Blender with no window."""
    if hasattr(gpu, "init"):
        gpu.init()
        return

    # Before 5.2, the context of a render that asked for one stays current afterwards.
    class ContextEngine(bpy.types.RenderEngine):
        bl_idname = "RTSHADING_CONTEXT"
        bl_label = "RT Shading Context"
        bl_use_gpu_context = True

        def render(self, depsgraph: Depsgraph) -> None:
            pass

    bpy.utils.register_class(ContextEngine)
    scene = bpy.data.scenes.new("RT Shading Context")
    camera = bpy.data.cameras.new(scene.name)
    holder = bpy.data.objects.new(scene.name, camera)
    try:
        scene.collection.objects.link(holder)
        scene.camera = holder
        scene.render.engine = ContextEngine.bl_idname
        scene.render.resolution_x = scene.render.resolution_y = 4
        bpy.ops.render.render(scene=scene.name)
    finally:
        bpy.data.batch_remove((scene, holder, camera))
        bpy.utils.unregister_class(ContextEngine)


def guard_exit() -> None:
    """Once an add-on has used it, the bpy module of Blender 4 crashes or hangs in its C++ destructors."""
    if bpy.app.version < (5, 0) and not bpy.app.binary_path and sys.platform == "linux":
        libc = ctypes.CDLL(None)
        libc.on_exit(libc._exit, None)  # skips them, after Python has ended, and keeps its status
