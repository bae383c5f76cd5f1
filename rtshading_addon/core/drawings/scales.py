"""The scales on which a BRDF is drawn."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ..arrays import Floats

Kind = Literal["linear", "cube root", "logarithmic"]
_DECADES = 5


@dataclass(frozen=True)
class Scale:
    kind: Kind
    top: float

    @classmethod
    def holding(cls, kind: Kind, arrays: Iterable[Floats]) -> "Scale":
        return cls(kind, max(1e-30, *(float(np.nan_to_num(each, posinf=0).max()) for each in arrays)))

    def heights(self, values: Floats) -> Floats:
        """From 0 to 1."""
        shares = np.nan_to_num(np.asarray(values, np.float64), posinf=0).clip(0, self.top) / self.top
        if self.kind == "logarithmic":
            return 1 + np.log10(shares.clip(10.0**-_DECADES)) / _DECADES
        return np.cbrt(shares) if self.kind == "cube root" else shares

    @property
    def ticks(self) -> list[float]:
        """Round values to draw a grid at."""
        decade = 10.0 ** np.floor(np.log10(self.top))
        if self.kind == "linear":
            step = decade * next(each for each in (0.25, 0.5, 1, 2) if self.top <= 5 * each * decade)
            return np.arange(step, self.top, step).tolist()
        return [decade / 10**down for down in range(_DECADES if self.kind == "logarithmic" else 3)]
