"""Sums and products of plain inputs, for as long as the result is plain too."""

from dataclasses import replace

import numpy as np

from ...core.images.pixels import LUMINANCE
from ...core.scene.looks import Channel, Plain
from ...core.scene.materials import Color

ZERO, ONE = Plain.of(0.0), Plain.of(1.0)


class NotPlain(Exception):
    """The value needs Cycles."""


def require(condition: object) -> None:
    if not condition:
        raise NotPlain


def constant_of(value: Plain) -> Color:
    if value.constant is None:
        raise NotPlain
    return value.constant


def plus(a: Plain, b: Plain) -> Plain:
    a, b = (b, a) if a.constant else (a, b)
    if b == ZERO:
        return a
    if a.constant:
        return Plain.of(_color(np.add(a.constant, constant_of(b))))
    require(a.cutoff is None)
    return replace(a, offset=_color(np.add(a.offset, constant_of(b))))


def minus(a: Plain, b: Plain) -> Plain:
    return plus(a, times(b, Plain.of(-1.0)))


def times(a: Plain, b: Plain) -> Plain:
    a, b = (b, a) if a.constant else (a, b)
    if ZERO in (a, b) or ONE in (a, b):
        return ZERO if ZERO in (a, b) else b if a == ONE else a
    require(a.cutoff is None and b.cutoff is None)
    scale = _color(np.multiply(a.scale, b.scale))
    if b.constant:
        return replace(a, scale=scale, offset=_color(np.multiply(a.offset, b.constant)))
    a, b = (a, b) if a.texture else (b, a)
    require(a.attribute is None and b.texture is None and not any(a.offset + b.offset))
    return replace(a, scale=scale, attribute=b.attribute, attribute_channel=b.attribute_channel)


def over(a: Plain, b: Plain) -> Plain:
    return times(a, Plain.of(_color([1 / each if each else 0.0 for each in constant_of(b)])))


def blend(a: Plain, b: Plain, share: Plain) -> Plain:
    if share.constant:
        return a if a == b else plus(times(a, minus(ONE, share)), times(b, share))
    return (
        a if a == b else plus(a, times(Plain.of(_color(np.subtract(constant_of(b), constant_of(a)))), share))
    )


def component(value: Plain, index: int) -> Plain:
    def own(channel: Channel, is_read: bool) -> Channel:
        return Channel(index) if is_read and channel == Channel.COLOR else channel

    return replace(
        value,
        scale=(value.scale[index],) * 3,
        offset=(value.offset[index],) * 3,
        channel=own(value.channel, value.texture is not None),
        attribute_channel=own(value.attribute_channel, value.attribute is not None),
    )


def luminance(value: Plain) -> Plain:
    colored = {
        "channel": value.texture is not None and value.channel == Channel.COLOR,
        "attribute_channel": value.attribute is not None and value.attribute_channel == Channel.COLOR,
    }
    require(sum(colored.values()) + (len(set(value.scale)) > 1) <= 1)  # the rest must be grey
    return replace(
        value,
        scale=_grey(value.scale),
        offset=_grey(value.offset),
        channel=Channel.LUMINANCE if colored["channel"] else value.channel,
        attribute_channel=Channel.LUMINANCE if colored["attribute_channel"] else value.attribute_channel,
    )


def _grey(color: Color) -> Color:
    return color if len(set(color)) == 1 else (float(np.dot(color, LUMINANCE)),) * 3


def _color(values: np.ndarray | list[float]) -> Color:
    red, green, blue = map(float, values)
    return (red + 0.0, green + 0.0, blue + 0.0)
