"""Turns any mixture of shaders into the inputs of one Principled BSDF, as formulas."""

from dataclasses import dataclass, field, replace

from bpy.types import Node

from ...core.scene.looks import Look, Plain
from .formulas import Formula, Implicit, Operation, add, clamp, divide, mix, multiply, subtract
from .graph import Graph, Place
from .lobes import Lobe, as_one, weighted

_PRINCIPLED = {
    "base_color": "Base Color",
    "roughness": "Roughness",
    "metallic": "Metallic",
    "specular": "Specular IOR Level",
    "specular_tint": "Specular Tint",
    "ior": "IOR",
    "anisotropy": "Anisotropic",
    "anisotropy_rotation": "Anisotropic Rotation",
    "transmission": "Transmission Weight",
    "coat": "Coat Weight",
    "coat_roughness": "Coat Roughness",
    "coat_ior": "Coat IOR",
    "coat_tint": "Coat Tint",
    "coat_normal": "Coat Normal",
    "sheen": "Sheen Weight",
    "sheen_roughness": "Sheen Roughness",
    "sheen_tint": "Sheen Tint",
}
_Table = dict[str, str | float]  # for each field of `Look`: an input's identifier, or a constant
_MATTE: _Table = {"base_color": "Color", "roughness": 1.0, "specular": 0.0}
_GLASS: _Table = {"base_color": "Color", "roughness": "Roughness", "ior": "IOR", "transmission": 1.0}
_METAL: _Table = {
    "roughness": "Roughness",
    "metallic": 1.0,
    "anisotropy": "Anisotropy",
    "anisotropy_rotation": "Rotation",
}
REFLECTORS: dict[str, _Table] = {
    "BSDF_PRINCIPLED": {**_PRINCIPLED},
    "BSDF_DIFFUSE": _MATTE,
    "BSDF_TRANSLUCENT": _MATTE,
    "BSDF_TOON": _MATTE,
    "SUBSURFACE_SCATTERING": _MATTE,
    "BSDF_GLOSSY": {**_METAL, "base_color": "Color"},
    "BSDF_METALLIC": {**_METAL, "base_color": "Base Color", "specular_tint": "Edge Tint"},
    "BSDF_GLASS": _GLASS,
    "BSDF_REFRACTION": {**_GLASS, "specular": 0.0},
    "BSDF_SHEEN": {**_MATTE, "sheen": 1.0, "sheen_tint": "Color", "sheen_roughness": "Roughness"},
    "BSDF_HAIR": {"base_color": "Color", "roughness": "RoughnessU"},
    "BSDF_HAIR_PRINCIPLED": {"base_color": "Color", "roughness": "Roughness", "ior": "IOR"},
    "EEVEE_SPECULAR": {"base_color": "Base Color", "roughness": "Roughness"},
}
DIRECTIONS = {"normal": Implicit("Normal"), "coat_normal": Implicit("Normal"), "tangent": Implicit("Tangent")}
_FINISH: dict[str, Formula] = {
    name: value.scale[0]
    for name, value in vars(Look()).items()
    if isinstance(value, Plain) and name not in ("base_color", "emission", "alpha")
}
_FINISH |= DIRECTIONS


@dataclass(frozen=True)
class Shader:
    """Where it is clear, its colours are those that it would have if it were not."""

    alpha: Formula = 1.0
    base_color: Formula = 0.0
    emission: Formula = 0.0
    glow: Formula = 0.0  # the emission's colour, without its strength
    reflecting: Formula = 0.0  # the share that has a `finish`
    finish: dict[str, Formula] = field(default_factory=lambda: _FINISH)
    is_film: bool = False  # a Transparent BSDF, which has no colours to blend
    nodes: tuple[Place, ...] = ()  # the outputs of the shaders in it
    lobes: tuple[Lobe, ...] = ()

    @property
    def is_unlit(self) -> bool:
        return self.reflecting == 0 and self.emission != 0

    @property
    def formulas(self) -> dict[str, Formula]:
        """By the fields of `Look`."""
        color = self.glow if self.is_unlit else self.base_color
        return {"base_color": color, "emission": self.emission, "alpha": self.alpha, **self.finish}

    @property
    def lit_formulas(self) -> dict[str, Formula]:
        """For a picture, in which it is to reflect what its shaders reflect together."""
        return self.formulas | as_one(self.lobes)


