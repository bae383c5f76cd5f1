"""Shades objects: in the viewport, in renders, and into images."""
