"""Each kind of map, as a function from a batch of samples to (channels, n) values."""

from collections.abc import Callable

from ...core.arrays import Floats
from .batch import Texels

VALUES: dict[str, Callable[[Texels], Floats]] = {
    "NORMAL": lambda texels: texels.encoded_normals,
    "HEIGHT": lambda texels: texels.projected.hits.distance[None],
    "AO": lambda texels: texels.hemisphere.openness[0][None],
    "BENT_NORMAL": lambda texels: texels.encode(texels.hemisphere.openness[1]),
    "CURVATURE": lambda texels: texels.curvature(),
    "THICKNESS": lambda texels: texels.hemisphere.thickness()[None],
    "POSITION": lambda texels: texels.world_positions(),
    "MATERIAL_ID": lambda texels: texels.paints.material_id(texels.projected.hits),
    "OBJECT_ID": lambda texels: texels.paints.object_id(texels.projected.hits),
    "VERTEX_COLOR": lambda texels: texels.paints.vertex_color(texels.projected.hits),
    "BASE_COLOR": lambda texels: texels.paints.base_color(texels.projected.hits),
}
