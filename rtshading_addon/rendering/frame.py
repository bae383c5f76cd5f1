"""What the passes of one frame share."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from ..core.scene.scene import Scene
from .device.programs import Inputs, Programs, RefusedError
from .lighting import Lighting
from .plan import Plan
from .store import Images, Store


@dataclass(frozen=True)
class Frame:
    plan: Plan
    lighting: Lighting
    programs: Programs
    store: Store
    images: Images
    work: Counter[str]
    notices: list[str] = field(default_factory=list)

    @property
    def scene(self) -> Scene:
        return self.lighting.scene

    def tell_refused(self, feature: str) -> None:
        self.notices.append(
            f"The graphics driver refused a shader, so this is drawn without {feature}. Turn that off"
        )

    @contextmanager
    def or_without(self, feature: str) -> Iterator[None]:
        """A refused shader ends this part of the frame, and no more."""
        try:
            yield
        except RefusedError:
            self.tell_refused(feature)


@dataclass(frozen=True)
class Shadowing:
    """What a surface needs to receive shadows."""

    features: frozenset[str] = frozenset()
    inputs: Inputs = field(default_factory=dict)
    notices: tuple[str, ...] = ()

    def __or__(self, other: "Shadowing") -> "Shadowing":
        return Shadowing(
            self.features | other.features, {**self.inputs, **other.inputs}, self.notices + other.notices
        )
