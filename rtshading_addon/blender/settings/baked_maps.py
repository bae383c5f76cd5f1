"""Finds the baked maps that an object or a material keeps, also where several are packed in one image."""

from dataclasses import dataclass
from typing import cast

import bpy

from ...baking.kinds import MAPS
from ..types import Material, Object

# Custom properties of an image. Each of the last three has an entry for each channel.
FILE, CHANNELS, BLACK, WHITE = "rtshading_file", "rtshading_channels", "rtshading_black", "rtshading_white"


@dataclass(frozen=True)
class Held:
    image: bpy.types.Image
    channel: int | None  # None where the map is the image's colour
    black: float = 0.0  # the values that 0 and 1 stand for
    white: float = 1.0

    @property
    def inverted(self) -> bool:
        return self.white < self.black


def held_in(image: bpy.types.Image, name: str) -> Held:
    channels = str(image.get(CHANNELS, "")).split(",")
    channel = channels.index(name) if channels.count(name) < 3 and name in channels else None
    if BLACK not in image:
        return Held(image, channel)
    return Held(image, channel, image[BLACK][channel or 0], image[WHITE][channel or 0])


def maps_of(holder: Object | Material | None) -> dict[str, Held]:
    records = holder.rtshading.baked if holder else ()
    return {record.name: held_in(record.image, record.name) for record in records if record.image}


def find_map(name: str, *holders: Object | Material | None) -> Held | None:
    """From the first that has it. A texture set is kept by its material, and other maps by the object."""
    return next((found for holder in holders if (found := maps_of(holder).get(name))), None)


def holders_of(low: Object) -> list[Object | Material]:
    """It, and then its materials."""
    return [low, *(cast(Material, slot.material) for slot in low.material_slots if slot.material)]


def map_names(low: Object) -> list[str]:
    """The kinds of map that it has."""
    names = {name for holder in holders_of(low) for name in maps_of(holder)}
    return [name for name in MAPS if name in names]
