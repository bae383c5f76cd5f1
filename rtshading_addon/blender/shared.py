"""What the viewport and the stills share: one renderer, and what has been read so far."""

from dataclasses import dataclass, field
from functools import cache, cached_property

from gpu.types import GPUTexture

from ..rendering.passes.sketches import SketchPainter
from ..rendering.renderer import Canvas, Renderer
from .images import Images
from .mesh_cache import MeshCache


@dataclass
class Shared:
    renderer: Renderer = field(default_factory=Renderer)
    meshes: MeshCache = field(default_factory=MeshCache)
    mosaics: dict[int, tuple[object, GPUTexture]] = field(default_factory=dict)
    still: Canvas = field(default_factory=Canvas)  # keeps the last picture's data on the GPU for the next

    @cached_property
    def painter(self) -> SketchPainter:
        return SketchPainter(self.renderer.programs)

    def images(self) -> Images:
        return Images(self.mosaics)


@cache
def shared() -> Shared:
    return Shared()
