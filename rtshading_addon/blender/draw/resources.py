"""What the viewport and the stills share: one renderer, and what has been read so far."""

from dataclasses import dataclass, field
from functools import cache, cached_property

from ...rendering.passes.sketches import SketchPainter
from ...rendering.renderer import Canvas, Renderer
from .. import events
from ..images import Images, Uploads
from ..read.mesh_cache import MeshCache


@dataclass
class Resources:
    renderer: Renderer = field(default_factory=Renderer)
    meshes: MeshCache = field(default_factory=MeshCache)
    uploads: Uploads = field(default_factory=Uploads)
    still: Canvas = field(default_factory=Canvas)  # keeps the last picture's data on the GPU for the next
    frame_seconds: float = 0.0  # of the viewport's last frame, where that is asked for

    @cached_property
    def painter(self) -> SketchPainter:
        return SketchPainter(self.renderer.programs)

    def images(self) -> Images:
        return Images(self.uploads)


@cache
def resources() -> Resources:
    return Resources()


events.on_disable.append(resources.cache_clear)
