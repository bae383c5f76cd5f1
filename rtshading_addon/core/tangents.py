"""Tangent frames other than MikkTSpace. Each gives (corners, 4): a unit tangent, and the bitangent's sign."""

import numpy as np

from .arrays import Floats, unit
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
    signs = np.ones(len(uv))
    handedness = (np.cross(along_u, along_v)[:, None] * mesh.normals[mesh.triangles]).sum(axis=2)
    signs[mesh.triangles[handedness < 0]] = -1
    # A vertex is split at UV seams, hard edges and mirror lines, as an engine's vertex buffer has it.
    identity = np.column_stack([mesh.corner_vertices, np.nan_to_num(uv), mesh.normals, signs])
    groups = np.unique(identity, axis=0, return_inverse=True)[1].reshape(-1)
    sums = np.zeros((groups.max() + 1, 3))
    np.add.at(sums, groups[mesh.triangles], np.nan_to_num(along_u)[:, None])
    return _frames(mesh, sums[groups], signs)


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


def _frames(mesh: Mesh, directions: Floats, signs: Floats | None = None) -> Floats:
    normals, directions = mesh.normals, unit(directions)
    tangents = directions - normals * (directions * normals).sum(axis=1, keepdims=True)
    # Where the direction runs along the normal, any tangent will do.
    spare = np.cross(normals, np.eye(3)[np.abs(normals).argmin(axis=1)])
    tangents = np.where(np.linalg.norm(tangents, axis=1, keepdims=True) > 1e-4, tangents, spare)
    return np.column_stack([unit(tangents), np.ones(len(normals)) if signs is None else signs]).astype(
        np.float32
    )
