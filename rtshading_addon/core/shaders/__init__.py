"""Reads GLSL well enough to rewrite it: for the renderer, and for other languages."""
