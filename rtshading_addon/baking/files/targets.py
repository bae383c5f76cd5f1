"""What each engine wants: its maps, their packing, and their names. It must not load NumPy."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from ...core.errors import Error, require_one_of
from ..kinds import MAPS
from .packing import Pack, parse_pack


@dataclass(frozen=True)
class Target:
    number: int  # what a .blend stores: never change or reuse one
    label: str
    tooltip: str
    packs: tuple[Pack, ...] = ()  # a map that is in none has a file of its own
    convention: str = "OPENGL"
    prefix: str = ""  # of the files' names

    @property
    def maps(self) -> tuple[str, ...]:
        return tuple(name for name in MAPS if any(name in pack.maps for pack in self.packs))

    def require_normals(self, space: str, convention: str) -> None:
        if (space, convention) != ("TANGENT", self.convention):
            raise Error(
                f"{self.label} reads normals in TANGENT space with the {self.convention} convention, and "
                f"these are {space} and {convention}. Bake them that way."
            )


def _packs(**texts: str) -> tuple[Pack, ...]:
    return tuple(parse_pack(text, name) for name, text in texts.items())


# Engines take 16 bits for linear, whatever a colour map holds, and they compress all maps to fewer than 8.
ENGINE_FORMAT = "PNG8"
_COLOR, _ORM = "base_color,alpha", "ao,roughness,metallic"

TARGETS = {
    "NONE": Target(0, "Separate Maps", "One file for each map that you choose"),
    "GLTF": Target(
        1,
        "glTF",
        "Base colour with alpha, OpenGL normals, emission, and one file of occlusion, roughness, metallic",
        _packs(
            BASE_COLOR=f"baseColor={_COLOR}",
            NORMAL="normal=normal",
            ORM=f"orm={_ORM}",
            EMISSION="emissive=emission",
        ),
    ),
    "UNREAL": Target(
        2,
        "Unreal",
        "Base colour with alpha, DirectX normals, emission, and one file of occlusion, roughness, metallic",
        _packs(
            BASE_COLOR=f"BaseColor={_COLOR}",
            NORMAL="Normal=normal",
            ORM=f"ORM={_ORM}",
            EMISSION="Emissive=emission",
        ),
        "DIRECTX",
        "T_",
    ),
    "UNITY": Target(
        3,
        "Unity",
        "Base colour with alpha, OpenGL normals, emission, and a mask of metallic, occlusion, smoothness",
        _packs(
            BASE_COLOR=f"BaseMap={_COLOR}",
            NORMAL="Normal=normal",
            MASK="MaskMap=metallic,ao,0,1-roughness",
            EMISSION="Emission=emission",
        ),
    ),
    "GODOT": Target(
        4,
        "Godot",
        "Albedo with alpha, OpenGL normals, emission, and the texture of an ORMMaterial3D",
        _packs(
            BASE_COLOR=f"albedo={_COLOR}",
            NORMAL="normal=normal",
            ORM=f"orm={_ORM}",
            EMISSION="emission=emission",
        ),
    ),
}


def make_target(name: str | None = None, packs: Iterable[str] = ()) -> Target:
    """A target with the user's own packings. One that has the name of the target's replaces it."""
    name = str(name or "NONE").upper()
    require_one_of("The target", name, tuple(TARGETS))
    own = [parse_pack(text) for text in ([packs] if isinstance(packs, str) else packs)]
    names = [pack.name for pack in own]
    for pack in own:
        if names.count(pack.name) > 1:
            raise Error(f'Two packings are called "{pack.ending}", and would share a file. Rename one.')
        if pack.name in MAPS and pack.name not in pack.maps:
            raise Error(f'Packing "{pack.ending}" is named after a map that it does not hold. Rename it.')
    kept = [pack for pack in TARGETS[name].packs if not {pack.name, pack.ending.upper()} & set(names)]
    return replace(TARGETS[name], packs=(*kept, *own))
