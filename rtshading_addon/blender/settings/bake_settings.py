"""The bake settings and bake sets that a .blend stores. Never change or reuse an enum's number."""

from collections.abc import Sequence
from pathlib import Path
from typing import cast

import bpy
from bpy.props import (
    BoolProperty,
    BoolVectorProperty,
    CollectionProperty,
    EnumProperty,
    FloatProperty,
    IntProperty,
    PointerProperty,
    StringProperty,
)

from ...baking.files.formats import FORMATS
from ...baking.files.targets import ENGINE_FORMAT, TARGETS, Target, make_target
from ...baking.kinds import MAPS
from ...baking.settings import FILL, MAX_OCCLUSION_RAYS, MAX_SIZE, SAMPLE_COUNTS, Settings
from ...core.errors import Error
from .. import compat
from ..types import Context
from .properties import CONVENTIONS, SPACES

# What a channel of a packing can hold. Its place is its number: only add at the end.
_SOURCES = (
    *("0", "1", "AO", "ROUGHNESS", "METALLIC", "ALPHA", "HEIGHT", "CURVATURE", "THICKNESS"),
    *(f"{name}.{part}" for name in ("BASE_COLOR", "NORMAL", "EMISSION", "VERTEX_COLOR") for part in "RGB"),
)
CHANNEL_NAMES = ("red", "green", "blue", "alpha")
Item = tuple[str, str, str, int]


def _is_mesh(self: bpy.types.bpy_struct, candidate: bpy.types.ID) -> bool:
    return cast(bpy.types.Object, candidate).type == "MESH"


# None of these takes keyframes.
def _switch(name: str, description: str, default: bool = False) -> object:
    return BoolProperty(name=name, description=description, default=default, options=set())


def _distance(name: str, description: str, default: float) -> object:
    return FloatProperty(
        name=name,
        description=description,
        default=default,
        min=0,
        step=1,
        precision=4,
        unit="LENGTH",
        options=set(),
    )


def _whole(name: str, description: str, default: int, lowest: int, highest: int) -> object:
    return IntProperty(
        name=name, description=description, default=default, min=lowest, max=highest, options=set()
    )


def _texels(name: str, description: str, default: int, lowest: int) -> object:
    return IntProperty(
        name=name,
        description=description,
        default=default,
        min=lowest,
        max=MAX_SIZE,
        subtype="PIXEL",
        options=set(),
    )


def _choice(name: str, description: str, items: Sequence[Item], default: str | None = None) -> object:
    return EnumProperty(name=name, description=description, items=items, default=default, options=set())


def _cage() -> object:
    description = "An inflated copy of the low mesh, for the rays to start from"
    return PointerProperty(type=bpy.types.Object, name="Cage", description=description, poll=_is_mesh)


def _source_items() -> list[Item]:
    def label(source: str) -> str:
        name, _, part = source.partition(".")
        return f"{MAPS[name].label} {part}".strip() if name in MAPS else {"0": "Black", "1": "White"}[name]

    return [(source, label(source), "", number) for number, source in enumerate(_SOURCES)]


class Packing(bpy.types.PropertyGroup):
    """A file of the user's own. `name` ends the file's name."""

    red: _choice("Red", "What the channel holds", _source_items(), "AO")
    green: _choice("Green", "What the channel holds", _source_items(), "ROUGHNESS")
    blue: _choice("Blue", "What the channel holds", _source_items(), "METALLIC")
    alpha: _choice("Alpha", "What the channel holds. White makes a file with no alpha", _source_items(), "1")
    invert: BoolVectorProperty(
        name="Invert",
        description="Store one minus the value, such as smoothness for roughness",
        size=4,
        options=set(),
    )

    @property
    def text(self) -> str:
        sources = zip((self.red, self.green, self.blue, self.alpha), self.invert, strict=True)
        words = [f"1-{source}" if inverted else source for source, inverted in sources]
        return f"{self.name}={','.join(words[:3] if words[3] == '1' else words)}"


