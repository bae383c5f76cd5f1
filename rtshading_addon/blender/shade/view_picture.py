"""A picture of what a viewport shows, at the size of the scene's renders."""

from dataclasses import replace

import bpy
import numpy as np

from ..draw.resources import resources
from ..draw.stills import camera_view, draw_still, output_size, require_camera
from ..draw.views import lit, needs_headlight, purpose_of, shown_in, view_of
from ..read.scene import read_scene
from ..types import Context

_NAME = "RT Shading Viewport"


def render_view(context: Context) -> tuple[bpy.types.Image, tuple[str, ...]]:
    """With the notices. Objects with no model are matte."""
    scene, depsgraph, state = context.scene, context.evaluated_depsgraph_get(), resources()
    width, height = output_size(scene)
    plain = lit(
        context, read_scene(depsgraph, state.meshes, shown_in(context, depsgraph), purpose_of(context))
    )
    view = view_of(context)
    if context.region_data.view_perspective == "CAMERA":
        require_camera(scene, context.space_data.camera)
        framed = camera_view(scene, depsgraph, width, height, context.space_data.camera)
        view = replace(view, world_to_view=framed.world_to_view, projection=framed.projection)
    else:  # the longer side spans what the region's longer side does
        zoom = np.diag(view.projection)[:2].min() * max(width, height) / np.array((width, height))
        view = replace(
            view, projection=np.diag([*zoom / np.diag(view.projection)[:2], 1, 1]) @ view.projection
        )
    pixels = draw_still(
        state,
        plain,
        replace(view, backdrop=None, headlight=needs_headlight(context, plain)),
        (width, height),
        scene.rtshading.samples,
    )
    if view.backdrop and not scene.render.film_transparent:
        pixels += (1 - pixels[..., 3:]) * np.array((*view.backdrop, 1), np.float32)

    image = bpy.data.images.get(_NAME) or bpy.data.images.new(
        _NAME, width, height, alpha=True, float_buffer=True
    )
    image.scale(width, height)
    image.use_view_as_render = context.space_data.shading.type != "SOLID"
    image.pixels.foreach_set(pixels.ravel())
    image.update()
    return image, state.still.notices


def show_image(context: Context, image: bpy.types.Image) -> None:
    """Where Blender would show a render."""
    if context.preferences.view.render_display_type == "NONE":
        return
    bpy.ops.render.view_show("INVOKE_DEFAULT")
    for area in (area for window in context.window_manager.windows for area in window.screen.areas):
        space = area.spaces.active
        if (
            isinstance(space, bpy.types.SpaceImageEditor)
            and space.image
            and space.image.type == "RENDER_RESULT"
        ):
            space.image = image
