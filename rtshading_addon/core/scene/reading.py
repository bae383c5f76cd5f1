"""How a shader reads a material's look: which inputs vary, and from which image, UV map and attribute."""

from dataclasses import dataclass, replace

from .looks import Channel, Look, Plain
from .materials import INPUTS, Color, Material, NormalMap, Texture

UV_LAYERS = ("color_uv", "second_uv", "third_uv")  # of `Mesh`
MAX_IMAGES = 7
MAX_SAMPLERS = 16  # Metal's
_SHARED_SAMPLERS = 7  # instances 1, shadows 2, the environment 4
_DEFAULTS: dict[str, Plain] = {name: getattr(Look(), name) for name in INPUTS}
_ZERO, _ONE = Plain.of(0.0), Plain.of(1.0)


@dataclass(frozen=True)
class Link:
    """An input that varies. Its numbers are in the uniform block, so a change of them compiles nothing."""

    name: str
    image: int | None  # into `Reading.images`
    uv: int  # into UV_LAYERS
    channel: Channel
    attribute_channel: Channel | None
    cuts: bool


Wiring = tuple[Link, ...]


class Reading:
    def __init__(self, material: Material) -> None:
        self.material, self.look = material, material.look
        self.inputs = _DEFAULTS | _inputs_of(material, self.look)
        self.images: list[Texture] = []
        self.uv_maps: list[str] = []
        self.attribute: str | None = None
        self.left_out: list[str] = []  # the inputs whose image or attribute there is no room for

        wanted, coat_normal = dict(self.inputs), self.look.coat_normal
        self.coat_normal: NormalMap | None = None
        if isinstance(coat_normal, NormalMap) and "coat_normal" in material.used_inputs and self.has("coat"):
            self.coat_normal, wanted["coat_normal"] = coat_normal, Plain(texture=coat_normal.texture)
        links = []
        for name, value in wanted.items():
            if value.constant is not None:
                continue
            if link := self._link(name, value):
                links.append(link)
                continue
            self.left_out.append(name)
            if name == "coat_normal":
                self.coat_normal = None
            else:
                self.inputs[name] = Plain(typical(value))
        self.wiring: Wiring = tuple(links)

    def has(self, name: str) -> bool:
        return self.inputs[name] != _ZERO

    def varies(self, name: str) -> bool:
        return self.inputs[name].constant is None

    @property
    def is_cut_out(self) -> bool:
        return self.inputs["alpha"].cutoff is not None

    @property
    def is_blended(self) -> bool:
        return not self.is_cut_out and self.inputs["alpha"] != _ONE

    @property
    def is_glass(self) -> bool:
        """A surface that the user chose takes the place of the material's glass."""
        return self.has("transmission") and self.material.optics is None and self.inputs["metallic"] != _ONE

    @property
    def only_glows(self) -> bool:
        return self.material.from_material and self.look.unlit

    @property
    def even_glow(self) -> Color | None:
        return (
            self.inputs["emission"].constant
            if self.has("emission") and self.inputs["alpha"] == _ONE
            else None
        )

    @property
    def lobes(self) -> int:
        """One wide lobe would turn a material's bumpy mirror dull, and unlike Cycles' picture of it."""
        material = self.material
        return (
            0
            if not material.normal_map or (material.from_material and material.lobes == 1)
            else material.lobes
        )

    @property
    def has_tangent(self) -> bool:
        model = self.material.model
        stretches = self.has("anisotropy") if model.is_principled else model.is_anisotropic
        return stretches or self.material.term == "TANGENT"

    @property
    def has_holes(self) -> bool:
        """Whether something behind shows where the plain mesh would cover it."""
        relief = self.material.relief
        carved = relief is not None and relief.method in ("PRISMS", "DISPLACE")
        return carved or self.is_cut_out or self.is_blended or self.is_glass

    @property
    def notices(self) -> list[str]:
        start, material = f'Material "{self.look.name}"', self.material
        notices = [
            f"{start} has too many images, UV maps or attributes, so its {name.replace('_', ' ')} is even"
            for name in self.left_out
        ]
        if material.from_material and not material.model.is_principled:
            lost = [name for name in ("coat", "sheen") if getattr(self.look, name) != _ZERO]
            notices += [f"{start} has a {name}, which only the Principled model shows" for name in lost]
        return notices

    def _link(self, name: str, value: Plain) -> Link | None:
        texture = value.texture
        if value.attribute is not None and self.attribute not in (None, value.attribute):
            return None
        if texture and texture not in self.images:
            uv_maps = list(dict.fromkeys([*self.uv_maps, texture.uv_map]))
            if len(self.images) >= self._room or len(uv_maps) > len(UV_LAYERS):
                return None
            self.images, self.uv_maps = [*self.images, texture], uv_maps
        if value.attribute is not None:
            self.attribute = value.attribute
        return Link(
            name,
            image=self.images.index(texture) if texture else None,
            uv=self.uv_maps.index(texture.uv_map) if texture else 0,
            channel=value.channel,
            attribute_channel=None if value.attribute is None else value.attribute_channel,
            cuts=value.cutoff is not None,
        )

    @property
    def _room(self) -> int:
        material, optics = self.material, self.material.optics
        taken = len(material.maps) + bool(self.lobes) + (material.model.table is not None)
        taken += material.technique in ("LOOKUP", "CUBE_NORMALIZED")
        taken += bool(material.relief and material.relief.method == "PRISMS")
        taken += (4 if self.is_glass else 2 * self.is_blended) + (2 + optics.refracts if optics else 0)
        return min(max(MAX_SAMPLERS - _SHARED_SAMPLERS - taken, 2), MAX_IMAGES)


def typical(value: Plain) -> Color:
    """One value for the whole surface, where nothing finer will do."""
    if value.constant is not None:
        return value.constant
    red, green, blue = (offset + scale / 2 for scale, offset in zip(value.scale, value.offset, strict=True))
    return (red, green, blue)


def _inputs_of(material: Material, look: Look) -> dict[str, Plain]:
    given = {name: getattr(look, name) for name in material.used_inputs if name in _DEFAULTS}
    inputs = {name: value for name, value in given.items() if isinstance(value, Plain)}
    base, alpha = (inputs.get(name, _ONE) for name in ("base_color", "alpha"))
    if material.color != _ONE.scale:
        scale, offset = (_times(part, material.color) for part in (base.scale, base.offset))
        inputs["base_color"] = replace(base, scale=scale, offset=offset)
    if material.from_material:
        return inputs
    if alpha.constant is not None:
        inputs["alpha"] = _ONE
    elif alpha.cutoff is None:
        inputs["alpha"] = replace(alpha, cutoff=typical(alpha)[0])
    if material.model.is_principled and not material.unlit:
        sliders = zip(material.model.parameters, material.values, strict=True)
        inputs |= {each.name: Plain.of(value) for each, value in sliders if each.name in _DEFAULTS}
    return inputs


def _times(a: Color, b: Color) -> Color:
    return (a[0] * b[0], a[1] * b[1], a[2] * b[2])