def _target_chosen(self: "BakeSettings", context: object) -> None:
    target = TARGETS.get(self.target)
    if target and target.maps:
        for name in MAPS:
            setattr(self, f"use_{name.lower()}", name in target.maps)
        self.space, self.convention, self.two_channel = "TANGENT", target.convention, False
        self.format, self.wire = ENGINE_FORMAT, True


class BakeSettings(bpy.types.PropertyGroup):
    """It also has a switch for each map: `use_normal`, `use_ao` and so on."""

    # First, because choosing it sets others, and a copy goes in this order.
    target: EnumProperty(
        name="Target",
        description="Sets the maps, the normals' convention, the packing and the files' names",
        items=[(key, each.label, each.tooltip, each.number) for key, each in TARGETS.items()],
        options=set(),
        update=_target_chosen,
    )
    triangles: _whole("Triangles", "The most that Make Low Mesh leaves", 5000, 4, 10_000_000)
    packings: CollectionProperty(type=Packing)
    size: _texels("Size", "Width of the maps", 2048, 1)
    square: _switch("Square", "Make the maps as high as they are wide", True)
    height: _texels("Height", "Height of the maps", 2048, 1)
    samples: _choice(
        "Samples",
        "Rays for each texel: more give smoother edges",
        [(str(count), str(count), f"{count} for each texel", count) for count in SAMPLE_COUNTS],
        "4",
    )
    space: _choice("Space", "The axes of the normal maps", SPACES)
    convention: _choice("Convention", "Which way the normal maps' green points", CONVENTIONS)
    occlusion_rays: _whole(
        "Occlusion Rays", "For each texel: more give less noise", 64, 1, MAX_OCCLUSION_RAYS
    )
    occlusion_distance: _distance(
        "Occlusion Reach", "How far occlusion and thickness rays go. 0 for no limit", 0
    )
    occlusion_filter: _switch("Smooth Noise", "Let a texel share the rays of like neighbours", True)
    occluders: PointerProperty(
        type=bpy.types.Collection, name="Occluders", description="More objects that cast occlusion"
    )
    parts_occlude: _switch("Other Parts", "The other pairs of the bake set cast occlusion too")
    ground: _switch("Ground Plane", "A plane under the high meshes casts occlusion")

    material_normals: _switch(
        "Material Normals",
        "Bake the high mesh's normal maps, bumps and Bevel nodes into the normal map",
        True,
    )
    modifiers: _choice(
        "Modifiers",
        "Which of the modifiers' settings are baked",
        (
            ("VIEWPORT", "Viewport", "The meshes as you see them", 0),
            ("RENDER", "Render", "The meshes as a render has them", 1),
        ),
    )
    rest_pose: _switch("Rest Pose", "Bake without armatures' poses and shape keys")
    texture_sets: _switch("Texture Sets", "One set of maps for each material of the low mesh, wired into it")

    auto_distance: _switch("Automatic", "Find how far to search, at each vertex, from the two meshes", True)
    front: _distance("Front", "How far outside the low mesh to search", 0.05)
    back: _distance("Back", "How far inside the low mesh to search", 0.05)
    distance_group: StringProperty(
        name="Scale By", description="A vertex group whose weights scale both distances"
    )
    cage: _cage()
    hit: _choice(
        "Hit",
        "Which surface wins where a ray meets several",
        (
            ("OUTERMOST", "Outermost", "The first seen from outside: floating details are baked", 0),
            ("NEAREST", "Nearest", "The one closest to the low mesh", 1),
        ),
    )
    deskew: _switch(
        "Deskew", "Aim rays straight at flat faces, so that studs stay round. Edges stay unbroken"
    )
    deskew_group: StringProperty(
        name="Deskew By", description="A vertex group: deskew only where it is painted"
    )
    uv_map: StringProperty(
        name="UV Map", description="For the texels and the tangents. Empty for the active one"
    )

    margin: _texels("Margin", "How far each island grows into the empty texels", 16, 0)
    fill: _switch("Fill Image", "Grow the islands until no texel is empty, so that every mipmap is clean")
    udim: _switch(
        "UDIM Tiles", "Bake each UV tile that has faces. Off bakes only the square from 0 to 1", True
    )
    format: _choice(
        "Format", "Of the files", [(key, f.label, f.tooltip, f.number) for key, f in FORMATS.items()]
    )
    dither: _switch("Dither", "Trade the banding of 8 or 10 bits for fine noise")
    two_channel: _switch("Two-Channel Normals", "Leave blue empty, for engines that rebuild it (BC5)")
    folder: StringProperty(
        name="Folder",
        description="Where the files go. Empty packs the maps into the .blend",
        subtype="DIR_PATH",
        options=compat.path_options(),
    )
    wire: _switch("Wire Into Material", "Connect the maps to the Principled BSDF, for EEVEE, Cycles and glTF")

    @property
    def maps(self) -> tuple[str, ...]:
        """The chosen ones, and those that the user's packings need."""
        own = {
            getattr(each, channel).partition(".")[0] for each in self.packings for channel in CHANNEL_NAMES
        }
        return tuple(name for name in MAPS if name in own or getattr(self, f"use_{name.lower()}"))

    def plain_target(self) -> Target:
        return make_target(self.target, [each.text for each in self.packings])

    def copy_from(self, other: "BakeSettings") -> None:
        for name in (name for name in BakeSettings.__annotations__ if name != "packings"):
            setattr(self, name, getattr(other, name))
        for packing in other.packings:
            own = self.packings.add()
            for name in ("name", *Packing.__annotations__):
                setattr(own, name, getattr(packing, name))

    def plain(self, **changes: object) -> Settings:
        stored = {
            "width": self.size,
            "height": self.size if self.square else self.height,
            "samples": int(self.samples),
            "front": None if self.auto_distance else self.front,
            "back": None if self.auto_distance else self.back,
            "margin": FILL if self.fill else self.margin,
            "occlusion_distance": self.occlusion_distance or None,
        }
        same = (
            *("maps", "space", "convention", "hit", "deskew", "udim", "occlusion_rays", "occlusion_filter"),
            *("parts_occlude", "ground", "material_normals", "modifiers", "rest_pose", "texture_sets"),
        )
        return Settings(**stored | {name: getattr(self, name) for name in same} | changes)  # type: ignore[arg-type]

    def output_folder(self) -> Path | None:
        if self.folder.startswith("//") and not bpy.data.filepath:
            raise Error(
                f'The folder "{self.folder}" is relative to a file that is not saved. Save the .blend first.'
            )
        return Path(bpy.path.abspath(self.folder)).expanduser().resolve() if self.folder else None


