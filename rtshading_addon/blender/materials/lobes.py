"""Mixed shaders as one Principled BSDF that reflects what they reflect together.

Their blended inputs would not: half matte rust and half polished steel is no half-rough, half-metal brown. So
the matte parts are summed into the base colour, the highlights into the specular tint, and each roughness
counts by the strength of its highlight.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import reduce

from .formulas import Formula, Operation, add, clamp, divide, mix, multiply, subtract

LIT = "lit_"  # before the name of a field, where Cycles is asked for it as it is here
_USUAL_F0 = 0.04  # of an IOR of 1.5 and a specular level of 0.5
_ROUGH_ALBEDO = 0.5  # of a rough highlight, over its F0: only metal passes on what its facets catch


@dataclass(frozen=True)
class Lobe:
    weight: Formula
    color: Formula
    finish: Mapping[str, Formula]

    @property
    def clear_f0(self) -> Formula:
        ratio = divide(subtract(self.finish["ior"], 1.0), add(self.finish["ior"], 1.0))
        return multiply(multiply(multiply(ratio, ratio), 2.0), self.finish["specular"])

    @property
    def highlight(self) -> Formula:
        clear = multiply(self.clear_f0, self.finish["specular_tint"])
        return multiply(self.weight, mix(clear, self.color, self.finish["metallic"]))

    @property
    def matte(self) -> Formula:
        share = multiply(subtract(1.0, self.finish["metallic"]), subtract(1.0, self.clear_f0))
        return multiply(multiply(self.weight, share), self.color)


def weighted(lobes: Iterable[Lobe], share: Formula) -> tuple[Lobe, ...]:
    return tuple(replace(each, weight=multiply(each.weight, share)) for each in lobes if share != 0)


def as_one(lobes: Sequence[Lobe]) -> dict[str, Formula]:
    """The fields of `Look` that then differ from the blended ones."""
    if len({(each.finish["roughness"], each.finish["metallic"]) for each in lobes}) < 2:
        return {}
    whole = [each.highlight for each in lobes]
    roughness = _roughness(lobes, whole)
    if any(each.finish["transmission"] != 0 for each in lobes):
        return {"roughness": roughness}
    broad = [multiply(own, _broadness(each, roughness)) for own, each in zip(whole, lobes, strict=True)]
    sharp = list(map(subtract, whole, broad))
    scattered = (
        add(each.matte, multiply(own, mix(_ROUGH_ALBEDO, 1.0, each.finish["metallic"])))
        for own, each in zip(broad, lobes, strict=True)
    )
    highlight, matte = reduce(add, sharp), reduce(add, scattered)
    return {
        # The Principled BSDF dims its base by what the highlight takes.
        "base_color": divide(matte, subtract(1.001, clamp(_mean(highlight)))),
        "specular_tint": divide(highlight, _USUAL_F0),
        "roughness": _roughness(lobes, sharp),
        "metallic": 0.0,
        "specular": 0.5,
        "ior": 1.5,
    }


def _roughness(lobes: Sequence[Lobe], highlights: Sequence[Formula]) -> Formula:
    # With a trace of each, for a mixture that has no highlight at all.
    strengths = [
        add(_mean(own), multiply(each.weight, 1e-6)) for own, each in zip(highlights, lobes, strict=True)
    ]
    parts = (multiply(own, each.finish["roughness"]) for own, each in zip(strengths, lobes, strict=True))
    return divide(reduce(add, parts), reduce(add, strengths))


def _broadness(lobe: Lobe, usual: Formula) -> Formula:
    """A highlight that is rough, and far rougher than the others, is nearer to matte than to them."""
    own = lobe.finish["roughness"]
    return multiply(clamp(divide(subtract(own, usual), 0.2)), clamp(divide(subtract(own, 0.45), 0.3)))


def _mean(color: Formula) -> Formula:
    return color if isinstance(color, float) else Operation("MEAN", (color,))
