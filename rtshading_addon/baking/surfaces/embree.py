"""Rays on Embree: its own C interface builds the tree, and embreex's loop casts the rays.

Embree has no call for more than 16 rays. Through ctypes, those calls would hold Python's lock for
a third of the time, and be no quicker. embreex, in turn, copies a mesh in one number at a time.
"""

import ctypes
from functools import cache

import numpy as np
from embreex import rtcore_scene
from embreex.mesh_construction import TriangleMesh
from embreex.rtcore import EmbreeDevice
from embreex.rtcore_scene import EmbreeScene

from ...core.arrays import Bools, Floats, Ints
from ..vectors import dot
from .tracer import Hits


class EmbreeTracer:
    thread_safe = True

    def __init__(self, positions: Floats, triangles: Ints) -> None:
        self._scene = EmbreeScene(robust=True)  # or a ray can slip between two triangles
        positions = np.ascontiguousarray(positions, np.float32)
        triangles = self._triangles = np.ascontiguousarray(triangles, np.int32)  # Embree keeps no copy
        if library := c_library():
            _build(library, self._scene, positions, triangles)
        else:
            TriangleMesh(self._scene, positions, triangles)
        # embreex finishes the tree at the first ray, which must not happen in two threads at once.
        self.occluded(np.zeros((3, 1), np.float32), np.ones((3, 1), np.float32), 0.0)

    def cast(self, origins: Floats, directions: Floats, reach: Floats) -> Hits:
        # embreex writes the distances into the array of reaches.
        found = self._scene.run(origins.T, directions.T, dists=reach.astype(np.float32), output=True)
        missed = np.flatnonzero(found["primID"] < 0)  # which leaves these unset
        found["Ng"][missed] = found["u"][missed] = found["v"][missed] = 0
        return Hits(found["primID"], found["u"], found["v"], found["tfar"], dot(found["Ng"].T, directions))

    def occluded(self, origins: Floats, directions: Floats, reach: Floats | float) -> Bools:
        reaches = np.full(origins.shape[1], reach, np.float32)
        return self._scene.run(origins.T, directions.T, dists=reaches, query="OCCLUDED") >= 0


_TRIANGLES, _INDEX_BUFFER, _VERTEX_BUFFER, _UINT3, _FLOAT3 = 0, 0, 1, 0x5003, 0x9003
_QUICK_BUILD, _GOOD_BUILD = 0, 1
_MOST_FOR_GOOD_BUILD = 300_000  # triangles. It takes three times as long, and saves a sixth of each ray
_POINTER, _INT, _SIZE = ctypes.c_void_p, ctypes.c_int, ctypes.c_size_t
_SIGNATURES = {
    "rtcGetDeviceError": (_INT, [_POINTER]),
    "rtcGetSceneDevice": (_POINTER, [_POINTER]),
    "rtcReleaseDevice": (None, [_POINTER]),
    "rtcSetSceneBuildQuality": (None, [_POINTER, _INT]),
    "rtcCommitScene": (None, [_POINTER]),
    "rtcNewGeometry": (_POINTER, [_POINTER, _INT]),
    "rtcSetGeometryBuildQuality": (None, [_POINTER, _INT]),
    "rtcSetNewGeometryBuffer": (_POINTER, [_POINTER, _INT, _INT, _INT, _SIZE, _SIZE]),
    "rtcSetSharedGeometryBuffer": (None, [_POINTER, _INT, _INT, _INT, _POINTER, _SIZE, _SIZE, _SIZE]),
    "rtcCommitGeometry": (None, [_POINTER]),
    "rtcAttachGeometry": (_INT, [_POINTER, _POINTER]),
    "rtcReleaseGeometry": (None, [_POINTER]),
}


class _SceneFields(ctypes.Structure):
    """An EmbreeScene after its object header, as embreex publishes it in rtcore_scene.pxd."""

    _fields_ = (("scene", _POINTER), ("is_committed", _INT), ("device", _POINTER))


def _fields_of(scene: EmbreeScene) -> _SceneFields:
    return _SceneFields.from_address(id(scene) + object.__basicsize__)


@cache
def c_library() -> ctypes.CDLL | None:
    """The very Embree that embreex calls, or None. Blender has its own, and mixing the two crashes."""
    if not _fields_fit():
        return None
    # What the module links to, then what Linux may put before that, then what Windows has loaded.
    for name in (rtcore_scene.__file__, "", "embree4.dll"):
        try:
            library = ctypes.CDLL(name)
            for symbol, (result, arguments) in _SIGNATURES.items():
                function = getattr(library, symbol)
                function.restype, function.argtypes = result, arguments
        except (OSError, AttributeError):
            continue
        library.rtcGetDeviceError(None)  # which clears it
        EmbreeScene.__new__(EmbreeScene)  # embreex releases a null scene, and its Embree notes the error
        if library.rtcGetDeviceError(None):
            return library
    return None


def _fields_fit() -> bool:
    """Two fields can be set from outside. If both are in their places, the third is the scene."""
    if EmbreeScene.__basicsize__ != object.__basicsize__ + ctypes.sizeof(_SceneFields):
        return False
    device = EmbreeDevice()
    scene = EmbreeScene(device)
    scene.is_committed = mark = 0x5EED
    fields = _fields_of(scene)
    return (fields.is_committed, fields.device) == (mark, id(device))


def _build(library: ctypes.CDLL, scene: EmbreeScene, positions: Floats, triangles: Ints) -> None:
    handle = _fields_of(scene).scene
    device = library.rtcGetSceneDevice(handle)
    geometry = library.rtcNewGeometry(device, _TRIANGLES)
    quality = _GOOD_BUILD if len(triangles) <= _MOST_FOR_GOOD_BUILD else _QUICK_BUILD
    try:
        # Embree reads a little past the last vertex, so those are copied.
        buffer = library.rtcSetNewGeometryBuffer(geometry, _VERTEX_BUFFER, 0, _FLOAT3, 12, len(positions))
        if not buffer:
            raise MemoryError("Embree could not allocate the mesh")
        ctypes.memmove(buffer, positions.ctypes.data, positions.nbytes)
        library.rtcSetSharedGeometryBuffer(
            geometry, _INDEX_BUFFER, 0, _UINT3, triangles.ctypes.data, 0, 12, len(triangles)
        )
        library.rtcSetSceneBuildQuality(handle, quality)
        library.rtcSetGeometryBuildQuality(geometry, quality)
        library.rtcCommitGeometry(geometry)
        library.rtcAttachGeometry(handle, geometry)
        library.rtcCommitScene(handle)  # here, because embreex would hold the lock meanwhile
        if library.rtcGetDeviceError(device):
            raise MemoryError("Embree could not build the mesh's tree")
    finally:
        library.rtcReleaseGeometry(geometry)
        library.rtcReleaseDevice(device)
