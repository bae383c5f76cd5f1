"""The bake settings and bake sets that a .blend stores. Never change or reuse an enum's number."""

from pathlib import Path
from typing import Any

import bpy
from bpy.props import (
    BoolProperty,
    CollectionProperty,
    EnumProperty,
    FloatProperty,
    IntProperty,
    PointerProperty,
    StringProperty,
)

from ...baking.files.formats import FORMATS
from ...baking.kinds import MAPS
from ...baking.settings import FILL, MAX_OCCLUSION_RAYS, MAX_SIZE, SAMPLE_COUNTS, Settings
from ...core.errors import Error
from .. import compat
from .properties import CONVENTIONS, SPACES

_FIXED: set[Any] = set()  # no keyframes


def _is_mesh(self: Any, candidate: Any) -> bool:
    return candidate.type == "MESH"


def _switch(name: str, description: str, default: bool = False) -> Any:
    return BoolProperty(name=name, description=description, default=default, options=_FIXED)


def _distance(name: str, description: str, default: float) -> Any:
    return FloatProperty(
        name=name,
        description=description,
        default=default,
        min=0,
        step=1,
        precision=4,
        unit="LENGTH",
        options=_FIXED,
    )


def _whole(name: str, description: str, default: int, lowest: int, highest: int, **more: Any) -> Any:
    return IntProperty(
        name=name, description=description, default=default, min=lowest, max=highest, options=_FIXED, **more
    )


def _choice(name: str, description: str, items: Any, default: str | None = None) -> Any:
    return EnumProperty(name=name, description=description, items=items, default=default, options=_FIXED)


def _cage() -> Any:
    description = "An inflated copy of the low mesh, for the rays to start from"
    return PointerProperty(type=bpy.types.Object, name="Cage", description=description, poll=_is_mesh)


class BakeSettings(bpy.types.PropertyGroup):
    """It also has a switch for each map: `use_normal`, `use_ao` and so on."""

    size: _whole("Size", "Width of the maps", 2048, 1, MAX_SIZE, subtype="PIXEL")
    square: _switch("Square", "Make the maps as high as they are wide", True)
    height: _whole("Height", "Height of the maps", 2048, 1, MAX_SIZE, subtype="PIXEL")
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

    margin: _whole(
        "Margin", "How far each island grows into the empty texels", 16, 0, MAX_SIZE, subtype="PIXEL"
    )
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
        return tuple(name for name in MAPS if getattr(self, f"use_{name.lower()}"))

    def plain(self, **changes: Any) -> Settings:
        stored = {
            "width": self.size,
            "height": self.size if self.square else self.height,
            "samples": int(self.samples),
            "front": None if self.auto_distance else self.front,
            "back": None if self.auto_distance else self.back,
            "margin": FILL if self.fill else self.margin,
            "occlusion_distance": self.occlusion_distance or None,
        }
        same = ("maps", "space", "convention", "hit", "deskew", "udim", "occlusion_rays")
        return Settings(**stored | {name: getattr(self, name) for name in same} | changes)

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
    active_pair: IntProperty(name="Active Pair", min=0, options=_FIXED)
    atlas: _switch("One Atlas", "Bake all pairs into one set of images, named after the bake set", True)
    settings: PointerProperty(type=BakeSettings)
    unmatched: StringProperty(
        name="No Partner", description="What matching by name left over, one name a line"
    )


def active_set(context: Any) -> Any:
    stored = context.scene.rtshading
    return (
        stored.bake_sets[stored.active_bake_set] if stored.active_bake_set < len(stored.bake_sets) else None
    )


CLASSES = (BakeSettings, HighObject, BakePair, BakeSet)
