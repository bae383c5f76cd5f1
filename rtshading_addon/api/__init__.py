"""The public Python interface."""

from ..core.errors import Error
from . import assets, baking, lab, shading
from .assets import *  # noqa: F403
from .baking import *  # noqa: F403
from .lab import *  # noqa: F403
from .shading import *  # noqa: F403

__all__ = ["Error"]
__all__ += assets.__all__ + baking.__all__ + lab.__all__ + shading.__all__
