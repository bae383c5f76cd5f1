"""The lighting models in float64, written from their definitions and not from the GLSL."""

import math

import numpy as np
from numpy.polynomial.polynomial import polyval2d

from tests.helpers import unit

erfc = np.vectorize(math.erfc)


def dot(a, b):
    return (a * b).sum(axis=-1, keepdims=True)


def phong(s, c, n, t, light, v):
    nl = dot(n, light)
    q = s["shininess"]
    scale = nl * (q + 2) / 2 if s["normalized"] else 1
    return (
        s["diffuse"] * c * nl + s["specular"] * scale * np.maximum(dot(2 * nl * n - light, v), 0) ** q
    ) / np.pi


def blinn_phong(s, c, n, t, light, v):
    nl = dot(n, light)
    q = s["shininess"]
    scale = nl * (q + 2) * (q + 4) / (8 * (q + 2 ** (-q / 2))) if s["normalized"] else 1
    return (s["diffuse"] * c * nl + s["specular"] * scale * np.abs(dot(n, unit(light + v))) ** q) / np.pi


def banks(s, c, n, t, light, v):
    lt, vt = dot(light, t), dot(v, t)
    sl, sv = np.sqrt(1 - lt**2), np.sqrt(1 - vt**2)
    highlight = np.maximum(sl * sv - lt * vt, 0) ** s["shininess"]
    return dot(n, light) / np.pi * (s["diffuse"] * c * sl ** s["diffuse_power"] + s["specular"] * highlight)


def fresnel(x, ior):
    g2 = ior**2 + x**2 - 1
    g = np.sqrt(np.abs(g2))
    return np.where(
        g2 < 0, 1, ((g - x) / (g + x)) ** 2 * (1 + ((x * (g + x) - 1) / (x * (g - x) + 1)) ** 2) / 2
    )


def cook_torrance(s, c, n, t, light, v):
    h, m = unit(light + v), s["roughness"]
    nl, nv, nh = dot(n, light), dot(n, v), dot(n, h)

    def shadowing(cosine):
        a = (
            np.abs(cosine)
            / np.sqrt(np.maximum(1 - cosine**2, 1e-30))
            / (m if s["normalized"] else np.sqrt(2) * m)
        )
        hidden = (np.exp(-(a**2)) / (a * np.sqrt(np.pi)) - erfc(a)) / 2
        return (1 if s["normalized"] else 1 - erfc(a) / 2) / (1 + hidden)

    ior = np.array(s["ior_rgb"]) if s["use_ior_rgb"] else s["ior"]
    facets = np.exp((nh**2 - 1) / (nh**2 * m**2)) / (m**2 * nh**4)
    lobe = fresnel(dot(v, h), ior) * facets * shadowing(nl) * shadowing(nv) / (nl * nv)
    return nl / np.pi * (s["diffuse"] * c + s["specular"] * lobe / (4 if s["normalized"] else 1))


def ashikhmin(s, c, n, t, light, v):
    h, ks, qt, qb = unit(light + v), s["specular"], s["shininess_tangent"], s["shininess_bitangent"]
    nl, nv, nh, vh = dot(n, light), dot(n, v), dot(n, h), dot(v, h)
    fd = 28 / (23 * np.pi) * (1 - (1 - nl / 2) ** 5) * (1 - (1 - nv / 2) ** 5)
    power = np.abs(nh) ** (
        (qt * dot(h, t) ** 2 + qb * dot(h, np.cross(n, t)) ** 2) / np.maximum(1 - nh**2, 1e-15)
    )
    fs = np.sqrt((qt + 1) * (qb + 1)) / (8 * np.pi) * power * (ks + (1 - ks) * (1 - vh) ** 5)
    matte = 1 / np.pi if s.get("lambert_base") else (1 - ks) * fd
    return nl * (s["diffuse"] * c * matte + fs / (vh * np.maximum(nl, nv)))


LOST = [
    (-0.0439, 2.3185, -4.6626, 2.3867),
    (-1.9732, 5.8699, -6.318, 2.6282),
    (14.8694, -43.5481, 47.5872, -19.1997),
    (-6.5556, 18.1466, -17.9407, 6.441),
]
SHIFT = [
    (0, 0, 0, 0),
    (-0.0169, -0.0568, 1.2884, -0.7224),
    (0.4396, 2.6405, -6.111, 3.3797),
    (-3.3313, 6.6664, -4.2321, 0.5653),
]


def ggx(n, t, light, v, slopes):
    """Times the light's cosine, with no Fresnel term. Then the fits of its albedo and its mean cosine."""
    axes, scale = (t, np.cross(n, t), n), np.array([*slopes, 1])
    light, v = (np.concatenate([dot(each, axis) for axis in axes], axis=-1) for each in (light, v))
    h, nv, slope = unit(light + v), v[..., 2:], np.sqrt(np.prod(slopes))
    facets = 1 / (np.pi * slope**2 * dot(h / scale, h / scale) ** 2)
    hidden = sum(np.sqrt(dot(w * scale, w * scale)) / np.abs(w[..., 2:]) - 1 for w in (light, v)) / 2
    x = slope / (slope + nv)
    albedo = (1 - x * polyval2d(0 * x + slope, x, LOST)).clip(0.3, 1)
    cosine = (nv + polyval2d(0 * x + slope**0.5, x, SHIFT)).clip(1e-3, 1)
    return facets / (1 + hidden) / (4 * nv), albedo, cosine


