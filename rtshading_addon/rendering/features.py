"""What in a material needs a shader of its own. Each is a name that the GLSL asks for with #ifdef."""

from ..core.scene.materials import Material, Surface


def features_of(material: Material) -> frozenset[str]:
    relief, optics, textures = material.relief, material.optics, material.textures
    method = relief.method if relief else ""
    refracts = optics is not None and optics.refracts
    features = {
        "ANISOTROPIC": material.has_tangent,
        "COLOR_MAP": material.base.texture,
        "COLOR_ATTRIBUTE": material.base.attribute is not None,
        "ALPHA_CLIP": material.alpha_cutoff is not None,
        "UNLIT": material.unlit,
        "DETAIL_UV": textures.keys() - {"color_image"},
        "GLOSS_MAP": material.gloss_map,
        "NORMAL_MAP": material.normal_map,
        "SPREAD": material.normal_map and material.lobes,
        "MANY_LOBES": material.normal_map and material.lobes > 1,
        "HEIGHT_MAP": relief,
        "PARALLAX": method == "PARALLAX",
        "BINARY_SEARCH": relief and method == "PARALLAX" and relief.binary_search,
        "PRISMS": method == "PRISMS",
        "MARCHED": method in ("PARALLAX", "PRISMS"),
        "OBJECT_FRAME": material.normal_map or method == "PRISMS",
        "OPTICS": optics,
        f"IS_{optics and optics.surface.name}": optics,
        "HIGHLIGHTS_ONLY": optics and optics.surface not in (Surface.OPAQUE, Surface.COATED),
        "UNBLURRED": optics and not optics.blur,
        "LIVE": optics and optics.live,
        "REFRACTS": refracts,
        "TWO_BENDS": optics and refracts and optics.two_bends,
        "INNER_REFLECTION": optics and refracts and optics.two_bends and optics.inner_reflection,
        "DISPERSION": optics and refracts and len(set(optics.ior)) > 1,
        material.technique: material.technique != "EXACT",
        **dict.fromkeys(("TERM", f"TERM_{material.term}"), material.term != "FULL"),
        "OVERLAY_MAP": "overlay_image" in textures,
    }
    return frozenset(name for name, used in features.items() if used)
