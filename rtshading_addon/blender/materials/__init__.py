"""Node trees, as plain data: read where they are provably plain, and evaluated by Cycles where not."""

from .look import read_look
from .sky import read_sky

__all__ = ["read_look", "read_sky"]
