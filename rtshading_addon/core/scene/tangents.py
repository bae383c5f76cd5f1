"""Tangent frames other than MikkTSpace. Each gives (corners, 4): a unit tangent, and the bitangent's sign."""

import numpy as np

from ..arrays import Floats, sum_at, unit
from .mesh import Mesh


def textbook_vectors(positions: Floats, uv: Floats) -> tuple[Floats, Floats]:
    """dP/du and dP/dv of (triangles, 3, 3) positions. Zero for a triangle with no UV area."""
    first, second = (positions[:, 1:] - positions[:, :1]).astype(np.float64).transpose(1, 0, 2)
    (du1, dv1), (du2, dv2) = (uv[:, 1:] - uv[:, :1]).astype(np.float64).transpose(1, 2, 0)[..., None]
    determinant = du1 * dv2 - du2 * dv1
    scale = np.divide(1, determinant, out=np.zeros_like(determinant), where=np.abs(determinant) > 1e-20)
    return (dv2 * first - dv1 * second) * scale, (du1 * second - du2 * first) * scale


def textbook(mesh: Mesh, uv: Floats) -> Floats:
    """Each triangle's dP/du, averaged at vertices, and made orthogonal to the normal by Gram-Schmidt."""
    along_u, along_v = textbook_vectors(mesh.positions[mesh.triangle_vertices], uv[mesh.triangles])
    signs = _handedness(mesh, along_u, along_v)
    return _frames(mesh, _averaged(mesh, uv, signs, along_u), signs)


def uv_gradients(mesh: Mesh, uv: Floats) -> tuple[Floats, Floats]:
    """How fast U, and V, grow along each axis at each corner. They keep the UVs' stretch and shear."""
    along_u, along_v = textbook_vectors(mesh.positions[mesh.triangle_vertices], uv[mesh.triangles])
    signs = _handedness(mesh, along_u, along_v)
    along_u, along_v = np.hsplit(_averaged(mesh, uv, signs, np.hstack([along_u, along_v])), 2)
    across_v, across_u = np.cross(along_v, mesh.normals), np.cross(mesh.normals, along_u)
    volume = (along_u * across_v).sum(axis=1, keepdims=True)
    scale = np.divide(1, volume, out=np.zeros_like(volume), where=np.abs(volume) > 1e-30)
    return (across_v * scale).astype(np.float32), (across_u * scale).astype(np.float32)


def along_axis(mesh: Mesh, axis: int) -> Floats:
    return _frames(mesh, np.broadcast_to(np.eye(3)[axis], mesh.normals.shape))


def around_axis(mesh: Mesh, axis: int) -> Floats:
    """Circles about an axis through the object's origin, as a lathe leaves them."""
    points = mesh.positions[mesh.corner_vertices].astype(np.float64)
    # A corner on the axis has no circle of its own, and takes its triangle's.
    points[mesh.triangles] += 1e-5 * points[mesh.triangles].mean(axis=1, keepdims=True)
    return _frames(mesh, np.cross(np.eye(3)[axis], points))


def bitangents(normals: Floats, frames: Floats) -> Floats:
    return frames[:, 3:] * np.cross(normals, frames[:, :3])


def _handedness(mesh: Mesh, along_u: Floats, along_v: Floats) -> Floats:
    signs = np.ones(len(mesh.normals))
    agreement = (np.cross(along_u, along_v)[:, None] * mesh.normals[mesh.triangles]).sum(axis=2)
    signs[mesh.triangles[agreement < 0]] = -1
    return signs


def _averaged(mesh: Mesh, uv: Floats, signs: Floats, per_triangle: Floats) -> Floats:
    """At each corner, the mean over the triangles at its vertex."""
    # A vertex is split at UV seams, hard edges and mirror lines, as an engine's vertex buffer has it.
    identity = np.column_stack([mesh.corner_vertices, np.nan_to_num(uv), mesh.normals, signs])
    groups = np.unique(identity, axis=0, return_inverse=True)[1].reshape(-1)
    counted = np.column_stack([np.nan_to_num(per_triangle), np.ones(len(per_triangle))]).repeat(3, axis=0)
    sums = sum_at(groups[mesh.triangles], counted, groups.max() + 1)
    return (sums[:, :-1] / sums[:, -1:].clip(1))[groups]


def _frames(mesh: Mesh, directions: Floats, signs: Floats | None = None) -> Floats:
    normals, directions = mesh.normals, unit(directions)
    tangents = directions - normals * (directions * normals).sum(axis=1, keepdims=True)
    # Where the direction runs along the normal, any tangent will do.
    spare = np.cross(normals, np.eye(3)[np.abs(normals).argmin(axis=1)])
    tangents = np.where(np.linalg.norm(tangents, axis=1, keepdims=True) > 1e-4, tangents, spare)
    return np.column_stack([unit(tangents), np.ones(len(normals)) if signs is None else signs]).astype(
        np.float32
    )
