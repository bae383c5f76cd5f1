"""Reads a depsgraph into a plain scene."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import cache
from typing import Any

import numpy as np

from ...core.arrays import transform_plane
from ...core.errors import Error, some_of
from ...core.scene.scene import MAX_LIGHTS, Instances, Scene, Shadows, World
from ..images import shown_frame
from .lights import read_light, within_limit
from .material import Overridden
from .mesh_cache import MeshCache
from .object import Kind, ObjectReader, Purpose
from .world import read_world, with_bundled_hdri

MAX_PROBES = 16
MAX_RECEIVERS = 32
Tell = Callable[[str], None]


def read_scene(
    depsgraph: Any, meshes: MeshCache, shows: Callable[[Any], bool], purpose: Purpose = Purpose()
) -> Scene:
    """`shows` is asked about original objects."""
    before = shown_frame.set(depsgraph.scene_eval.frame_current)
    try:
        return _read(depsgraph, meshes, shows, purpose)
    finally:
        shown_frame.reset(before)


def _read(depsgraph: Any, meshes: MeshCache, shows: Callable[[Any], bool], purpose: Purpose) -> Scene:
    settings, shows = Overridden(depsgraph.scene_eval.rtshading, {}), cache(shows)
    notices: list[str] = []
    reader = ObjectReader(settings, meshes, purpose, notices.append)
    lists: dict[object, list[Any]] = {}
    copies: dict[Kind | None, list[Any]] = defaultdict(list)
    lights = []
    for instance in depsgraph.object_instances:
        evaluated = instance.object
        owner = instance.parent or evaluated
        # Curves, text and metaballs come round again, as an instance of their mesh.
        if evaluated.type not in ("MESH", "LIGHT") or not instance.show_self or not shows(owner.original):
            continue
        if evaluated.type == "LIGHT":
            lights.append(read_light(evaluated, instance.matrix_world))
            continue
        key = (evaluated.original, evaluated.data, owner.original)
        if key not in lists:
            lists[key] = copies[reader.read(evaluated, owner)]
        lists[key].append(instance.matrix_world.copy())

    groups = _groups(((kind, matrices) for kind, matrices in copies.items() if kind), notices.append)
    used, left_out = within_limit(lights)
    if left_out:
        notices.append(f"The strongest {MAX_LIGHTS} lights are used. Left out: {some_of(left_out)}")
    scene = depsgraph.scene_eval
    return Scene(
        instances=groups,
        lights=used,
        world=_viewport_world(scene, groups, notices.append) if purpose.viewport else read_world(scene),
        shadows=Shadows(settings.shadows, int(settings.shadow_resolution), settings.shadow_copies),
        bounces=settings.bounces,
        notices=tuple(dict.fromkeys(notices)),
    )


def _viewport_world(scene: Any, groups: tuple[Instances, ...], tell: Tell) -> World:
    reflects = any(each and each.optics for group in groups for each in group.materials)
    try:
        world = read_world(scene)
        return with_bundled_hdri(world, scene.rtshading) if reflects or scene.rtshading.skybox else world
    except Error as refusal:
        tell(str(refusal))
        return World()


def _groups(found: Iterable[tuple[Kind, list[Any]]], tell: Tell) -> tuple[Instances, ...]:
    groups = []
    probes = planes = 0
    for kind, copies in found:
        matrices = np.nan_to_num(np.array(copies, np.float32))
        for own in matrices[:, None] if kind.owner else [matrices]:
            probes, planes = probes + bool(kind.probe), planes + kind.is_plane
            fields: Any = vars(kind) | {
                "matrices": own,
                "probe": kind.probe if probes <= MAX_PROBES else None,
            }
            if fields.pop("is_plane") and planes <= MAX_RECEIVERS:
                flat: Any = kind.shell or kind.mesh
                fields["plane"] = transform_plane(own[0], flat.plane)
            groups.append(Instances(**fields))
    if probes > MAX_PROBES:
        tell(f"{MAX_PROBES} objects have a live cubemap. The other {probes - MAX_PROBES} show the world")
    if planes > MAX_RECEIVERS:
        tell(f"{MAX_RECEIVERS} planes get planar shadows, and {planes - MAX_RECEIVERS} get none")
    return tuple(groups)
