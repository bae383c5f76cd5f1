"""The render engine's F12."""

from functools import cache
from typing import cast

from bpy.types import Depsgraph, RenderEngine

from ...rendering.device.programs import Programs
from ...rendering.renderer import Renderer
from .. import events
from ..draw.gpu_context import avoid_software_blur
from ..draw.resources import Resources
from ..draw.stills import camera_view, draw_still, in_motion, output_size, purpose_for, require_camera
from ..read.scene import read_scene
from ..types import Scene


@cache
def programs() -> Programs:
    """Kept from frame to frame of an animation."""
    return Programs()


def render_frame(engine: RenderEngine, depsgraph: Depsgraph) -> None:
    scene = cast(Scene, depsgraph.scene_eval)
    output, camera = scene.render, engine.camera_override or scene.camera
    require_camera(scene, camera)
    width, height = output_size(scene)
    avoid_software_blur()
    # A render has its own thread and GPU context, so it shares no buffer with the viewport.
    state = Resources(Renderer(programs()))
    plain = read_scene(depsgraph, state.meshes, lambda original: True, purpose_for(width, height))
    plain, view = in_motion(scene, plain, camera_view(scene, depsgraph, width, height, camera))

    def goes_on(fraction: float) -> bool:
        engine.update_progress(fraction)
        return not engine.test_break()

    pixels = draw_still(state, plain, view, (width, height), scene.rtshading.samples, goes_on)
    for notice in state.still.notices:
        engine.report({"WARNING"}, notice)
    result = engine.begin_result(0, 0, width, height, layer=depsgraph.view_layer.name)
    x, y = (
        int(share * side) * output.use_border
        for share, side in ((output.border_min_x, width), (output.border_min_y, height))
    )
    shown = pixels[y : y + result.resolution_y, x : x + result.resolution_x]
    result.layers[0].passes["Combined"].rect.foreach_set(shown.ravel())
    engine.end_result(result)


events.on_disable.append(programs.cache_clear)
