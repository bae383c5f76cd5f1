"""Reads the high meshes' materials, with just the layers and the images that the maps need."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

import numpy as np
from bpy.types import Mesh as BlenderMesh

from ...baking.settings import Settings
from ...baking.surfaces.bitmaps import Bitmap
from ...baking.surfaces.high import Paint
from ...core.arrays import Floats
from ...core.scene.looks import Evaluated, Look, Notice, Plain
from ...core.scene.materials import NormalMap, Space, Texture
from ...core.scene.mesh import Mesh
from ..images import Images
from ..materials import read_look
from ..read.mesh import compute_tangents, read_colors, read_uv
from ..types import Material

_NO_MAP_FOR = ("transmission", "coat", "sheen", "anisotropy")
_NO_MATERIAL = Plain.of(0.8)  # as in Cycles


def baked_look(material: Material | None, settings: Settings) -> Look:
    """Only the inputs that the maps need, and the notices that touch them."""
    whole, wanted = read_look(material), settings.material_inputs
    inputs = {name: getattr(whole, name) for name in wanted}
    if whole.unlit and not settings.unlit_as_base and "base_color" in wanted:
        inputs["base_color"] = Plain.of(0.0)
    for name, value in inputs.items():
        if (texture := getattr(value, "texture", None)) and texture.tiles != (1, 1):
            # Blender shows a script the pixels of the first UDIM tile alone.
            inputs[name] = Evaluated(hash(texture))
    notices = [each for each in whole.notices if (each.inputs or {"base_color"}) & wanted]
    left_out = [name for name in _NO_MAP_FOR if getattr(whole, name) != Plain.of(0.0)]
    if left_out and wanted >= {"base_color", "roughness"}:
        notices.append(Notice(f'Material "{whole.name}" has {" and ".join(left_out)}, which no map holds'))
    return Look(**inputs, frame_uv_map=whole.frame_uv_map, name=whole.name, notices=tuple(notices))


class PaintReader:
    """Reads each material and each image once."""

    def __init__(self, settings: Settings) -> None:
        self._settings, self._images = settings, Images()
        self._look = cache(lambda material: baked_look(material, settings))
        self._bitmaps: dict[int, Bitmap] = {}
        self.notes: list[str] = []

    def read(
        self, name: str, data: BlenderMesh, mesh: Mesh, materials: Sequence[Material | None]
    ) -> list[Paint]:
        """By slot."""

        @cache
        def uv(layer: str) -> Floats:
            found = read_uv(data, layer) if not layer or layer in data.uv_layers else None
            if found is None:
                which = f' "{layer}"' if layer else ""
                self.notes.append(f'"{name}" has no UV map{which}, so its image textures give one colour')
            return np.zeros((len(mesh.normals), 2), np.float32) if found is None else np.nan_to_num(found)

        @cache
        def colors(layer: str) -> Floats:
            found = read_colors(data, layer, mesh.corner_vertices)
            if found is None:
                which = f' "{layer}"' if layer else ""
                self.notes.append(f'"{name}" has no colour attribute{which}, so its material reads black')
            return np.zeros((len(mesh.normals), 4), np.float32) if found is None else found

        @cache
        def frames(layer: str) -> Floats:
            return np.column_stack([compute_tangents(data, mesh, uv(layer)), mesh.normals])

        odd_attributes = set(data.attributes.keys()) - set(data.color_attributes.keys())  # as on faces

        def paint(material: Material | None) -> Paint:
            look = self._look(material and material.original)
            if material is None and "base_color" in self._settings.material_inputs:
                # A scan comes with colours on its vertices, and no material.
                look = replace(
                    look, base_color=Plain(attribute="") if data.color_attributes else _NO_MATERIAL
                )
            for field, value in vars(look).items():
                if (layer := getattr(value, "attribute", "")) and layer in odd_attributes:
                    look = replace(look, **{field: Evaluated(0)})  # type: ignore[arg-type]
            self.notes += [notice.text for notice in look.notices]
            inputs = [each for each in vars(look).values() if isinstance(each, Plain | NormalMap)]
            textures = [each.texture for each in inputs if each.texture]
            attributes = [each.attribute for each in inputs if isinstance(each, Plain)]
            bent = look.normal if isinstance(look.normal, NormalMap) else None
            return Paint(
                look,
                uvs={texture.uv_map: uv(texture.uv_map) for texture in textures},
                colors={layer: colors(layer) for layer in attributes if layer is not None},
                tangents=frames(look.frame_uv_map) if bent and bent.space == Space.TANGENT else None,
                bitmaps={texture.image: self._bitmap(texture) for texture in textures},
            )

        used = np.bincount(mesh.slots, minlength=len(materials)) if len(materials) > 1 else [1]
        return [
            paint(material) if count else Paint() for material, count in zip(materials, used, strict=True)
        ]

    def _bitmap(self, texture: Texture) -> Bitmap:
        if texture.image not in self._bitmaps:
            image = self._images[texture]
            # Cycles decodes sRGB after blending, but for floats that it takes from Blender and not a file.
            is_decoded = image.is_float and (bool(image.packed_file) or image.is_dirty)
            read = self._images.colors if is_decoded else self._images.values
            pixels = np.ascontiguousarray(read(texture), np.float32)
            is_cover = image.alpha_mode == "STRAIGHT" and not (
                image.is_float or image.colorspace_settings.is_data
            )
            has_holes = is_cover and float(pixels[..., 3].min()) < 1
            if not image.is_float:
                pixels = np.rint(np.multiply(pixels, 255, out=pixels), out=pixels).astype(np.uint8)
            bitmap = Bitmap(pixels, texture.tagged_srgb and not is_decoded, has_holes)
            self._bitmaps[texture.image] = bitmap
        return self._bitmaps[texture.image]
