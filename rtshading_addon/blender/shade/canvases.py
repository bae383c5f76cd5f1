"""One side of one region of a viewport: it draws a scene, and refines the picture while nothing changes."""

import time
from collections import defaultdict
from dataclasses import replace
from functools import partial

from gpu.types import GPUFrameBuffer

from ...core.scene.scene import Scene, View
from ...rendering.device.state import clipped_to
from ...rendering.device.target import Target
from ...rendering.passes.composite import composite, remove_background, supersampling_for
from ...rendering.renderer import Canvas
from ...rendering.still import Refinement
from .. import compat
from ..draw.resources import resources
from ..draw.views import lighting_state, lit, needs_headlight, view_of
from ..types import Context

SAMPLES = 64
SETTLING_SECONDS = 0.2  # a redraw within a drag is no rest, and would flicker


class Side:
    def __init__(self) -> None:
        self.canvas = Canvas()
        self.scene = Scene()  # as it is lit here
        self.picture: Target | None = None
        self.is_done = True
        self.has_drawn = False  # in the last frame, which else only showed the finished picture
        self._read: Scene | None = None
        self._lighting: object = None
        self._looking: object = None
        self._changed = 0.0
        self._layers: dict[bool, Refinement] = defaultdict(Refinement)

    @property
    def is_settled(self) -> bool:
        return time.monotonic() >= self._changed + SETTLING_SECONDS

    def draw(
        self, context: Context, read: Scene, into: GPUFrameBuffer, span: tuple[int, int], *, is_first: bool
    ) -> None:
        """`span` is its left and right edge in the region."""
        region, renderer, images = context.region, resources().renderer, resources().images()
        view, has_changed = self._catch_up(context, read)
        scene, factor = self.scene, supersampling_for(region.width, region.height)
        samples = SAMPLES if scene.needs_refining else 1
        for in_front in scene.layers:
            refinement = self._layers[in_front]
            if has_changed or samples == 1 or not self.is_settled:
                refinement.restart()
            self.has_drawn = not refinement.is_done(samples)
            draw = partial(renderer.draw, scene, images=images, in_front=in_front)
            self.picture = picture = refinement.step(
                renderer.programs,
                lambda shifted, target, draw=draw: draw(shifted, self.canvas, target),  # type: ignore[misc]
                view,
                (region.width * factor, region.height * factor),
                samples,
            )
            outgrows_blenders = view.sky or (self.canvas.plan and self.canvas.plan.shells)
            if view.backdrop and outgrows_blenders and is_first and not in_front:
                remove_background(renderer.programs, picture, view.backdrop)
            on_top = in_front or view.backdrop is None
            with into.bind(), clipped_to(span[0], 0, span[1] - span[0], region.height):
                with_points = not (compat.FRAGMENT_DEPTH or on_top)
                composite(
                    renderer.programs, picture, with_points=with_points, on_top=on_top, supersampling=factor
                )
        self.is_done = all(self._layers[each].is_done(samples) for each in scene.layers)
        if has_changed:
            self._changed = time.monotonic()

    def _catch_up(self, context: Context, read: Scene) -> tuple[View, bool]:
        """Gives the view, and whether the picture has changed: a new reading may give the same."""
        before, lighting = self.scene, lighting_state(context)
        if read is not self._read or lighting != self._lighting:
            self.scene, self._read, self._lighting = lit(context, read), read, lighting
        view = replace(view_of(context), headlight=needs_headlight(context, self.scene))
        planes = None if view.clip_planes is None else view.clip_planes.tobytes()
        fronts = [group.in_front for group in read.instances] if before is not self.scene else None
        looking = (view.world_to_clip.tobytes(), planes, view.sky, view.backdrop, view.headlight)
        has_changed = looking != self._looking or (
            before is not self.scene
            and (
                before.signature != self.scene.signature
                or fronts != [group.in_front for group in before.instances]
            )
        )
        self._looking = looking
        return view, has_changed
