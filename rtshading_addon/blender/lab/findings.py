"""What the last check and the last fit found. The panel shows it, and no file stores it."""

from functools import lru_cache

from ...core.brdfs.checks import Checks
from ...core.drawings.figures import Figure
from .. import events
from ..handles import Handle
from .fits import Fit, comparison


class Findings:
    def __init__(self) -> None:
        self.checked: Handle | None = None
        self.checks: Checks | None = None
        self.fitted: Handle | None = None
        self.ranking: tuple[Fit, ...] = ()  # the best first
        self.shown = 0

    def comparison(self) -> Figure | None:
        return _comparison(self.ranking[self.shown], self.ranking) if self.ranking else None

    def forget_checks(self) -> None:
        self.checked = self.checks = None

    def forget_fits(self) -> None:
        self.fitted, self.ranking = None, ()

    def forget(self) -> None:
        vars(self).update(vars(Findings()))
        _comparison.cache_clear()


_comparison = lru_cache(maxsize=1)(comparison)
findings = Findings()
events.on_scene_change.append(findings.forget_checks)
events.on_file_close.append(findings.forget)
