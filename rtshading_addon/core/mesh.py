"""A mesh as plain arrays."""

from dataclasses import dataclass

from .arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class Mesh:
    """Object space, float32 and int32. The optional layers are there only where they are needed."""

    positions: Floats  # (vertices, 3)
    corner_vertices: Ints  # (corners,)
    triangles: Ints  # (triangles, 3) corner indices
    slots: Ints  # (triangles,) material slot
    normals: Floats  # (corners, 3)
    uv: Floats | None = None  # (corners, 2), for normal and gloss maps; the tangents belong to it
    tangents: Floats | None = None  # (corners, 4): MikkTSpace tangent and bitangent sign
    flow: Floats | None = None  # (corners, 3): the anisotropic models' tangent; zero where there is none
    color_uv: Floats | None = None  # (corners, 2), for the base colour's texture
    colors: Floats | None = None  # (corners, 4), scene-linear

    @property
    def triangle_vertices(self) -> Ints:
        return self.corner_vertices.take(self.triangles)
