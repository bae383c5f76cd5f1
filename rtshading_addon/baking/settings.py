"""What a bake can be asked for, and its limits."""

import math
from dataclasses import dataclass
from numbers import Real

from ..core.errors import Error, require_one_of, require_whole
from .kinds import MAPS

MAX_SIZE = 16384
SAMPLE_COUNTS = (1, 4, 16, 64)
MAX_OCCLUSION_RAYS = 4096
FILL = -1  # the margin that fills the whole image


@dataclass(frozen=True)
class Settings:
    maps: tuple[str, ...] = ("NORMAL",)
    width: int = 2048
    height: int = 2048
    samples: int = 4
    space: str = "TANGENT"
    convention: str = "OPENGL"
    front: float | None = None
    back: float | None = None
    hit: str = "OUTERMOST"
    deskew: bool = False
    margin: int = 16
    udim: bool = True
    occlusion_rays: int = 64
    occlusion_distance: float | None = None
    threads: int | None = None
    material_normals: bool = True
    occlusion_filter: bool = True
    ground: bool = False  # a plane under the high meshes casts occlusion
    parts_occlude: bool = False  # the pairs of an atlas cast occlusion on each other
    modifiers: str = "VIEWPORT"
    rest_pose: bool = False
    texture_sets: bool = False
    unlit_as_base: bool = True  # a material that only glows gives the base colour its glow, and not black

    def __post_init__(self) -> None:
        if not self.maps:
            raise Error(f"No map is chosen. Choose from {', '.join(MAPS)}.")
        for name in self.maps:
            require_one_of("A map", name, tuple(MAPS))
        require_whole("The width", self.width, 1, MAX_SIZE)
        require_whole("The height", self.height, 1, MAX_SIZE)
        require_one_of("samples", self.samples, SAMPLE_COUNTS)
        require_whole("samples", self.samples, 1, SAMPLE_COUNTS[-1])
        require_one_of("space", self.space, ("TANGENT", "OBJECT", "WORLD"))
        require_one_of("convention", self.convention, ("OPENGL", "DIRECTX"))
        require_one_of("hit", self.hit, ("OUTERMOST", "NEAREST"))
        require_one_of("modifiers", self.modifiers, ("VIEWPORT", "RENDER"))
        require_whole("margin", self.margin, FILL, MAX_SIZE)
        require_whole("occlusion_rays", self.occlusion_rays, 1, MAX_OCCLUSION_RAYS)
        if self.threads is not None:
            require_whole("threads", self.threads, 1, 1024)
        for name in ("front", "back", "occlusion_distance"):
            value = getattr(self, name)
            if value is not None and not (isinstance(value, Real) and 0 <= float(value) < math.inf):
                raise Error(f"{name} is {value!r}. Use a distance of 0 or more, or None to have it found.")

    @property
    def material_inputs(self) -> frozenset[str]:
        """The fields of `Look` that the maps need. Alpha counts for every ray."""
        normal = ["normal"] if self.material_normals and "NORMAL" in self.maps else []
        return frozenset(filter(None, ["alpha", *normal, *(MAPS[name].material_input for name in self.maps)]))
