"""Which map goes into which channel of which file. The settings need this, so it must not load NumPy."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from ...core.errors import Error
from ..kinds import MAPS

CONSTANTS = ("0", "1")
_CHANNEL = re.compile(r"(?P<inverted>1-)?(?P<source>[A-Z_]+|[01])(\.(?P<part>[RGB]))?")
_EXAMPLE = '"mask=metallic,ao,0,1-roughness"'


@dataclass(frozen=True)
class Channel:
    source: str  # a map, or one of the constants
    part: int = 0  # which of the map's own channels
    inverted: bool = False


@dataclass(frozen=True)
class Pack:
    """One file."""

    name: str
    channels: tuple[Channel, ...]
    ending: str  # of the file's name

    @property
    def maps(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(each.source for each in self.channels if each.source in MAPS))


def whole(name: str) -> tuple[Channel, ...]:
    return tuple(Channel(name, part) for part in range(len(MAPS[name].empty)))


def parse_pack(text: str, name: str = "") -> Pack:
    """From such as "mask=metallic,ao,0,1-roughness". A map with three channels fills three."""
    ending, _, listed = (part.strip() for part in str(text).partition("="))
    if not re.fullmatch(r"[A-Za-z0-9_-]{1,40}", ending) or not listed:
        raise Error(
            f'"{text}" is not a packing. Give a name of letters and digits, and its channels: {_EXAMPLE}.'
        )
    channels = tuple(channel for word in listed.split(",") for channel in _channels(word, ending))
    pack = Pack(name or ending.upper(), channels, ending)
    if len(channels) not in (1, 3, 4):
        raise Error(
            f'Packing "{ending}" has {len(channels)} channels. Give it 1, 3 or 4, with 0 for a spare one.'
        )
    if not pack.maps:
        raise Error(f'Packing "{ending}" holds no map. Choose one for a channel.')
    return pack


def _channels(word: str, pack: str) -> Iterable[Channel]:
    found = _CHANNEL.fullmatch(re.sub(r"(?<=[A-Z])-", "_", word.replace(" ", "").upper()))
    if not found or found["source"] not in (*MAPS, *CONSTANTS):
        raise Error(
            f'Packing "{pack}" has the channel "{word}". Use 0, 1 or a map, as in {_EXAMPLE}. '
            f"The maps are {', '.join(MAPS).lower()}."
        )
    count = len(MAPS[found["source"]].empty) if found["source"] in MAPS else 1
    parts = ["RGB".index(found["part"]) % count] if found["part"] else range(count)
    return [Channel(found["source"], part, bool(found["inverted"])) for part in parts]
