"""What in a material needs a shader of its own. Each is a name that the GLSL asks for with #ifdef."""

from collections.abc import Iterator

from ..core.models.models import OPTIONAL
from ..core.scene.materials import Surface
from ..core.scene.reading import Reading

# What a surface can do without, if the driver refuses its shader: what the user turns off, and its features.
_DISPENSABLE = {
    "Silhouettes and Parallax": "PARALLAX PRISMS MARCHED",
    "Surface": "OPTICS HIGHLIGHTS_ONLY MIRRORS_WORLD",
    "Transmission": "GLASS",
    "Environment Light": "SKY_LIGHT SKY_ESTIMATE SKY_SAMPLED",
    "Shadows": "SHADOWED SHADOW_MAPS PLANAR_SHADOWS AREA_SHADOWS SKY_SHADOWS",
    "the area lights' size": "AREA_LIGHTS AREA_SHADOWS",
    "Technique": "GOURAUD LOOKUP CUBE_NORMALIZED",
    "the normal map's Filter": "SPREAD MANY_LOBES",
    "Detail": "NORMAL_MAP SPREAD MANY_LOBES HEIGHT_MAP PARALLAX PRISMS MARCHED",
    "From Material": "FROM_MATERIAL",
}


def features_of(reading: Reading) -> frozenset[str]:
    material = reading.material
    relief, optics, model = material.relief, material.optics, material.model
    method = relief.method if relief else ""
    refracts = optics is not None and optics.refracts
    is_lit = not material.unlit and not reading.only_glows
    glass = reading.is_glass and is_lit and material.term == "FULL"
    features = {
        "ANISOTROPIC": reading.has_tangent,
        "FROM_MATERIAL": material.from_material,
        "SIZED_LIGHTS": material.from_material or model.is_principled,
        **{f"NO_{name.upper()}": model.is_principled and not reading.has(name) for name in OPTIONAL},
        "COAT": reading.has("coat"),
        "COAT_NORMAL_MAP": reading.coat_normal,
        "MAPPED_METAL": reading.varies("metallic"),
        "GLOWS": reading.has("emission"),
        "SEE_THROUGH": reading.is_cut_out or reading.is_blended or glass,
        "LAYERED": reading.is_blended or glass,
        "BLENDED": reading.is_blended and not glass,
        "GLASS": glass,
        "UNLIT": not is_lit,
        "DETAIL_UV": material.maps,
        "GLOSS_MAP": material.gloss_map,
        "NORMAL_MAP": material.normal_map,
        "TANGENT_FRAME": material.normal_map or reading.coat_normal,
        "SPREAD": reading.lobes,
        "MANY_LOBES": reading.lobes > 1,
        "HEIGHT_MAP": relief,
        "PARALLAX": method == "PARALLAX",
        "BINARY_SEARCH": relief and method == "PARALLAX" and relief.binary_search,
        "PRISMS": method == "PRISMS",
        "MARCHED": method in ("PARALLAX", "PRISMS"),
        "OBJECT_FRAME": material.normal_map or reading.coat_normal or method == "PRISMS",
        "OPTICS": optics,
        f"IS_{optics and optics.surface.name}": optics,
        "HIGHLIGHTS_ONLY": optics and optics.surface not in (Surface.OPAQUE, Surface.COATED),
        "MIRRORS_WORLD": optics and (optics.surface != Surface.OPAQUE or optics.reflection),
        "UNBLURRED": optics and not optics.blur,
        "LIVE": optics and optics.live,
        "REFRACTS": refracts,
        "TWO_BENDS": glass or (optics and refracts and optics.two_bends),
        "INNER_REFLECTION": optics and refracts and optics.two_bends and optics.inner_reflection,
        "DISPERSION": optics and refracts and len(set(optics.ior)) > 1,
        material.technique: material.technique != "EXACT",
        **dict.fromkeys(("TERM", f"TERM_{material.term}"), material.term != "FULL"),
        "OVERLAY_MAP": "overlay_image" in material.maps,
    }
    return frozenset(name for name, used in features.items() if used)


def completed(features: frozenset[str]) -> frozenset[str]:
    """With what follows from the features of the material, the lights and the view together."""
    if "UNLIT" in features:
        return features - {"GOURAUD", "WORLD_MAP"}
    if features & {"HIGHLIGHTS_ONLY", "TERM"}:
        features -= {"SKY_LIGHT", "SKY_ESTIMATE", "SKY_SAMPLED"}
    ambient = not features & {"SKY_LIGHT", "HIGHLIGHTS_ONLY", "TERM"}
    more = {
        "AMBIENT_TERM": ambient,
        "WORLD_BLURRED": ambient
        or features & {"SKY_ESTIMATE"}
        or ("GLASS" in features and "SKY_LIGHT" not in features),
        "WORLD_SHARP": features & {"SKY_LIGHT", "GLASS"},
        "WIDENED": features & {"SPREAD", "SIZED_LIGHTS", "AREA_LIGHTS"},
    }
    return features | {name for name, used in more.items() if used}


def fallbacks(features: frozenset[str]) -> Iterator[tuple[list[str], frozenset[str]]]:
    """What to try once a shader was refused: what is lost, and the features that are left."""
    used = {name: set(flags.split()) for name, flags in _DISPENSABLE.items() if features & set(flags.split())}
    for name, flags in used.items():
        yield [name], features - flags
    lost: list[str] = []
    left = features
    for name, flags in used.items():
        lost, left = [*lost, name], left - flags
        yield lost, left
    yield ["its model"], left | {"UNLIT"}
