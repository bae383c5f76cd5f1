"""The kinds of map. The settings need this table, so it must not load NumPy."""

from dataclasses import dataclass
from enum import Enum, auto


class Content(Enum):
    NORMAL = auto()  # unit vectors as 0 to 1, in the chosen space and convention
    FRACTION = auto()  # 0 to 1, stored as it is
    MEASURE = auto()  # in world units; a file maps their range to 0 to 1
    COLOR = auto()  # scene-linear; a file holds sRGB
    LABEL = auto()  # a colour that is never blended

    @property
    def is_color(self) -> bool:
        return self in (Content.COLOR, Content.LABEL)


@dataclass(frozen=True)
class MapKind:
    label: str
    tooltip: str
    content: Content
    empty: tuple[float, ...]  # where there is no UV island; its length is the number of channels
    uses_hemisphere: bool = False
    material_input: str = ""  # the field of `Look` that it holds


_FLAT, _BLACK = (0.5, 0.5, 1.0), (0.0, 0.0, 0.0)

MAPS = {
    "NORMAL": MapKind(
        "Normal",
        "The high mesh's normals, with its materials' normal maps, bumps and bevels",
        Content.NORMAL,
        _FLAT,
    ),
    "HEIGHT": MapKind(
        "Height",
        "Signed distance from the low mesh to the high one, for parallax and displacement",
        Content.MEASURE,
        (0.0,),
    ),
    "AO": MapKind(
        "Occlusion",
        "Ambient occlusion: the share of the sky that each point sees",
        Content.FRACTION,
        (1.0,),
        uses_hemisphere=True,
    ),
    "BENT_NORMAL": MapKind(
        "Bent Normal",
        "The mean direction of the open sky",
        Content.NORMAL,
        _FLAT,
        uses_hemisphere=True,
    ),
    "CURVATURE": MapKind(
        "Curvature",
        "Bright ridges and dark grooves",
        Content.MEASURE,
        (0.0,),
    ),
    "THICKNESS": MapKind(
        "Thickness",
        "Mean distance through the high mesh: thin parts are dark",
        Content.MEASURE,
        (0.0,),
        uses_hemisphere=True,
    ),
    "POSITION": MapKind(
        "Position",
        "The high mesh's position in the world",
        Content.MEASURE,
        _BLACK,
    ),
    "MATERIAL_ID": MapKind(
        "Material ID",
        "A flat colour for each of the high meshes' materials",
        Content.LABEL,
        _BLACK,
    ),
    "OBJECT_ID": MapKind(
        "Object ID",
        "A flat colour for each high object",
        Content.LABEL,
        _BLACK,
    ),
    "VERTEX_COLOR": MapKind(
        "Vertex Color",
        "The high mesh's colour attribute",
        Content.COLOR,
        _BLACK,
    ),
    "BASE_COLOR": MapKind(
        "Base Color",
        "The base colour of the high mesh's materials",
        Content.COLOR,
        _BLACK,
        material_input="base_color",
    ),
    "ROUGHNESS": MapKind(
        "Roughness",
        "The roughness of the high mesh's materials",
        Content.FRACTION,
        (0.5,),
        material_input="roughness",
    ),
    "METALLIC": MapKind(
        "Metallic",
        "Where the high mesh's materials are metal",
        Content.FRACTION,
        (0.0,),
        material_input="metallic",
    ),
    "EMISSION": MapKind(
        "Emission",
        "The glow of the high mesh's materials: colour times strength",
        Content.COLOR,
        _BLACK,
        material_input="emission",
    ),
    "ALPHA": MapKind(
        "Alpha",
        "How much the high mesh covers: 0 where its materials are clear, and beyond its outline",
        Content.FRACTION,
        (1.0,),
        material_input="alpha",
    ),
}
