"""What the high mesh's materials give at points on it: read where plain, and else asked of Cycles."""

from collections.abc import Callable, Collection, Sequence

import numpy as np

from ...core.arrays import Bools, Floats, Ints, normal_matrix
from ...core.images.pixels import LUMINANCE, srgb_to_linear
from ...core.scene.looks import Channel, Plain
from ...core.scene.materials import COLOR_INPUTS, NormalMap, Space, Texture
from ..parallel import remembered
from ..steps import Steps
from ..vectors import cross, dot, length, normalize, transform
from .bitmaps import sample
from .high import HighSurface, Paint, blend
from .tracer import Hits

# From fields of `Look`, points in the world and their faces' normals, to (3, n) for each field.
Evaluate = Callable[[Collection[str], Floats, Floats], Steps[dict[str, Floats]]]


class Paints:
    """Those of one surface. Instances share theirs."""

    def __init__(self, high: HighSurface) -> None:
        self.high = high
        self.all = list({paint: None for part in high.parts for paint in part.paints})
        self.are_opaque = all(paint.is_opaque for paint in self.all)
        self.evaluated = frozenset(name for paint in self.all for name in paint.look.evaluated)
        self.bend_normals = any(paint.look.normal for paint in self.all)

    @remembered
    def of_triangles(self) -> Ints:
        index = {paint: index for index, paint in enumerate(self.all)}
        return self.high.join(
            lambda part: np.array([index[p] for p in part.paints], np.int32)[part.mesh.slots]
        )

    @remembered
    def normal_matrices(self) -> Floats:
        return np.array([normal_matrix(part.matrix) for part in self.high.parts])

    def where(self, is_chosen: Callable[[Paint], object], triangles: Ints | slice = slice(None)) -> Bools:
        return np.array([bool(is_chosen(paint)) for paint in self.all])[self.of_triangles[triangles]]


class Spots:
    """Points on a high mesh. Where Cycles is needed, `answer` them before asking for a value."""

    def __init__(self, paints: Paints, hits: Hits) -> None:
        self.paints, self.hits = paints, hits
        self.answers: dict[str, Floats] = {}  # for the `open` ones

    @remembered
    def open(self) -> Ints:
        return np.flatnonzero(self.paints.where(lambda paint: paint.look.evaluated, self.hits.triangle))

    @remembered
    def mesh_normals(self) -> Floats:
        """In world space, and not normalised."""
        high = self.paints.high
        return high.corner_values_at(high.normals, self.hits)

    def value(self, field: str) -> Floats:
        """(3, n) for a colour, and (1, n) for a number. Zero where Cycles has not answered."""
        values = self._answered(field, np.zeros((3 if field in COLOR_INPUTS else 1, len(self)), np.float32))
        for chosen, patch in self._patches:
            if isinstance(plain := getattr(patch.paint.look, field), Plain):
                values[:, chosen] = patch.value(plain, len(values))
        return values

    def normals(self) -> Floats:
        """As the materials bend them."""
        if not self.paints.bend_normals:
            return self.mesh_normals
        normals = self._answered("normal", self.mesh_normals.copy())
        for chosen, patch in self._patches:
            if isinstance(bent := patch.paint.look.normal, NormalMap):
                normals[:, chosen] = patch.mapped_normals(bent, self.mesh_normals[:, chosen])
            elif bent is None:
                normals[:, chosen] = self.mesh_normals[:, chosen]
        return normals

    def __len__(self) -> int:
        return len(self.hits.triangle)

    def _answered(self, field: str, values: Floats) -> Floats:
        if field in self.answers:
            values[:, self.open if len(self.open) < len(self) else slice(None)] = self.answers[field][
                : len(values)
            ]
        return values

    @remembered
    def _patches(self) -> list[tuple[Ints | slice, "_Patch"]]:
        paints = self.paints
        indices = paints.of_triangles[self.hits.triangle] if len(paints.all) > 1 else np.zeros(1, int)
        present = np.flatnonzero(np.bincount(indices))
        if len(present) == 1:
            return [(slice(None), _Patch(paints, paints.all[present[0]], self.hits))]
        groups = [np.flatnonzero(indices == index) for index in present]
        return [
            (chosen, _Patch(paints, paints.all[index], self.hits[chosen]))
            for index, chosen in zip(present, groups, strict=True)
        ]