BakeSettings.__annotations__.update(
    {
        f"use_{name.lower()}": _switch(kind.label, kind.tooltip, name == "NORMAL")
        for name, kind in MAPS.items()
    }
)


class HighObject(bpy.types.PropertyGroup):
    object: PointerProperty(type=bpy.types.Object, name="High", description="A high mesh of this pair")


class BakePair(bpy.types.PropertyGroup):
    low: PointerProperty(
        type=bpy.types.Object, name="Low", description="The mesh that gets the maps", poll=_is_mesh
    )
    highs: CollectionProperty(type=HighObject)
    cage: _cage()


class BakeSet(bpy.types.PropertyGroup):
    pairs: CollectionProperty(type=BakePair)
    active_pair: IntProperty(name="Active Pair", min=0, options=set())
    atlas: _switch("One Atlas", "Bake all pairs into one set of images, named after the bake set", True)
    settings: PointerProperty(type=BakeSettings)
    unmatched: StringProperty(
        name="No Partner", description="What matching by name left over, one name a line"
    )


def active_set(context: Context) -> BakeSet | None:
    stored = context.scene.rtshading
    return (
        stored.bake_sets[stored.active_bake_set] if stored.active_bake_set < len(stored.bake_sets) else None
    )


def panel_settings(context: Context) -> BakeSettings | None:
    """Those of the selection, or of the active bake set; None if there is no set."""
    stored = context.scene.rtshading
    return (
        stored.bake if stored.bake_source == "SELECTION" else getattr(active_set(context), "settings", None)
    )


CLASSES = (Packing, BakeSettings, HighObject, BakePair, BakeSet)
