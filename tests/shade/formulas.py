"""The lighting models in float64, written from their definitions and not from the GLSL."""

import math

import numpy as np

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


def radiance(model, settings, color, n, t, light, v):
    """From a light of irradiance 1."""
    angle = settings.get("tangent_rotation", 0)
    t = np.cos(angle) * t + np.sin(angle) * np.cross(n, t)
    whole, highlight = (globals()[model.lower()](settings, c, n, t, light, v) for c in (np.asarray(color), 0))
    tint = np.asarray(settings.get("specular_color", 1))
    return np.where(dot(n, light) > 0, whole + (tint - 1) * highlight, 0)
