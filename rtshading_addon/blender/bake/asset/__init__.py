"""The steps around a bake that make a game asset: the low mesh, its UVs, its material and its export."""
