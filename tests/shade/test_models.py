"""The shipped GLSL, rendered for real, against the formulas and the physics that each model claims."""

import bpy
import numpy as np
import pytest
from mathutils import Matrix

from rtshading_addon import api
from rtshading_addon.core.models.models import MODELS, Holds
from tests.helpers import from_above, polygons, unit
from tools import shapes

from . import formulas

UP = np.array([0.0, 0.0, 1.0])
X, Z = np.eye(3)[0], UP


class Goniometer:
    """One flat facet for each pixel, each with its own frame, seen from straight above."""

    def __init__(self, normals, tangents):
        self.side = round(len(normals) ** 0.5)
        y, x = np.divmod(np.arange(len(normals)), self.side)
        middles = np.stack([x + 0.5 - self.side / 2, y + 0.5 - self.side / 2, 0 * x], axis=1)
        square = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
        offsets = 0.2 * (
            square[:, :1] * tangents[:, None] + square[:, 1:] * np.cross(normals, tangents)[:, None]
        )
        corners = (middles[:, None] + offsets).reshape(-1, 3)
        faces = np.arange(len(corners)).reshape(-1, 4).tolist()
        self.facets = polygons(
            "Facets", corners.tolist(), faces, np.tile(square / 2 + 0.5, (len(normals), 1))
        )
        self.sun = shapes.light("SUN", UP, 1.0, use_shadow=False)
        from_above(self.side)

    def measure(self, model, settings, light):
        shapes.shade(self.facets, model, **settings)
        self.sun.location = light
        shapes.aim(self.sun)
        return api.render(bpy.context.scene, self.side, self.side)[..., :3].reshape(-1, 3)


def random_frames(rng, count, lowest=0.05):
    z, turn = rng.uniform(lowest, 1, count), rng.uniform(0, 2 * np.pi, count)
    normals = np.stack([np.sqrt(1 - z**2) * np.cos(turn), np.sqrt(1 - z**2) * np.sin(turn), z], axis=1)
    return normals, unit(np.cross(normals, rng.normal(size=(count, 3))))


def defaults(model):
    return {parameter.name: parameter.default for parameter in MODELS[model].parameters}


def random_settings(rng, model):
    def value(parameter):
        if isinstance(parameter.default, bool):
            return bool(rng.integers(2))
        low, high = (0.6, 3) if parameter.name.startswith("ior") else parameter.slider
        drawn = low + (high - low) * rng.uniform(size=np.shape(parameter.default)) ** 2
        return drawn.tolist()

    return {parameter.name: value(parameter) for parameter in MODELS[model].parameters} | {
        "specular": rng.uniform()
    }


def brdf_rig(lights, views):
    """Frames in which a fixed light and the eye lie as given. They must all be the same angle apart."""
    side = unit(lights - views * formulas.dot(lights, views))
    to_world = np.stack([side, np.cross(views, side), views], axis=1)
    cosine = float(lights[0] @ views[0])
    return Goniometer(to_world @ Z, to_world @ X), (np.sqrt(1 - cosine**2), 0, cosine)


@pytest.mark.parametrize(
    ("model", "settings", "plain", "normalized"),
    [
        ("PHONG", {"shininess": 16}, 0.17547, 0.47400),
        ("BLINN_PHONG", {"shininess": 16}, 0.23005, 0.35840),
        ("BANKS", {"shininess": 16, "diffuse_power": 4}, 0.18350, 0.18350),
        ("COOK_TORRANCE", {"roughness": 0.3, "ior": 1.5}, 0.18400, 0.14149),
        ("ASHIKHMIN", {"shininess_tangent": 10, "shininess_bitangent": 100}, 0.13280, 0.13280),
    ],
)
def test_worked_values(model, settings, plain, normalized):
    rig, light = brdf_rig(np.array([[0.48, 0.36, 0.8]]), np.array([[-0.6, 0, 0.8]]))
    for switch, expected in ((False, plain), (True, normalized)):
        measured = rig.measure(
            model, settings | {"diffuse": 0.5, "specular": 0.5, "normalized": switch}, light
        )
        assert measured == pytest.approx(expected, abs=2e-5)


@pytest.mark.parametrize("model", MODELS)
def test_glsl_matches_the_formula(model):
    rng = np.random.default_rng(2)
    normals, tangents = random_frames(rng, 32 * 32)
    rig = Goniometer(normals, tangents)
    for _ in range(12):
        settings, color, light = (
            random_settings(rng, model),
            rng.uniform(size=3),
            unit(rng.normal(size=3) + UP),
        )
        measured = rig.measure(model, settings | {"color": color}, light)
        expected = formulas.radiance(model, settings, color, normals, tangents, light, UP)
        np.testing.assert_allclose(measured, expected, rtol=0.005, atol=1e-6)


