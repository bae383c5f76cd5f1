"""One web page that shows an object under its model, and needs no other file."""

import base64
import json
import math
from collections.abc import Sequence

import numpy as np

from ..arrays import Floats, Ints, is_mirrored, normal_matrix, transform_points, unit
from ..errors import Error
from ..folders import bundled
from ..scene.mesh import Mesh
from ..scene.scene import Instances, Light, LightKind, Scene, View
from .dialects import to_glsl_es
from .export import Setting, Source, link

MOST_LAMPS = 16
_MOST_TRIANGLES = 2_000_000


def page(title: str, source: Source, scene: Scene, own: Sequence[Instances], view: View | None) -> str:
    """It opens in the `view`, if that shows the object, and else frames it."""
    vertices, triangles = _geometry(title, own)
    middle = (vertices[:, :3].min(axis=0) + vertices[:, :3].max(axis=0)) / 2
    vertices[:, :3] -= middle
    camera, projection = _camera(
        view, middle, max(float(np.linalg.norm(vertices[:, :3], axis=1).max()), 1e-6)
    )
    linked, table = link(source, to_glsl_es, has_ambient=True), source.model.table
    uniforms = [f"uniform {each.type} {each.name};" for each in linked.settings]
    uniforms += [f"uniform highp sampler2D {linked.table};"] * bool(linked.table)
    data = {
        "title": title,
        "model": "\n".join([*uniforms, "", linked.code]),
        "ambient": linked.ambient,
        "settings": [_control(each) for each in linked.settings],
        "camera": camera.T.ravel().tolist(),
        "projection": projection.T.ravel().tolist(),
        "lamps": [_lamp(each, middle) for each in scene.lights[:MOST_LAMPS] or [_headlight(camera)]],
        "world": [float(each) for each in scene.world.color],
        "corners": triangles.size,
        "vertices": _packed(vertices, "<f4"),
        "triangles": _packed(triangles, "<u4"),
    }
    if table is not None:
        halves = _packed(table.clip(-65504, 65504), "<f2")
        data["table"] = {"width": table.shape[1], "height": table.shape[0], "halves": halves}
    # With no angle bracket left in it, nothing that a user wrote can end the script or start a tag.
    text = json.dumps(data).replace("<", "\\u003c").replace(">", "\\u003e")
    return (bundled("glsl") / "lab" / "page.html").read_text(encoding="utf-8").replace("@DATA@", text)


def _geometry(title: str, own: Sequence[Instances]) -> tuple[Floats, Ints]:
    """(vertices, 9) in the world: position, normal and tangent. And the triangles."""
    if (count := sum(len(each.mesh.triangles) * len(each.matrices) for each in own)) > _MOST_TRIANGLES:
        raise Error(f'"{title}" has {count:,} triangles. A page takes {_MOST_TRIANGLES:,}: reduce it first.')
    parts = [_placed(each.mesh, matrix) for each in own for matrix in each.matrices]
    corners = np.ascontiguousarray(np.concatenate(parts), np.float32)
    _, first, triangles = np.unique(corners.view("V36").ravel(), return_index=True, return_inverse=True)
    return corners[first], triangles


def _placed(mesh: Mesh, matrix: Floats) -> Floats:
    points = mesh.positions[mesh.corner_vertices]
    around = np.cross((0, 0, 1), points)  # the grain of a mesh with no UV map
    grain = around if mesh.flow is None else np.where(mesh.flow.any(axis=1, keepdims=True), mesh.flow, around)
    normals = unit(mesh.normals @ normal_matrix(matrix).T)
    corners = np.hstack([transform_points(matrix, points), normals, grain @ matrix[:3, :3].T])
    return corners[mesh.triangles[:, :: -1 if is_mirrored(matrix) else 1].ravel()]


def _camera(view: View | None, middle: Floats, radius: float) -> tuple[Floats, Floats]:
    """Where it stands, with the object's middle as the origin, and its projection."""
    seen = view.world_to_clip @ (*middle, 1) if view else np.zeros(4)
    if view and (np.abs(seen[:3]) < seen[3]).all():
        camera, projection = view.view_to_world.copy(), view.projection.astype(np.float64)
        camera[:3, 3] -= middle
    else:
        back = unit(np.array((0.5, -1.0, 0.45)))
        right = unit(np.cross((0, 0, 1), back))
        camera, projection = np.eye(4), np.diag((3.4, 3.4, 0.0, 0.0))
        camera[:3] = np.column_stack([right, np.cross(back, right), back, 4 * radius * back])
        projection[3, 2] = -1
    # However it is turned, the object stays between the two clipping planes.
    far = float(np.linalg.norm(camera[:3, 3])) + 2 * radius
    near = max(far - 4 * radius, far / 1000)
    is_flat = projection[3, 3] != 0
    projection[2, 2:] = (-1 / far, 0) if is_flat else np.array((far + near, 2 * far * near)) / (near - far)
    return camera, projection


def _headlight(camera: Floats) -> Light:
    matrix = np.eye(4)
    matrix[:, 2] = camera @ (-0.5, 0.6, 1.0, 0.0)
    return Light("Sun", LightKind.SUN, matrix, (2.5, 2.5, 2.5))


def _lamp(light: Light, middle: Floats) -> list[float]:
    cone = math.cos(light.cone_angle / 2)
    rows = (
        (*(light.matrix[:3, 3] - middle), light.kind),
        (*light.intensity, cone),
        (*light.falloff, (1 - cone) * light.cone_blend),
        (*unit(light.matrix[:3, 2]), 0),
    )
    return np.ravel(rows).tolist()


def _control(setting: Setting) -> dict[str, object]:
    parameter = setting.parameter
    return {
        "name": setting.name,
        "label": parameter.label,
        "tooltip": parameter.tooltip,
        "value": setting.value,
        "range": setting.span,
        "isColor": parameter.is_color and setting.span == (0, 1),
    }


def _packed(values: Floats | Ints, kind: str) -> str:
    return base64.b64encode(np.ascontiguousarray(values, kind).tobytes()).decode()
