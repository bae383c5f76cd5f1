"""Has Cycles evaluate node trees, in a second Blender, so that the window and the file stay untouched."""

from .stage import Stage, render_world

__all__ = ["Stage", "render_world"]
