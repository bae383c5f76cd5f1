"""Rays on Embree, through embreex."""

import ctypes
import sys
from functools import cache
from pathlib import Path
from typing import Any

import embreex
import numpy as np
from embreex import rtcore_scene
from embreex.mesh_construction import TriangleMesh
from embreex.rtcore_scene import EmbreeScene

from ...core.arrays import Bools, Floats, Ints
from ..vectors import dot
from .tracer import Hits


class EmbreeTracer:
    thread_safe = True

    def __init__(self, positions: Floats, triangles: Ints) -> None:
        self._scene = EmbreeScene(robust=True)
        positions, triangles = (
            np.ascontiguousarray(positions, np.float32),
            np.ascontiguousarray(triangles, np.int32),
        )
        if library := c_library():
            _attach(library, self._scene, positions, triangles)
        else:
            TriangleMesh(self._scene, positions, triangles)
        # The first ray builds the tree, which must not happen in two threads at once.
        self.occluded(np.zeros((3, 1), np.float32), np.ones((3, 1), np.float32), 0.0)

    def cast(self, origins: Floats, directions: Floats, reach: Floats) -> Hits:
        # embreex writes the distances into the array of reaches.
        found = self._scene.run(origins.T, directions.T, dists=reach.astype(np.float32), output=True)
        missed = found["primID"] < 0
        if missed.any():  # a miss leaves these unset
            found["Ng"][missed] = found["u"][missed] = found["v"][missed] = 0
        return Hits(found["primID"], found["u"], found["v"], found["tfar"], dot(found["Ng"].T, directions))

    def occluded(self, origins: Floats, directions: Floats, reach: float) -> Bools:
        return self._scene.run(origins.T, directions.T, dists=float(reach), query="OCCLUDED") >= 0


# embreex copies a mesh in one number at a time, which takes as long as casting all of a bake's rays.
# What follows hands Embree the arrays whole, through its C interface.


class _SceneFields(ctypes.Structure):
    """An EmbreeScene after its object header, as embreex publishes it in rtcore_scene.pxd."""

    _fields_ = (("scene", ctypes.c_void_p), ("is_committed", ctypes.c_int), ("device", ctypes.c_void_p))


_KNOWN_VERSION = "4.4.0.post1"
_TRIANGLES, _INDEX_BUFFER, _VERTEX_BUFFER, _UINT3, _FLOAT3 = 0, 0, 1, 0x5003, 0x9003
_QUICK_BUILD = 0
_POINTER, _INT, _SIZE = ctypes.c_void_p, ctypes.c_int, ctypes.c_size_t
_SIGNATURES: dict[str, tuple[Any, ...]] = {
    "rtcGetSceneDevice": (_POINTER, _POINTER),
    "rtcReleaseDevice": (None, _POINTER),
    "rtcSetSceneBuildQuality": (None, _POINTER, _INT),
    "rtcNewGeometry": (_POINTER, _POINTER, _INT),
    "rtcSetGeometryBuildQuality": (None, _POINTER, _INT),
    "rtcSetNewGeometryBuffer": (_POINTER, _POINTER, _INT, _INT, _INT, _SIZE, _SIZE),
    "rtcCommitGeometry": (None, _POINTER),
    "rtcAttachGeometry": (_INT, _POINTER, _POINTER),
    "rtcReleaseGeometry": (None, _POINTER),
}


@cache
def c_library() -> ctypes.CDLL | None:
    """The Embree that embreex calls, or None unless this is an embreex and a system that we know."""
    known = (Path(embreex.__file__).parents[1] / f"embreex-{_KNOWN_VERSION}.dist-info").is_dir()
    fits = EmbreeScene.__basicsize__ == object.__basicsize__ + ctypes.sizeof(_SceneFields)
    if sys.platform != "linux" or not known or not fits:
        return None
    # As the dynamic linker looks: Blender's own Embree comes before the wheel's, and mixing them crashes.
    library = ctypes.CDLL(None)
    if not hasattr(library, "rtcNewScene"):
        library = ctypes.CDLL(rtcore_scene.__file__)
    for name, (result, *arguments) in _SIGNATURES.items():
        function = getattr(library, name)
        function.restype, function.argtypes = result, arguments
    return library


def _attach(library: ctypes.CDLL, scene: Any, positions: Floats, triangles: Ints) -> None:
    handle = _SceneFields.from_address(id(scene) + object.__basicsize__).scene
    device = library.rtcGetSceneDevice(handle)
    geometry = library.rtcNewGeometry(device, _TRIANGLES)
    try:
        for kind, layout, array in ((_VERTEX_BUFFER, _FLOAT3, positions), (_INDEX_BUFFER, _UINT3, triangles)):
            buffer = library.rtcSetNewGeometryBuffer(geometry, kind, 0, layout, 12, len(array))
            if not buffer:
                raise MemoryError("Embree could not allocate the mesh")
            ctypes.memmove(buffer, array.ctypes.data, array.nbytes)
        library.rtcSetSceneBuildQuality(handle, _QUICK_BUILD)
        library.rtcSetGeometryBuildQuality(geometry, _QUICK_BUILD)
        library.rtcCommitGeometry(geometry)
        library.rtcAttachGeometry(handle, geometry)
    finally:
        library.rtcReleaseGeometry(geometry)
        library.rtcReleaseDevice(device)
