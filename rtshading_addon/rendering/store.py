"""What is on the GPU for meshes, materials and images. Each stays for as long as some plan holds it."""

from collections import Counter
from dataclasses import dataclass
from typing import Any, Protocol
from weakref import WeakKeyDictionary, WeakValueDictionary

from gpu.types import GPUBatch, GPUTexture

from ..core.arrays import Floats
from ..core.images import spread
from ..core.scene.materials import Material, NormalMap, Texture
from ..core.scene.mesh import Mesh
from .device import blocks, uploads
from .device.programs import Programs
from .features import features_of
from .passes.legacy import legacy_inputs


class Images(Protocol):
    def texture(self, texture: Texture) -> GPUTexture: ...

    def values(self, texture: Texture) -> Floats:
        """(height, width, 4): the numbers in the file."""


@dataclass(frozen=True, eq=False)
class Held:
    """GPU objects take no weak references."""

    inputs: dict[str, Any]


@dataclass(frozen=True, eq=False)
class Dress:
    features: frozenset[str]
    inputs: dict[str, Any]
    textures: dict[str, Texture]  # Blender's own, which are found again on each frame
    spread: Held | None


@dataclass(frozen=True, eq=False)
class Shape:
    batches: dict[int, GPUBatch]  # by slot
    inputs: dict[str, Any]


class Store:
    def __init__(self, work: Counter[str], programs: Programs) -> None:
        self._work, self._programs = work, programs
        self._shapes: WeakKeyDictionary[Mesh, Shape] = WeakKeyDictionary()
        self._dresses: WeakValueDictionary[Material, Dress] = WeakValueDictionary()
        self._spreads: WeakValueDictionary[object, Held] = WeakValueDictionary()

    def shape(self, mesh: Mesh) -> Shape:
        if mesh not in self._shapes:
            self._work["meshes"] += 1
            inputs = {} if mesh.prisms is None else {"prism_rows": uploads.row_texture(mesh.prisms)}
            self._shapes[mesh] = Shape(uploads.mesh_batches(mesh), inputs)
        return self._shapes[mesh]

    def dress(self, material: Material, images: Images) -> Dress:
        dress = self._dresses.get(material)
        if dress is None:
            self._work["materials"] += 1
            features, normals = features_of(material), material.normal_map
            levels = self._spread(normals, material.lobes, images) if normals and material.lobes else None
            inputs = {"material": blocks.material_block(material), **(levels.inputs if levels else {})}
            inputs |= legacy_inputs(self._programs, material)
            dress = self._dresses[material] = Dress(features, inputs, material.textures, levels)
        return dress

    def _spread(self, normals: NormalMap, lobes: int, images: Images) -> Held:
        key = (normals.texture.image, normals.texture.revision, normals.two_channel, lobes)
        held = self._spreads.get(key)
        if held is None:
            self._work["spreads"] += 1
            values = images.values(normals.texture)
            vectors = 2 * values[spread.picked_texels(values.shape)][..., :3] - 1
            if normals.two_channel:
                vectors[..., 2] = (1 - vectors[..., 0] ** 2 - vectors[..., 1] ** 2).clip(0) ** 0.5
            levels = uploads.float_texture(spread.pyramid(vectors, lobes))
            held = self._spreads[key] = Held({"spread_levels": levels})
        return held
