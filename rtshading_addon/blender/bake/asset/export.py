"""Writes low meshes with their tangents and maps, through Blender's glTF and FBX exporters."""

import tempfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import cast

import bpy
import numpy as np

from ....baking.files.encoding import Encoding
from ....baking.files.outputs import Output, arranged, idle_maps
from ....baking.files.targets import ENGINE_FORMAT, TARGETS, Target
from ....baking.kinds import MAPS
from ....baking.steps import Progress, Steps, finish
from ....core.errors import Error
from ...files.map_files import staging, write_maps
from ...files.map_images import Holder, load_map
from ...files.map_sets import set_names
from ...handles import Handle
from ...settings.baked_maps import Held, held_in, holders_of, map_names, maps_of
from ...types import Material, Object
from ..wiring import cut_out, wire
from .export_mesh import export_mesh
from .read_back import read_maps
from .workshop import Workshop, workshop

SUFFIXES = (".glb", ".fbx")


@dataclass(frozen=True)
class Exported:
    paths: list[Path]  # the mesh's file, and then the maps that lie beside it
    warnings: list[str]


def require_suffix(path: Path) -> None:
    if path.suffix.lower() not in SUFFIXES:
        raise Error(f'Cannot write "{path.name}". End its name in {" or ".join(SUFFIXES)}.')


def export(lows: Sequence[Handle], path: Path, target: Target, encoding: Encoding) -> Steps[Exported]:
    """A .glb holds its maps as glTF says. An FBX has them beside it, as `target` and `encoding` say."""
    require_suffix(path)
    if not lows:
        raise Error("There is nothing to export. Select a low mesh that has been baked.")
    yield Progress("Exporting", 0)
    owners = [low.get() for low in lows]
    for low in owners:
        if low.type != "MESH" or not map_names(low):
            raise Error(f'"{low.name}" has no baked maps. Bake it first, or select its low mesh.')
    is_glb = path.suffix.lower() == ".glb"
    if is_glb:
        target, encoding = TARGETS["GLTF"], Encoding(ENGINE_FORMAT)
    elif not target.number and (holder := next((low for low in owners if "NORMAL" in maps_of(low)), None)):
        target = replace(target, convention=holder.rtshading.normal_convention)  # as it was baked
    with staging(path.parent) as stage, tempfile.TemporaryDirectory(prefix="rtshading-") as scratch:
        with ExitStack() as stack:
            shop = stack.enter_context(workshop())
            names = (*target.maps, "VERTEX_COLOR") if is_glb else tuple(MAPS)
            dresser = _Dresser(shop, path.stem, names, target, encoding, Path(scratch) if is_glb else stage)
            warnings: list[str] = []
            twins: list[tuple[bpy.types.ID, bpy.types.ID]] = []
            for low in owners:
                uv_map = next(each for each in holders_of(low) if maps_of(each)).rtshading.uv_map
                # glTF's exporter splits quads as the bake does, and keeps their tangents.
                twin, own = export_mesh(shop, low, uv_map, most_corners=4 if is_glb else 3)
                warnings += own
                twins += [(twin, low), (twin.data, low.data), *dresser.dress(twin, low, len(owners) == 1)]
            for copy, original in twins:
                stack.enter_context(_named_after(copy, original))
            _write(shop, stage / path.name)
        beside = sorted(path.with_name(file.name) for file in stage.iterdir() if file.name != path.name)
    return Exported([path, *beside], warnings)


