"""Turns the inputs of a material that only Cycles can tell into textures for one object."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from itertools import count

import numpy as np
from bpy.types import Curves

from ....baking.steps import Steps
from ....core.arrays import Floats
from ....core.scene.looks import Look, Plain
from ....core.scene.materials import NormalMap
from ....core.scene.mesh import Mesh
from ...materials.cycles import Stage
from ...materials.lobes import LIT
from ...types import Material, Object
from ..hair import Hair, read_hair
from ..mesh_cache import MeshCache
from .atlas import atlas_of, hair_atlas, inputs_of
from .background import Background, Job

_NOISY_SAMPLES = 16  # for Bevel and Ambient Occlusion nodes
_AT_ONCE = 2**20  # points
_MOST_LOST = 0.05
_WAITING = Plain.of(0.5)  # the base colour until then
_numbers = count()


@dataclass(frozen=True)
class Wearer:
    """One copy of an object, while the scene is read."""

    evaluated: Object
    owner: Object  # its instancer, or itself
    matrix: Floats
    number: int  # among those of its owner


@dataclass(frozen=True, eq=False)
class _Textures:
    inputs: dict[str, Plain | NormalMap]
    uv_map: str
    uv: Floats
    surface: Mesh | Hair
    lost: float  # the share of the texels at which Cycles found no surface


@dataclass(frozen=True)
class NodeTextures:
    background: Background
    meshes: MeshCache
    size: int
    override: Material | None
    tell: Callable[[str], None]

    def resolve(
        self, look: Look, fields: Collection[str], wearer: Wearer, slot: int, as_lit: bool
    ) -> tuple[Look, dict[str, Floats]]:
        """The look with textures for those of `fields` that need Cycles, and the UV map that they lie on."""
        names = tuple(name for name in look.evaluated if name in fields)
        if not names:
            return look, {}
        evaluated, matrix = wearer.evaluated, wearer.matrix
        surface = (
            read_hair(evaluated.data)
            if isinstance(evaluated.data, Curves)
            else self.meshes.get(evaluated, ())
        )
        if slot not in surface.slots:
            return look, {}
        inputs = tuple(getattr(look, name) for name in names)
        if any(each.placed for each in inputs):
            placement: object = (wearer.owner.name_full, wearer.number, matrix.tobytes(), _marks(evaluated))
        else:  # a bump's height is in the world's units
            placement = "normal" in names and np.linalg.norm(matrix[:3, :3], axis=0).round(4).tobytes()
        asked = tuple(LIT * as_lit + name for name in names)
        job = Job(
            name=f'Material "{look.name}"',
            place=(wearer.owner.original.session_uid, wearer.number, slot),
            key=(self.meshes.fingerprint(evaluated), slot, asked, inputs, placement),
            size=1 if isinstance(surface, Hair) else self.size,
            work=lambda stage, size: _evaluate(stage, size, surface, slot, matrix, asked),
            subject=wearer.owner.original,
            override=self.override,
        )
        found = self.background.get(job, self.tell)
        if found is None or _corners(found.surface) != _corners(surface):
            return replace(look, base_color=_WAITING) if "base_color" in names else look, {}
        if found.lost > _MOST_LOST:
            self.tell(
                f'{job.name}: Cycles misses {found.lost:.0%} of "{wearer.owner.name}", which is wrong there'
            )
        known = {name: value for name, value in found.inputs.items() if name in names}
        return replace(look, **known), {found.uv_map: found.uv}  # type: ignore[arg-type]


def _evaluate(
    stage: Stage, size: int, surface: Mesh | Hair, slot: int, matrix: Floats, names: tuple[str, ...]
) -> Steps[_Textures]:
    if isinstance(surface, Hair):
        atlas = hair_atlas(surface, slot, matrix)
    else:
        atlas = yield from atlas_of(surface, slot, matrix, size)
    total, lost = len(atlas.texels), stage.lost
    if not total:  # its faces have no area
        return _Textures({}, "", atlas.uv, surface, 0)
    values = {name: np.empty((3, total), np.float32) for name in names}
    for part in (slice(first, first + _AT_ONCE) for first in range(0, total, _AT_ONCE)):
        points, normals = atlas.points[:, part], atlas.normals[:, part]
        clearance = None if atlas.clearance is None else atlas.clearance[part]
        found = yield from stage.evaluate(names, points, normals, atlas.texel_size, _NOISY_SAMPLES, clearance)
        for name in names:
            values[name][:, part] = found[name]
    by_field = {name.removeprefix(LIT): each for name, each in values.items()}
    uv_map = f"RT Shading nodes {next(_numbers)}"
    inputs = yield from inputs_of(atlas, by_field, matrix, uv_map)
    missed = 0 if isinstance(surface, Hair) else (stage.lost - lost) / total  # a tip has no width
    return _Textures(inputs, uv_map, atlas.uv, surface, missed)


def _marks(evaluated: Object) -> object:
    """What the Object Info and Attribute nodes read."""
    numbers = [
        (name, repr(value[:] if hasattr(value, "to_list") else value))
        for name, value in evaluated.items()
        if name not in ("rtshading", "cycles") and not hasattr(value, "keys")
    ]
    return (evaluated.color[:], evaluated.pass_index, *numbers)


def _corners(surface: Mesh | Hair) -> tuple[type, int]:
    return type(surface), len(surface.points if isinstance(surface, Hair) else surface.normals)
