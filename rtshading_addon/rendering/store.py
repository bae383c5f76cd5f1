"""What is on the GPU for meshes, materials and images. Each stays for as long as some plan holds it."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Protocol
from weakref import WeakKeyDictionary, WeakValueDictionary

from gpu.types import GPUBatch, GPUTexture

from ..core.arrays import Floats
from ..core.images import spread
from ..core.scene.materials import Color, Material, NormalMap, Texture
from ..core.scene.mesh import Mesh
from ..core.scene.reading import Reading
from .device import blocks, uploads
from .device.programs import Inputs, Programs, RefusedError
from .features import features_of
from .passes.legacy import legacy_inputs
from .passes.lobe_tables import lobe_table, lobe_table_key


class Images(Protocol):
    def texture(self, texture: Texture) -> GPUTexture: ...

    def values(self, texture: Texture) -> Floats:
        """(height, width, 4): the numbers in the file."""


@dataclass(frozen=True, eq=False)
class Held:
    """GPU objects take no weak references."""

    inputs: Inputs


@dataclass(frozen=True, eq=False)
class Dress:
    reading: Reading
    features: frozenset[str]
    inputs: dict[str, object]
    textures: dict[str, Texture]  # Blender's own, which are found again on each frame
    notices: list[str]
    glow: Color | None
    shared: list[Held] = field(default_factory=list)

    def wear(self, held: Held) -> None:
        self.shared.append(held)
        self.inputs.update(held.inputs)


@dataclass(frozen=True, eq=False)
class Shape:
    batches: dict[int, GPUBatch]  # by slot
    inputs: Inputs


class Store:
    def __init__(self, work: Counter[str], programs: Programs) -> None:
        self._work, self._programs = work, programs
        self._shapes: WeakKeyDictionary[Mesh, Shape] = WeakKeyDictionary()
        self._dresses: WeakValueDictionary[Material, Dress] = WeakValueDictionary()
        self._shared: WeakValueDictionary[object, Held] = WeakValueDictionary()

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
            reading = Reading(material)
            features, notices = features_of(reading), reading.notices
            inputs: dict[str, object] = {"material": blocks.material_block(material, reading)}
            try:
                inputs |= legacy_inputs(self._programs, material)
            except RefusedError:
                features -= {material.technique}
                notices.append("The graphics driver refused a shader of the Technique. Set it to Exact")
            textures = material.maps | {f"look_image_{at}": each for at, each in enumerate(reading.images)}
            dress = self._dresses[material] = Dress(
                reading, features, inputs, textures, notices, reading.even_glow
            )
            if material.normal_map and reading.lobes:
                dress.wear(self._spread(material.normal_map, reading.lobes, images))
        return dress

    def add_lobe_table(self, dress: Dress) -> None:
        """Only light from the environment needs it."""
        if "lobe_table" in dress.inputs:
            return
        held = self._shared.get(key := lobe_table_key(dress.reading))
        if held is None:
            self._work["lobe tables"] += 1
            table = lobe_table(self._programs, dress.reading, dress.inputs)
            held = self._shared[key] = Held({"lobe_table": table})
        dress.wear(held)

    def _spread(self, normals: NormalMap, lobes: int, images: Images) -> Held:
        key = (normals.texture.image, normals.texture.revision, normals.two_channel, lobes)
        held = self._shared.get(key)
        if held is None:
            self._work["spreads"] += 1
            values = images.values(normals.texture)
            vectors = 2 * values[spread.picked_texels(values.shape)][..., :3] - 1
            if normals.two_channel:
                vectors[..., 2] = (1 - vectors[..., 0] ** 2 - vectors[..., 1] ** 2).clip(0) ** 0.5
            levels = uploads.float_texture(spread.pyramid(vectors, lobes))
            held = self._shared[key] = Held({"spread_levels": levels})
        return held