class _Dresser:
    """Gives the exported objects copies of their materials, with the maps packed for the target."""

    def __init__(
        self,
        shop: Workshop,
        asset: str,
        names: Sequence[str],
        target: Target,
        encoding: Encoding,
        folder: Path,
    ) -> None:
        self._shop, self._asset, self._names = shop, asset, names
        self._target, self._encoding, self._folder = target, encoding, folder
        self._sets: dict[frozenset[Held], tuple[dict[str, Held | None], bool]] = {}
        self._materials: dict[tuple[Material | None, frozenset[Held]], Material] = {}
        self._set_names: list[str] = []

    def dress(self, twin: Object, low: Object, is_only: bool) -> Iterator[tuple[bpy.types.ID, bpy.types.ID]]:
        """Yields each copy with its original."""
        mesh = cast(bpy.types.Mesh, twin.data)
        for index, original in enumerate(cast(list[Material | None], list(mesh.materials))):
            holders: list[Holder] = [original, low] if original and maps_of(original) else [low]
            key = frozenset(held for holder in holders for held in maps_of(holder).values())
            if key not in self._sets:
                self._sets[key] = self._write(holders, is_only and len(holders) == 1)
            if (original, key) not in self._materials:
                copy = cast(Material, original.copy() if original else bpy.data.materials.new(self._asset))
                self._shop.made.append(copy)
                maps, is_cut_out = self._sets[key]
                shader = wire(copy, mesh.uv_layers[0].name, maps, "TANGENT")
                if is_cut_out:
                    cut_out(shader)
                self._materials[original, key] = copy
                if original:
                    yield copy, original
            mesh.materials[index] = self._materials[original, key]

    def _write(self, holders: list[Holder], is_only: bool) -> tuple[dict[str, Held | None], bool]:
        self._set_names.append(holders[0].name)
        name = self._asset if is_only else set_names(self._asset, self._set_names)[holders[0].name]
        outputs = read_maps(holders, self._names, self._target.convention)
        packed = arranged(outputs, self._target, self._encoding)
        maps: dict[str, Held | None] = {}
        for file in finish(write_maps(packed, name, self._encoding, self._folder, self._folder)):
            image = load_map(file, name, [], pack=False)
            image.filepath = str(file.path)
            self._shop.made.append(image)
            maps |= {each: held_in(image, each) for each in (file.name, *file.channels) if each}
        is_cut_out = any(output.name == "ALPHA" and _is_outline(output) for output in outputs)
        return maps | dict.fromkeys(idle_maps(outputs)), is_cut_out


def _is_outline(alpha: Output) -> bool:
    """Whether it is partly clear only along edges. Engines draw such a cut-out without sorting."""
    shares = []
    for tile in alpha.tiles.values():
        partial = np.abs(tile[..., 0] - 0.5) < 0.48
        for _ in range(2):
            partial = partial[2:] & partial[1:-1] & partial[:-2]
            partial = partial.T
        shares.append(partial.sum() / tile.size)
    return bool(max(shares) < 1e-3)


@contextmanager
def _named_after(copy: bpy.types.ID, original: bpy.types.ID) -> Iterator[None]:
    """Or the file would say "door.001"."""
    name, must_yield = original.name, not original.library
    if must_yield:
        original.name = "RT Shading Original"
    copy.name = name
    try:
        yield
    finally:
        copy.name = "RT Shading Copy"
        if must_yield:
            original.name = name


def _write(shop: Workshop, path: Path) -> None:
    is_glb = path.suffix.lower() == ".glb"
    if ("gltf" if is_glb else "fbx") not in dir(bpy.ops.export_scene):
        raise Error(
            f"Blender's {'glTF' if is_glb else 'FBX'} add-on is off. Enable it in Preferences > Add-ons."
        )
    # The glTF exporter puts the scene that it reads into the window, so ours will not do.
    collection = bpy.data.collections.new(path.stem)
    shop.made.append(collection)
    for member in shop.scene.objects:
        collection.objects.link(member)
    bpy.context.scene.collection.children.link(collection)
    bpy.context.view_layer.update()
    try:
        if is_glb:
            bpy.ops.export_scene.gltf(
                filepath=str(path),
                collection=collection.name,
                export_format="GLB",
                use_active_scene=True,
                export_tangents=True,
                export_animations=False,
            )
        else:
            bpy.ops.export_scene.fbx(
                filepath=str(path),
                collection=collection.name,
                use_tspace=True,
                mesh_smooth_type="EDGE",
                path_mode="STRIP",
                bake_anim=False,
                apply_scale_options="FBX_SCALE_ALL",
            )
    except RuntimeError as failure:
        raise Error(f'Cannot write "{path.name}": {str(failure).strip().splitlines()[-1]}') from failure
