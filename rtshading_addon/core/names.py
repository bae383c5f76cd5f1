"""Pairs low and high meshes by their names, and turns names into file names."""

import re
import zlib
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

_ROLES = {"low": "low", "lp": "low", "lo": "low", "high": "high", "hp": "high", "hi": "high", "cage": "cage"}
_SEPARATORS = re.compile(r"[\s_.\-]+")
_CAMEL_ROLE = re.compile(r"(?<=[a-z0-9])(?=(?:Low|High|Cage|LP|HP)(?:[Pp]oly)?\d*$)")
_ROLE_WORD = re.compile(rf"({'|'.join(_ROLES)})(?:poly|res)?\d*")
_HIGH_ENDING = re.compile(r"(?<=.)[\s_.\-]+(high|hp|hi)(poly|res)?([_.].*)?$", re.IGNORECASE)
_DEVICE = re.compile(r"(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[0-9¹²³])(?= *\.)", re.IGNORECASE)


@dataclass(frozen=True)
class Match:
    low: str
    highs: tuple[str, ...]
    cage: str | None = None


def split_name(name: str) -> tuple[str, str | None, str]:
    """("door", "high", "bolts 001") for "Door_high_bolts.001". The role is None where there is none."""
    words = [part.casefold() for word in _SEPARATORS.split(name) for part in _CAMEL_ROLE.split(word) if part]
    # The last role counts: "high_chair_low" is a low mesh.
    for index in reversed(range(len(words))):
        if found := _ROLE_WORD.fullmatch(words[index]):
            before, after = words[:index], [word for word in words[index + 1 :] if word != "poly"]
            if not before:  # as in "LP_door.001"
                numbered = len(after) > 1 and re.search(r"\.\d+$", name)
                before, after = (after[:-1], after[-1:]) if numbered else (after, [])
            return " ".join(before), _ROLES[found[1]], " ".join(after)
    return " ".join(words), None, ""


def match_names(names: Iterable[str]) -> tuple[list[Match], list[str]]:
    """The pairs, and the names that found no partner."""
    names = sorted(names)
    groups: dict[tuple[str, str | None], dict[str, str]] = defaultdict(dict)
    for name in names:
        stem, role, ending = split_name(name)
        groups[stem, role][name] = ending

    matches = []
    for (stem, role), lows in list(groups.items()):
        for low, ending in lows.items() if role == "low" else ():
            # Of several lows, each takes the highs with its own ending, and those that no other low claims.
            others = set(lows.values()) - {ending}
            highs, cages = (
                [name for name, own in groups[stem, partner].items() if own not in others]
                for partner in ("high", "cage")
            )
            if highs := highs or list(groups[stem, "high"]):
                matches.append(Match(low, tuple(highs), cages[0] if cages else None))
    used = {name for match in matches for name in (match.low, *match.highs, match.cage)}
    return matches, [name for name in names if name not in used]


def low_name(high: str) -> str:
    """The name that pairs with `high`, if any does: "door_low" for "door_high_bolts", and for "door"."""
    return f"{_HIGH_ENDING.sub('', high)}_low"


def file_stem(name: str) -> str:
    """Safe on every system, and never a path. Different names give different stems."""
    stem = re.sub(r'[\x00-\x1f<>:"/\\|?*]', "_", name).lstrip(". ").encode()[:120].decode(errors="ignore")
    if device := _DEVICE.match(stem):  # Windows keeps these names, whatever follows their first dot
        stem = f"{device[0]}_{stem[device.end() :]}"
    return stem if stem and stem == name else f"{stem}_{zlib.crc32(name.encode()):08x}"
