"""Has Cycles evaluate node trees, in a second Blender, so that the window and the file stay untouched."""

from .stage import Changes, Stage, render_world

__all__ = ["Changes", "Stage", "render_world"]
