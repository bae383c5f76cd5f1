"""What must hold for any input."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rtshading_addon.baking.files.encoding import Encoding
from rtshading_addon.baking.files.formats import FORMATS
from rtshading_addon.baking.kinds import Content
from rtshading_addon.baking.surfaces.nearest import NearestSurface
from rtshading_addon.baking.texels.raster import Raster, blocks
from rtshading_addon.core.names import Match, file_stem, match_names
from rtshading_addon.core.sampling import pixel_samples
from tests.helpers import degrees_between, unit

seeds = st.integers(0, 2**32 - 1)


@given(seeds, st.integers(1, 40), st.integers(1, 40), st.sampled_from([1, 4, 16]), st.booleans())
def test_a_tiling_gives_every_sample_to_one_triangle_at_the_right_place(
    seed, width, height, samples, snapped
):
    grid = np.stack(np.meshgrid(*[np.linspace(0, 1, 5)] * 2), axis=-1)
    grid[1:-1, 1:-1] += np.random.default_rng(seed).uniform(-0.06, 0.06, (3, 3, 2)) * (not snapped)
    a, b, c, d = grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]
    uv = np.stack([a, b, c, a, c, d], axis=2).reshape(-1, 3, 2)
    raster = Raster(uv, width, height, samples)
    for block in blocks(width, height, 300):
        found = raster.cover(block)
        assert sorted(found.texels * samples + found.ranks) == list(
            range(block.width * block.height * samples)
        )
        assert not found.overlapped.size
        weights = np.stack([1 - found.samples.u - found.samples.v, found.samples.u, found.samples.v], axis=1)
        assert weights.min() > -1e-4
        rows, columns = np.divmod(found.texels, block.width)
        expected = np.stack([columns + block.x, rows + block.y], axis=1) + pixel_samples(samples)[found.ranks]
        points = (weights[..., None] * uv[found.samples.triangle]).sum(axis=1) * (width, height)
        np.testing.assert_allclose(points, expected, atol=1e-3)


@given(seeds)
def test_the_nearest_surface_is_no_further_than_any_point_of_the_mesh(seed):
    rng = np.random.default_rng(seed)
    corners = (rng.normal(size=(60, 1, 3)) + 0.3 * rng.normal(size=(60, 3, 3))).astype(np.float32)
    points = 2 * rng.normal(size=(20, 3)).astype(np.float32)
    found = NearestSurface(corners.reshape(-1, 3), np.arange(180).reshape(-1, 3)).find(points.T)
    on_mesh = (rng.dirichlet([0.5] * 3, (60, 100)) @ corners).reshape(-1, 3)
    assert (found.distance <= np.linalg.norm(points[:, None] - on_mesh, axis=2).min(axis=1) + 1e-5).all()


@given(
    st.sampled_from(["door", "High Chair", "arm.l", "tür_2", "slow"]),
    st.sampled_from([("low", "high"), ("lp", "hp"), ("lowpoly", "highpoly")]),
    st.lists(st.sampled_from("_-. "), min_size=2, max_size=2),
    st.lists(st.sampled_from([str.lower, str.upper, str.title]), min_size=2, max_size=2),
    st.sets(st.sampled_from(["", ".001", ".002", "_bolts"]), min_size=1),
)
def test_names_match_in_any_usual_spelling(stem, roles, separators, cases, endings):
    low, high = (
        case(stem + between + role) for role, between, case in zip(roles, separators, cases, strict=True)
    )
    highs = sorted(high + ending for ending in endings)
    assert match_names([*highs, low, "other_high", "Lamp"]) == (
        [Match(low, tuple(highs))],
        ["Lamp", "other_high"],
    )


@given(st.text(st.characters(codec="utf-8")))
def test_a_file_stem_is_never_a_path(name):
    stem = file_stem(name)
    assert stem and not stem.startswith(".") and not set(stem) & set('/\\:*?"<>|\0')
    assert len(stem.encode()) < 140


@pytest.mark.parametrize("name", FORMATS)
@given(seed=seeds)
def test_a_stored_normal_is_within_half_a_step(name, seed):
    normals = unit(np.random.default_rng(seed).normal(size=(50, 3)))
    stored = Encoding(name).stored(Content.NORMAL, normals / 2 + 0.5, np.arange(50))
    step = 2 / (2 ** (FORMATS[name].bits or 22) - 1)
    assert degrees_between(2 * stored - 1, normals).max() < np.degrees(0.51 * 3**0.5 * step)
