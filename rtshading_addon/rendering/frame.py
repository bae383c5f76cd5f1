"""What the passes of one frame share."""

from collections import Counter
from dataclasses import dataclass, field

from .device.programs import Inputs, Programs
from .plan import Plan
from .store import Images


@dataclass(frozen=True)
class Frame:
    plan: Plan
    programs: Programs
    images: Images
    work: Counter[str]


@dataclass(frozen=True)
class Shadowing:
    """What a surface needs to receive shadows."""

    features: frozenset[str] = frozenset()
    inputs: Inputs = field(default_factory=dict)
    notices: tuple[str, ...] = ()
