"""The GLSL that reads a look, as its wiring says."""

from ...core.scene.looks import Channel
from ...core.scene.materials import COLOR_INPUTS, INPUTS
from ...core.scene.reading import Link, Wiring


def look_flags(wiring: Wiring) -> frozenset[str]:
    """What the vertex stage must pass on."""
    flags = {f"LOOK_UV_{link.uv}" for link in wiring if link.image is not None}
    painted = any(link.attribute_channel is not None for link in wiring)
    return frozenset(flags | {"COLOR_ATTRIBUTE"} if painted else flags)


def look_sources(wiring: Wiring) -> dict[str, str]:
    """What glsl/look includes."""
    typical = "".join(
        f"  {_member(name)} = material.typical[{index}].{'rgb' if name in COLOR_INPUTS else 'r'};\n"
        for index, name in enumerate(INPUTS)
    )
    images = sorted({link.image for link in wiring if link.image is not None})
    samplers = "".join(f"uniform sampler2D look_image_{image};\n" for image in images)
    # Inputs that share an image share its texel.
    texels = {_texel(link): _fetch(link) for link in wiring if link.image is not None}
    steps = [f"vec4 {name} = {fetch};" for name, fetch in texels.items()] + [*map(_assignment, wiring)]
    body = "".join(f"  {step}\n" for step in steps)
    return {
        "made/typical_look": f"Look typical_look()\n{{\n  Look m;\n{typical}  return finished(m);\n}}\n",
        "made/look": f"{samplers}Look read_look(LookPlace place)\n"
        f"{{\n  Look m = typical_look();\n{body}  return finished(m);\n}}\n",
    }


def _member(name: str) -> str:
    return f"m.{name.removeprefix('base_')}"


def _texel(link: Link) -> str:
    return f"{'point' if link.cuts else 'texel'}_{link.image}"


def _fetch(link: Link) -> str:
    way = "sample_point" if link.cuts else "sample_map"
    return f"{way}(look_image_{link.image}, material.look_maps[{link.image}], place.uv_{link.uv})"


def _assignment(link: Link) -> str:
    if link.name == "coat_normal":
        return f"m.coat_normal = stored_values({_texel(link)}, material.look_maps[{link.image}]);"
    index, is_color = INPUTS.index(link.name), link.name in COLOR_INPUTS
    part = "rgb" if is_color else "r"
    factors = [f"material.scales[{index}].{part}"]
    if link.image is not None:
        factors.append(_taken(_texel(link), link.channel, is_color))
    if link.attribute_channel is not None:
        factors.append(_taken("place.painted", link.attribute_channel, is_color))
    value = f"material.offsets[{index}].{part} + {' * '.join(factors)}"
    return f"{_member(link.name)} = {f'step(material.offsets[{index}].w, {value})' if link.cuts else value};"


def _taken(texel: str, channel: Channel, is_color: bool) -> str:
    if channel <= Channel.ALPHA:
        return f"{texel}.{'rgba'[channel]}"
    return f"{texel}.rgb" if channel == Channel.COLOR and is_color else f"luminance({texel}.rgb)"