def answer(asking: Sequence[Spots], evaluate: Evaluate, only: str | None = None) -> Steps[None]:
    """All in one go, as each question to Cycles has its price."""
    asking = [spots for spots in asking if spots.paints.evaluated and len(spots.open)]
    if not asking:
        return
    fields = {only} if only else set().union(*(spots.paints.evaluated for spots in asking))
    points, normals = (np.concatenate(each, axis=1) for each in zip(*map(_rays_to, asking), strict=True))
    found = yield from evaluate(fields, points, normals)
    ends = np.cumsum([len(spots.open) for spots in asking])
    for spots, end in zip(asking, ends, strict=True):
        spots.answers = {name: values[:, end - len(spots.open) : end] for name, values in found.items()}


def _rays_to(spots: Spots) -> tuple[Floats, Floats]:
    high, hits = spots.paints.high, spots.hits[spots.open]
    normals = high.area_normals_at(hits.triangle)
    # A ray aimed at the very edge of a face can pass beside it.
    rounding = 1e-6 * float(np.abs(high.bounds + high.origin).max())
    rim = np.minimum(rounding / np.sqrt(length(normals) + 1e-60), 0.1).astype(np.float32)
    u, v, rest = (np.maximum(weights, rim) for weights in (hits.u, hits.v, 1 - hits.u - hits.v))
    hits.u, hits.v = u / (u + v + rest), v / (u + v + rest)
    points = high.position_at(hits) + high.origin[:, None]
    return points.astype(np.float32), normalize(normals).astype(np.float32)


class _Patch:
    """The spots that share one paint."""

    def __init__(self, paints: Paints, paint: Paint, hits: Hits) -> None:
        self.paint, self._paints, self._hits = paint, paints, hits
        self._uvs: dict[str, Floats] = {}
        self._sampled: dict[Texture, Floats] = {}

    def value(self, plain: Plain, channels: int) -> Floats:
        scale, offset = (np.array(each, np.float32)[:channels, None] for each in (plain.scale, plain.offset))
        values: Floats = scale
        if plain.texture:
            values = values * _picked(self._texels(plain.texture), plain.channel)[:channels]
        if plain.attribute is not None:
            colors = blend(self.paint.colors[plain.attribute], self._corners, self._hits)
            values = values * _picked(colors, plain.attribute_channel)[:channels]
        values = values + offset if offset.any() else values
        return values if plain.cutoff is None else (values >= np.float32(plain.cutoff)).astype(np.float32)

    def mapped_normals(self, source: NormalMap, unbent: Floats) -> Floats:
        x, y, z = mapped = 2 * self._texels(source.texture)[:3] - 1
        y *= -1 if source.flip_green else 1
        if source.space != Space.TANGENT:
            bent = normalize(mapped if source.space == Space.WORLD else self._to_world(mapped))
            return normalize(unbent) * (1 - source.strength) + bent * source.strength
        assert self.paint.tangents is not None
        frames = blend(self.paint.tangents, self._corners, self._hits)
        tangents, normals = frames[:3], frames[4:]
        bent = source.strength * (x * tangents + y * frames[3] * cross(normals, tangents))
        return self._to_world(bent + (1 + (z - 1) * min(max(source.strength, 0), 1)) * normals)

    def _to_world(self, normals: Floats) -> Floats:
        matrices = self._paints.normal_matrices
        if len(matrices) == 1:
            return transform(matrices[0], normals)
        rows = matrices[self._paints.high.part_at(self._hits)].transpose(1, 2, 0)
        return np.stack([dot(row, normals) for row in rows])

    def _texels(self, texture: Texture) -> Floats:
        if texture not in self._sampled:
            if (name := texture.uv_map) not in self._uvs:
                self._uvs[name] = blend(self.paint.uvs[name], self._corners, self._hits)
            bitmap = self.paint.bitmaps[texture.image]
            texels = self._sampled[texture] = sample(bitmap, texture, self._uvs[name])
            if bitmap.is_srgb:
                texels[:3] = srgb_to_linear(texels[:3])
        return self._sampled[texture]

    @remembered
    def _corners(self) -> Ints:
        return self._paints.high.own_corners_at(self._hits)


def _picked(colors: Floats, channel: Channel) -> Floats:
    if channel == Channel.LUMINANCE:
        return dot(np.array(LUMINANCE, np.float32), colors)[None]
    return colors[:3] if channel == Channel.COLOR else colors[channel, None]
