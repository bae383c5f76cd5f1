"""Plots and sketches, as coloured triangles and labels."""