def surface_of(graph: Graph, output: Node) -> Shader:
    return _shader(graph, Place(output.inputs["Surface"]))


def _shader(graph: Graph, inlet: Place) -> Shader:
    passed = graph.trace(inlet)
    value = next((index for index, each in enumerate(passed) if each.socket.type != "SHADER"), None)
    if value is not None:  # a colour that goes straight into a shader's socket glows
        return Shader(emission=passed[value - 1], glow=passed[value - 1])
    place = graph.source(inlet)
    if place is None:
        return Shader()

    def read(name: str | int) -> Formula:
        own = place.inlet(name)
        return own.default[0] if own.socket.type == "VALUE" and not graph.feeder(own) else own

    match place.node.type:
        case "MIX_SHADER":
            a, b = (_shader(graph, place.inlet(number)) for number in (1, 2))
            return _mixed(a, b, clamp(read(0)))
        case "ADD_SHADER":
            return _added(*(_shader(graph, place.inlet(number)) for number in (0, 1)))
        case "BSDF_TRANSPARENT":
            alpha = subtract(1.0, Operation("MEAN", (read("Color"),)))
            return Shader(clamp(alpha), is_film=True, nodes=(place,))
        case "EMISSION" | "BACKGROUND":
            return Shader(emission=multiply(read(0), read(1)), glow=read(0), nodes=(place,))
        case kind if kind not in REFLECTORS:
            return Shader(nodes=(place,))
    table = {name: name.title() for name in ("normal", "tangent") if name.title() in place.node.inputs}
    finish = _FINISH | {
        name: read(entry) if isinstance(entry, str) else entry
        for name, entry in (table | REFLECTORS[place.node.type]).items()
    }
    for name, implicit in DIRECTIONS.items():
        if isinstance(direction := finish[name], Place) and not graph.source(direction):
            finish[name] = implicit
    color = finish.pop("base_color")
    plain = Shader(
        1.0, color, reflecting=1.0, finish=finish, nodes=(place,), lobes=(Lobe(1.0, color, finish),)
    )
    if place.node.type != "BSDF_PRINCIPLED":
        return plain
    emission = multiply(read("Emission Color"), read("Emission Strength"))
    return replace(plain, alpha=read("Alpha"), emission=emission)


def _mixed(a: Shader, b: Shader, factor: Formula) -> Shader:
    if factor in (0, 1):
        return b if factor else a
    alpha = mix(a.alpha, b.alpha, factor)
    # Each counts by how much it hides of what lies behind.
    share = 1.0 if a.is_film else 0.0 if b.is_film else divide(multiply(factor, b.alpha), alpha)
    reflecting = mix(a.reflecting, b.reflecting, share)
    return Shader(
        alpha=alpha,
        base_color=mix(a.base_color, b.base_color, share),
        emission=mix(a.emission, b.emission, share),
        glow=mix(a.glow, b.glow, share),
        reflecting=reflecting,
        finish=_blended(a, b, divide(multiply(share, b.reflecting), reflecting)),
        is_film=a.is_film and b.is_film,
        nodes=a.nodes + b.nodes,
        lobes=weighted(a.lobes, subtract(1.0, share)) + weighted(b.lobes, share),
    )


def _added(a: Shader, b: Shader) -> Shader:
    reflecting = add(a.reflecting, b.reflecting)
    return Shader(
        alpha=b.alpha
        if a.alpha == 1
        else a.alpha
        if b.alpha == 1
        else clamp(add(a.alpha, add(b.alpha, -1.0))),
        base_color=add(a.base_color, b.base_color),
        emission=add(a.emission, b.emission),
        glow=add(a.glow, b.glow),
        reflecting=reflecting,
        finish=_blended(a, b, divide(b.reflecting, reflecting)),
        is_film=a.is_film and b.is_film,
        nodes=a.nodes + b.nodes,
        lobes=a.lobes + b.lobes,
    )


def _blended(a: Shader, b: Shader, share: Formula) -> dict[str, Formula]:
    if a.reflecting == 0 or b.reflecting == 0:
        return (b if a.reflecting == 0 else a).finish
    return {name: mix(a.finish[name], b.finish[name], share) for name in _FINISH}
