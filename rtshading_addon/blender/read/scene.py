"""Reads a depsgraph into a plain scene."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from functools import cache
from typing import cast

import numpy as np
from bpy.types import Depsgraph
from mathutils import Matrix

from ...core.arrays import Floats, transform_plane
from ...core.errors import Error, some_of
from ...core.scene.scene import MAX_LIGHTS, Instances, Scene, Shadows, World
from .. import types
from ..images import shown_frame
from ..types import Object
from .evaluated.background import for_renders
from .evaluated.textures import Wearer
from .lights import read_light, within_limit
from .material import overridden
from .mesh_cache import MeshCache
from .object import Kind, ObjectReader, Purpose
from .omissions import Omissions, render_omissions
from .world import read_world, with_bundled_hdri

MAX_PROBES = 16
MAX_RECEIVERS = 32
MAX_VARIANTS = 64  # of one object's copies, where its material tells them apart
Tell = Callable[[str], None]
Shows = Callable[[Object], bool]


def read_scene(depsgraph: Depsgraph, meshes: MeshCache, shows: Shows, purpose: Purpose = Purpose()) -> Scene:
    """`shows` is asked about original objects. A render waits for what Cycles has to evaluate."""
    before = shown_frame.set(depsgraph.scene_eval.frame_current)
    try:
        scene = _read(depsgraph, meshes, cache(shows), purpose)
        if purpose.is_live or not for_renders.waiting:
            return scene
        for_renders.finish(as_rendered=depsgraph.mode == "RENDER")
        return _read(depsgraph, meshes, cache(shows), purpose)
    finally:
        if not purpose.is_live:
            for_renders.forget_unfinished()
        shown_frame.reset(before)


def _read(depsgraph: Depsgraph, meshes: MeshCache, shows: Shows, purpose: Purpose) -> Scene:
    scene = cast(types.Scene, depsgraph.scene_eval)
    settings, omissions = overridden(scene.rtshading, {}), Omissions()
    notices: list[str] = []
    copies, lights = _Copies(ObjectReader(depsgraph, meshes, purpose, notices.append), notices.append), []
    for instance in depsgraph.object_instances:
        evaluated = cast(Object, instance.object)
        owner = cast(Object, instance.parent or evaluated)
        if not shows(cast(Object, owner.original)):
            continue
        omissions.look_at(evaluated, owner, in_viewport=purpose.viewport)
        if instance.show_self and evaluated.type == "LIGHT":
            lights.append(read_light(evaluated, instance.matrix_world))
        # Curves, text and metaballs come round again, as an instance of their mesh.
        elif instance.show_self and evaluated.type in ("MESH", "CURVES"):
            copies.add(evaluated, owner, instance.matrix_world.copy())

    groups = _groups(((kind, each) for kind, each in copies.by_kind.items() if kind), notices.append)
    used, left_out = within_limit(lights)
    if left_out:
        notices.append(f"The strongest {MAX_LIGHTS} lights are used. Left out: {some_of(left_out)}")
    world = purpose.world or _world(depsgraph, purpose, groups, notices.append)
    notices += [*omissions.notices, *(() if purpose.viewport else render_omissions(scene))]
    return Scene(
        instances=groups,
        lights=used,
        world=world,
        shadows=Shadows(settings.shadows, int(settings.shadow_resolution), settings.shadow_copies),
        bounces=settings.bounces,
        notices=tuple(dict.fromkeys(notices)),
        environment_light=settings.environment_light,
    )


class _Copies:
    """Reads each object once, however many copies it has, unless its material tells them apart."""

    def __init__(self, reader: ObjectReader, tell: Tell) -> None:
        self.by_kind: dict[Kind | None, list[Matrix]] = defaultdict(list)
        self._reader, self._tell = reader, tell
        self._variants: dict[object, tuple[str, list[list[Matrix]]]] = {}
        self._seen: Counter[object] = Counter()

    def add(self, evaluated: Object, owner: Object, matrix: Matrix) -> None:
        key = (evaluated.original, evaluated.data, owner.original)
        if key not in self._variants:
            self._variants[key] = (self._reader.varying_material(evaluated), [])
        varying, variants = self._variants[key]
        if len(variants) < (MAX_VARIANTS if varying else 1):
            wearer = Wearer(evaluated, owner, np.nan_to_num(np.array(matrix)), self._seen[owner.original])
            variants.append(self.by_kind[self._reader.read(wearer)])
            self._seen[owner.original] += 1
        if varying and self._seen[key] == MAX_VARIANTS and any(self.by_kind):
            self._tell(
                f'Material "{varying}" differs between the copies in "{owner.name}". '
                f"{MAX_VARIANTS} are evaluated, and the others repeat those"
            )
        variants[self._seen[key] % len(variants)].append(matrix)
        self._seen[key] += 1


def _world(depsgraph: Depsgraph, purpose: Purpose, groups: tuple[Instances, ...], tell: Tell) -> World:
    scene = cast(types.Scene, depsgraph.scene_eval)
    try:
        world = read_world(
            scene, depsgraph.view_layer.world_override or scene.world, purpose.background, tell
        )
    except Error as refusal:
        if not purpose.is_live:
            raise
        tell(str(refusal))
        return World()
    reflects = any(each and each.optics for group in groups for each in group.materials)
    stands_in = purpose.viewport and (reflects or scene.rtshading.skybox)
    return with_bundled_hdri(world, scene.rtshading) if stands_in else world


def _groups(found: Iterable[tuple[Kind, list[Matrix]]], tell: Tell) -> tuple[Instances, ...]:
    groups = []
    probes = planes = 0
    for kind, copies in found:
        matrices = np.nan_to_num(np.array(copies, np.float32))
        for own in matrices[:, None] if kind.owner else [matrices]:
            probes, planes = probes + bool(kind.probe), planes + kind.is_plane
            fields = vars(kind) | {
                "matrices": own,
                "probe": kind.probe if probes <= MAX_PROBES else None,
            }
            if fields.pop("is_plane") and planes <= MAX_RECEIVERS:
                fields["plane"] = transform_plane(own[0], cast(Floats, (kind.shell or kind.mesh).plane))
            groups.append(Instances(**fields))  # type: ignore[arg-type]
    if probes > MAX_PROBES:
        tell(f"{MAX_PROBES} objects have a live cubemap. The other {probes - MAX_PROBES} show the world")
    if planes > MAX_RECEIVERS:
        tell(f"{MAX_RECEIVERS} planes get planar shadows, and {planes - MAX_RECEIVERS} get none")
    return tuple(groups)
