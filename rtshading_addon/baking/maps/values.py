"""Each kind of map, as a function from a batch of samples to (channels, n) values."""

from collections.abc import Callable

from ...core.arrays import Floats
from .batch import Texels

VALUES: dict[str, Callable[[Texels], Floats]] = {
    "NORMAL": lambda texels: texels.encoded_normals,
    "HEIGHT": lambda texels: texels.hits.distance[None],
    "AO": lambda texels: texels.occlusion.openness(),
    "BENT_NORMAL": lambda texels: texels.encode(texels.occlusion.bent_normals()),
    "CURVATURE": lambda texels: texels.curvature(),
    "THICKNESS": lambda texels: texels.occlusion.thickness(),
    "POSITION": lambda texels: texels.world_positions(),
    "MATERIAL_ID": lambda texels: texels.subject.labels.material_id(texels.hits),
    "OBJECT_ID": lambda texels: texels.subject.labels.object_id(texels.hits),
    "VERTEX_COLOR": lambda texels: texels.subject.labels.vertex_color(texels.hits),
    "BASE_COLOR": lambda texels: texels.material("base_color"),
    "ROUGHNESS": lambda texels: texels.share("roughness"),
    "METALLIC": lambda texels: texels.share("metallic"),
    "EMISSION": lambda texels: texels.material("emission"),
    "ALPHA": lambda texels: texels.alpha(),
}