@pytest.mark.parametrize("model", MODELS)
def test_the_peak_of_the_highlight(model):
    light = unit([0.6, 0, 0.8])
    for direction, normal in ((UP, UP), (light, unit(light + UP))):
        bpy.data.batch_remove(bpy.data.objects)
        tangent = np.array([0.0, 1.0, 0.0])
        measured = Goniometer(normal[None], tangent[None]).measure(model, defaults(model), direction)
        expected = formulas.radiance(model, defaults(model), (1, 1, 1), normal, tangent, direction, UP)
        assert measured[0] == pytest.approx(expected, rel=0.005)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("end", [0, 1])
def test_no_nan_at_grazing_angles_or_at_the_ends_of_the_ranges(scene, model, end):
    ball = shapes.sphere("Ball", segments=12)  # so coarse that smooth normals face away from the eye
    ball.rotation_euler.x = 0.0 if end else 0.7
    shapes.shade(ball, model)
    for parameter in MODELS[model].own_parameters:
        if not isinstance(parameter.default, bool):
            setattr(
                ball.rtshading,
                parameter.name,
                np.full(np.shape(parameter.default), parameter.limits[end]).tolist(),
            )
    for direction in ((0, 0, 1), (0, 0, -1), (1, 0, 0), (1, 0, -1e-4)):
        shapes.light("SUN", direction, 1.0)
    shapes.light("POINT", (0, 0, 1), 1.0)
    from_above()
    for normalized in (False, True):
        ball.rtshading.normalized = normalized
        picture = api.render(scene, 129, 129)
        assert np.isfinite(picture).all()
        assert picture.min() >= 0


def claiming(physics):
    claims = {name: getattr(model, physics) for name, model in MODELS.items()}
    return [
        (name, normalized)
        for name, holds in claims.items()
        for normalized in (False, True)
        if holds == Holds.ALWAYS or (holds == Holds.WHEN_NORMALIZED and normalized)
    ]


@pytest.mark.parametrize(("model", "normalized"), claiming("reciprocal"))
def test_reciprocity(model, normalized):
    rng = np.random.default_rng(3)
    normals, tangents = random_frames(rng, 400, lowest=0.3)
    light = unit([0.7, 0, 0.7])
    lit = normals @ light > 0.1
    # A half turn about the half vector swaps the light and the eye.
    swap = np.array(Matrix.Rotation(np.pi, 3, unit(light + UP)))
    normals, tangents = normals[lit][:128], tangents[lit][:128]
    both = np.concatenate([normals, normals @ swap.T])
    rig = Goniometer(both, np.concatenate([tangents, tangents @ swap.T]))
    for _ in range(4):
        settings = random_settings(rng, model) | {"normalized": normalized}
        brdf = rig.measure(model, settings, light) / (both @ light)[:, None]
        np.testing.assert_allclose(brdf[:128], brdf[128:], rtol=0.005, atol=1e-6)


@pytest.mark.parametrize(("model", "normalized"), claiming("conserves_energy"))
def test_energy_conservation(scene, model, normalized):
    """Under an even sky of radiance 1, a surface's radiance is its albedo. Suns make that sky."""
    ball = shapes.shade(
        shapes.sphere("Ball"),
        model,
        normalized=normalized,
        ior=100,
        roughness=0.35 ** (0.5 if model == "PRINCIPLED" else 1),
    )  # as wide a lobe
    shapes.shade(ball, model, shininess=12, shininess_tangent=5, shininess_bitangent=25)
    from_above()
    count = 512
    z = 1 - (2 * np.arange(count) + 1) / count
    turn = np.arange(count) * np.pi * (3 - 5**0.5)
    sky = np.stack([np.sqrt(1 - z**2) * np.cos(turn), np.sqrt(1 - z**2) * np.sin(turn), z], axis=1)
    suns = [shapes.light("SUN", UP, 4 * np.pi / count, use_shadow=False) for _ in range(64)]
    for specular in (1.0, 0.3):
        shapes.shade(ball, model, specular=specular, diffuse=1.0 if model == "ASHIKHMIN" else 1 - specular)
        albedo = 0
        for batch in sky.reshape(-1, 64, 3):
            for sun, direction in zip(suns, batch, strict=True):
                sun.location = direction
                shapes.aim(sun)
            albedo += api.render(scene, 16, 16)[..., 0]
        assert albedo.max() < 1.01
        settings = {p.name: getattr(ball.rtshading, p.name) for p in MODELS[model].parameters}
        head_on = formulas.radiance(model, settings, (1, 1, 1), UP, X, sky[sky[:, 2] > 0], UP)
        assert albedo[7:9, 7:9].mean() == pytest.approx(head_on[:, 0].sum() * 4 * np.pi / count, rel=0.02)
