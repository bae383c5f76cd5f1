"""Ready-made looks."""

from dataclasses import dataclass

from .models import MODELS, Value

WHITE = (1.0, 1.0, 1.0)
_PLAIN_SURFACE: dict[str, Value | str] = {
    **{"surface": "OPAQUE", "reflection": 0.0, "refraction": 0.0, "blur": 1.0},
    **{"fresnel": "EXACT", "bends": "TWO", "inner_reflection": False, "ior": 1.5, "use_ior_rgb": False},
}


@dataclass(frozen=True)
class Preset:
    label: str
    model: str
    values: dict[str, Value | str]
    color: tuple[float, float, float] = WHITE  # white keeps the material's own colour

    def settings(self) -> dict[str, Value | str]:
        """Every setting that the look depends on, so that nothing is left over from the last one."""
        defaults = {parameter.name: parameter.default for parameter in MODELS[self.model].parameters}
        return {"model": self.model, "color": self.color, **_PLAIN_SURFACE, **defaults, **self.values}


def _metal(label: str, color: tuple[float, float, float], roughness: float) -> Preset:
    # Each IOR is the one that reflects this colour head-on.
    red, green, blue = ((1 + channel**0.5) / (1 - channel**0.5) for channel in color)
    facets: dict[str, Value | str] = {
        "roughness": roughness,
        "use_ior_rgb": True,
        "ior_rgb": (red, green, blue),
    }
    return Preset(
        label, "COOK_TORRANCE", facets | {"surface": "METAL", "specular": 1.0, "normalized": True}, color
    )


def _polished(label: str, surface: str, color: tuple[float, float, float] = WHITE, **more: Value) -> Preset:
    finish: dict[str, Value] = {"specular": 1.0, "shininess": 1000.0, "inner_reflection": "GLASS" in surface}
    return Preset(label, "PHONG", {"surface": surface, **finish, **more}, color)


PRESETS = {
    "MATTE": Preset("Matte", "PHONG", {"diffuse": 1.0, "specular": 0.0}),
    "PLASTIC": Preset("Plastic", "BLINN_PHONG", {"specular": 0.06, "shininess": 150.0, "normalized": True}),
    "RUBBER": Preset("Rubber", "COOK_TORRANCE", {"diffuse": 0.5, "specular": 0.5, "roughness": 0.55}),
    "VARNISH": Preset(
        "Varnish", "ASHIKHMIN", {"specular": 0.05, "shininess_tangent": 800.0, "shininess_bitangent": 800.0}
    ),
    "BRUSHED_STEEL": Preset(
        "Brushed Steel",
        "ASHIKHMIN",
        {"diffuse": 0.5, "specular": 0.6, "shininess_tangent": 300.0, "shininess_bitangent": 6.0},
        (0.55, 0.56, 0.58),
    ),
    "GOLD": _metal("Gold", (0.95, 0.68, 0.22), 0.12),
    "COPPER": _metal("Copper", (0.93, 0.48, 0.32), 0.25),
    "SATIN": Preset("Satin", "BANKS", {"specular": 0.7, "shininess": 24.0, "diffuse_power": 3.0}),
    "CLASSIC_PHONG": Preset("Classic Phong", "PHONG", {"diffuse": 0.5, "specular": 0.5, "shininess": 128.0}),
    "CHROME": _polished("Chrome", "METAL", (0.8, 0.8, 0.82)),
    "WINDOW_GLASS": _polished("Window Glass", "GLASS", ior=1.52),
    "GREEN_BOTTLE": _polished("Green Bottle", "TINTED_GLASS", (0.12, 0.55, 0.16), ior=1.52),
    "DIAMOND": _polished("Diamond", "GLASS", use_ior_rgb=True, ior_rgb=(2.407, 2.426, 2.451)),
    "GLAZED_CERAMIC": _polished("Glazed Ceramic", "COATED", diffuse=0.9),
}