def sheen(r, n, light, v):
    """A cosine under a linear map, and its albedo."""
    nv, nl = dot(n, v), dot(n, light)
    a = (2.58126 * nv + 0.813703 * r) * r / (1 + 0.310327 * nv**2 + 2.60994 * nv * r)
    b = (
        np.sqrt(np.abs(1 - nv))
        * (r - 1)
        * r**3
        / (2.54053e-5 + 1.71228 * nv - 1.71506 * nv * r + 1.34174 * r**2)
    )
    mapped = a * (light - nl * n) + nl * (b * unit(v - nv * n + 1e-30) + n)
    width = r * (0.0206607 + 1.58491 * r) / (0.0379424 + r * (1.32227 + r))
    peak = r * (-0.193854 - 1.14885 * r + 1.7932 * r**2 - 0.95943 * r**4) / (0.046391 + r)
    base = r * (0.000654023 - 0.0207818 * r + 0.119681 * r**2) / (1.26264 - 1.92021 * r + r**2)
    albedo = base + np.exp(-(((nv - peak) / width) ** 2) / 2) / (width * np.sqrt(2 * np.pi))
    return nl / np.pi * (a / dot(mapped, mapped)) ** 2, albedo.clip(0, 1)


def principled(s, c, n, t, light, v):
    """test_principled.py holds this model against Cycles too, which needs no fits."""
    vh, tint = dot(v, unit(light + v)), np.asarray(s["specular_color"])
    slope, aspect = np.clip(s["roughness"] ** 2, 0.002, 1), np.sqrt(1 - 0.9 * s["anisotropy"])
    slopes = (min(slope / aspect, 1), slope * aspect)
    lobe, albedo, cosine = ggx(n, t, light, v, slopes)
    lost = np.polyval((-0.6861, 1.0165, 0.2528, 0), np.sqrt(np.prod(slopes)))

    def bounces(mean):
        return 1 + mean * (1 - lost) / (1 - mean * lost) * (1 / albedo - 1)

    def schlick(f0, x):
        return f0 + (1 - f0) * (1 - x) ** 5

    dip = schlick(c, 1 / 7) * (1 - tint) * 7 / (6 / 7) ** 6
    metal = (schlick(c, vh) - dip * vh * (1 - vh) ** 6).clip(0, 1) * bounces(c + (1 - c) / 21 - dip / 126)
    level = 2 * s["specular"] * (1 - s["transmission"]) + s["transmission"]
    f0 = min(level * ((s["ior"] - 1) / (s["ior"] + 1)) ** 2, 0.99)
    ior = ((1 + f0**0.5) / (1 - f0**0.5)) ** np.sign(s["ior"] - 1)

    def clear(x):
        start = f0 * tint
        return (start + (1 - start) * ((fresnel(x, ior) - f0) / (1 - f0)).clip(0)) * bounces(
            start + (1 - start) / 21
        )

    below = (1 - albedo * clear(cosine).max(axis=-1, keepdims=True)).clip(0) * (1 - s["transmission"])
    dielectric = clear(vh) * lobe + below * s["diffuse"] * c * dot(n, light) / np.pi
    total = s["metallic"] * metal * lobe + (1 - s["metallic"]) * dielectric

    lobe, albedo, cosine = ggx(n, t, light, v, [max(s["coat_roughness"] ** 2, 0.002)] * 2)
    thickness = (1 - (1 - dot(n, v) ** 2) / s["coat_ior"] ** 2) ** -0.5
    total *= (1 - s["coat"] * albedo * fresnel(cosine, s["coat_ior"])) * (
        1 + s["coat"] * (np.asarray(s["coat_tint"]) ** thickness - 1)
    )
    total += s["coat"] * fresnel(vh, s["coat_ior"]) * lobe

    lobe, albedo = sheen(max(s["sheen_roughness"], 0.01), n, light, v)
    fibres = s["sheen"] * np.asarray(s["sheen_tint"]) * albedo
    return total * (1 - fibres.max(axis=-1, keepdims=True)) + s["diffuse"] * fibres * lobe


def radiance(model, settings, color, n, t, light, v):
    """From a light of irradiance 1."""
    angle = settings.get("tangent_rotation", 0)
    t = np.cos(angle) * t + np.sin(angle) * np.cross(n, t)
    whole, highlight = (globals()[model.lower()](settings, c, n, t, light, v) for c in (np.asarray(color), 0))
    tint = np.asarray(1 if model == "PRINCIPLED" else settings.get("specular_color", 1))
    return np.where(dot(n, light) > 0, whole + (tint - 1) * highlight, 0)
