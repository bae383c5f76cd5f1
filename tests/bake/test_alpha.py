"""Alpha counts for rays: decals, occlusion through clear parts, and cards."""

import numpy as np
import pytest

from tests.helpers import centres, image, primitive
from tools import shapes

from .scenes import bake, level, tilt
from .trees import paint

GREEN, RED = (0, 1, 0, 1), (1, 0, 0, 1)


def from_image(t):
    """Clear in the left quarter, and opaque in the right half."""
    return t.TexImage(image=image([[0, 0.5, 1, 1]]), interpolation="Closest")


def from_nodes(t):
    return t.Gamma(from_image(t), 1.0001)


ALPHAS = pytest.mark.parametrize("alpha", [from_image, from_nodes])
COLUMNS = np.array([0, 0.5, 1, 1])


@ALPHAS
def test_a_decal_blends_over_what_lies_beneath(alpha):
    low, ground, decal = shapes.sheet("low"), level("ground", -0.2), level("decal", 0.05)
    paint(ground, lambda t: t.BsdfPrincipled(GREEN, 0, 0.2))
    tilted = image([[(0.75, 0.5, 0.933)]])
    paint(
        decal,
        lambda t: t.BsdfPrincipled(
            RED, 0, 0.8, Alpha=alpha(t), Normal=t.NormalMap(1, t.TexImage(image=tilted))
        ),
    )
    result = bake(low, ground, decal, maps=["BASE_COLOR", "ROUGHNESS", "ALPHA", "HEIGHT", "NORMAL"], size=4)
    maps = {name: values[0] for name, values in result.maps.items()}
    assert maps["BASE_COLOR"][:, :2] == pytest.approx(np.stack([COLUMNS, 1 - COLUMNS], axis=1), abs=1e-3)
    assert maps["ROUGHNESS"] == pytest.approx(0.2 + 0.6 * COLUMNS, abs=1e-3)
    assert tilt(result)[0] == pytest.approx(30 * COLUMNS, abs=0.05)
    assert maps["HEIGHT"][[0, 3]] == pytest.approx([-0.2, 0.05], abs=1e-4)
    assert maps["ALPHA"] == pytest.approx(1)


def test_the_colour_of_clear_texels_makes_no_dark_rim():
    low, ground, decal = shapes.sheet("low"), level("ground", 0), level("decal", 0.05)
    paint(ground, lambda t: t.BsdfDiffuse(RED))

    def surface(t):
        color = t.TexImage(image=image([[(0, 0, 0, 0), RED]], data=False, floats=False))
        return t.BsdfPrincipled(color, Alpha=color.node.outputs["Alpha"])

    paint(decal, surface)
    assert bake(low, ground, decal, maps=["BASE_COLOR"]).maps["BASE_COLOR"][..., 0] == pytest.approx(
        1, abs=1e-3
    )


@pytest.mark.parametrize("alpha", [lambda t: 0.06, lambda t: t.Gamma((0.06**0.5,) * 3 + (1,), 2)])
def test_occlusion_passes_through_clear_cards(alpha):
    low, ground = shapes.sheet("low"), level("ground", 0)
    cards = [level("card", height, scale=300) for height in (0.5, 0.6)]
    for card in cards:
        paint(card, lambda t: t.BsdfPrincipled(Alpha=alpha(t)))
    options = {"maps": ["AO"], "front": 0.01, "back": 0.01, "size": 8}
    assert bake(low, ground, cards[0], **options).maps["AO"] == pytest.approx(0.94, abs=0.002)
    assert bake(low, ground, occluders=cards, **options).maps["AO"] == pytest.approx(0.94**2, abs=0.003)


@ALPHAS
def test_a_cut_out_casts_the_occlusion_of_its_shape(alpha):
    low, ground, card = shapes.sheet("low"), level("ground", 0), level("card", 0.02)
    paint(card, lambda t: t.BsdfPrincipled(Alpha=alpha(t)))
    found = bake(low, ground, occluders=[card], maps=["AO"], size=4, occlusion_filter=False).maps["AO"]
    assert found[1] == pytest.approx(1 - COLUMNS, abs=0.03)


@ALPHAS
def test_leaves_add_up_on_a_card(alpha):
    low, leaves = shapes.sheet("low"), [level("leaf", height) for height in (0.1, -0.3)]
    for leaf in leaves:
        paint(leaf, lambda t: t.BsdfPrincipled(GREEN, Alpha=alpha(t)))
    maps = bake(low, *leaves, maps=["ALPHA", "BASE_COLOR"], size=4).maps
    assert maps["ALPHA"][0] == pytest.approx(1 - (1 - COLUMNS) ** 2, abs=1e-3)
    assert maps["BASE_COLOR"][..., 1] == pytest.approx(1, abs=1e-5)


def test_a_disc_has_its_outline_in_alpha_and_misses_nothing():
    low, disc = shapes.sheet("low"), primitive("circle", radius=0.5, vertices=128, fill_type="TRIFAN")
    result = bake(low, disc, maps=["ALPHA", "NORMAL"], size=64, samples=4)
    assert result.maps["ALPHA"].mean() == pytest.approx(np.pi / 16, abs=0.002)
    assert not result.maps["ALPHA"][np.hypot(*centres(64)) > 0.53].any()
    assert (result.report.missed, result.report.failure, result.report.warnings()) == (0, None, [])
    assert "bake Alpha too" in bake(low, disc).report.failure.text


def test_a_miss_makes_no_hole_in_a_solid():
    low, high = shapes.sphere("low", segments=16), shapes.sphere("high", segments=16)
    high.scale.z = 0.9
    result = bake(low, high, maps=["ALPHA"], front=0.07, back=0.07)
    assert result.report.missed > 0 and result.maps["ALPHA"] == pytest.approx(1)
