"""Ready-made looks."""

from dataclasses import dataclass

from .models import MODELS, Value

WHITE = (1.0, 1.0, 1.0)


@dataclass(frozen=True)
class Preset:
    label: str
    model: str
    values: dict[str, Value]
    color: tuple[float, float, float] = WHITE  # white keeps the material's own colour

    def settings(self) -> dict[str, Value | str]:
        """Every setting that the look depends on, so that nothing is left over from the last one."""
        defaults = {parameter.name: parameter.default for parameter in MODELS[self.model].parameters}
        return {"model": self.model, "color": self.color, **defaults, **self.values}


def _metal(label: str, color: tuple[float, float, float], roughness: float) -> Preset:
    # Each IOR is the one that reflects this colour head-on.
    red, green, blue = ((1 + channel**0.5) / (1 - channel**0.5) for channel in color)
    values: dict[str, Value] = {"diffuse": 0.15, "specular": 0.85, "roughness": roughness, "normalized": True}
    return Preset(
        label, "COOK_TORRANCE", values | {"use_ior_rgb": True, "ior_rgb": (red, green, blue)}, color
    )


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
    "GOLD": _metal("Gold", (0.95, 0.68, 0.22), 0.3),
    "COPPER": _metal("Copper", (0.93, 0.48, 0.32), 0.35),
    "SATIN": Preset("Satin", "BANKS", {"specular": 0.7, "shininess": 24.0, "diffuse_power": 3.0}),
    "CLASSIC_PHONG": Preset("Classic Phong", "PHONG", {"diffuse": 0.5, "specular": 0.5, "shininess": 128.0}),
}
